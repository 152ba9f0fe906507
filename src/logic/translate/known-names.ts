// The labels and types that can matter to a migration: those that it, its rules or its constraints name.
import { LIMITS } from '../../base/limits';
import { findAll } from '../../language/cypher/walk';
import type { Constraint } from '../../language/model/constraint';
import { conditionsIn, leafSteps, treeOf } from '../../language/model/migration';
import type { Operation } from '../../language/model/operations';
import { vocabularyIn } from '../../language/model/vocabulary';
import { symbolsIn } from '../terms/action';
import type { Term } from '../terms/term';
import { translateConstraint } from './rule';
import type { KnownNames } from './symbolic/reader';

function constraintsOf(operation: Operation): Constraint[] {
  switch (operation.kind) {
    case 'write':
    case 'commit':
      return operation.constraints;
    case 'constrain':
      return [operation.constraint];
    case 'refuse':
    case 'unsupported':
      return [];
  }
}

function namesAfter(prefix: string, symbols: Set<string>): string[] {
  return [...symbols].filter((symbol) => symbol.startsWith(prefix)).map((symbol) => symbol.slice(prefix.length));
}

/** The empty name is no name: in a symbol it stands for all. */
const distinctNames = (...lists: Iterable<string>[]): string[] =>
  [...new Set(lists.flatMap((list) => [...list]))].filter((name) => name !== '');

export function knownNames(operations: Operation[], rules: Term[]): KnownNames {
  const steps = operations.map(({ step }) => step);
  const trees = [...leafSteps(steps), ...conditionsIn(steps).map(({ body }) => body)].map(treeOf);
  const constraints = [...new Set(operations.flatMap(constraintsOf))];
  const symbols = symbolsIn([...rules, ...constraints.map((each) => translateConstraint(each))]);
  const { labels, types, literals } = vocabularyIn(trees);
  // The syntax of `x:Name` does not tell a label from a type.
  const labelTests = findAll(trees, 'hasLabels').map((test) => test.labels);
  const tested = findAll(labelTests, 'label').map(({ name }) => name);
  // A text that a statement compares labels() or type() with is worth knowing exactly.
  const texts = literals.filter((each) => typeof each === 'string').slice(0, LIMITS.translation.textsAsNames);
  const called = new Set(findAll(trees, 'call').map(({ name }) => name));
  return {
    labels: distinctNames(labels, namesAfter('label:', symbols), called.has('labels') ? texts : []),
    types: distinctNames(types, tested, namesAfter('edge:', symbols), called.has('type') ? texts : []),
  };
}
