// The labels and types that can matter to a migration: those that it, its rules or its constraints name.
import { LIMITS } from '../../base/limits';
import { findAll } from '../../language/cypher/walk';
import { conditionsIn, leafSteps, treeOf } from '../../language/model/migration';
import type { Operation } from '../../language/model/operations';
import { vocabularyIn } from '../../language/model/vocabulary';
import { symbolsIn } from '../terms/action';
import type { Term } from '../terms/term';
import { translateConstraint } from './rule';
import type { Names } from './symbolic/reader';

export function namesIn(operations: Operation[], rules: Term[]): Names {
  const steps = operations.map(({ step }) => step);
  const trees = [...leafSteps(steps), ...conditionsIn(steps).map(({ body }) => body)].map(treeOf);
  const constraints = new Set(
    operations.flatMap((each) =>
      'constraints' in each ? each.constraints : 'constraint' in each ? [each.constraint] : [],
    ),
  );
  const symbols = [...symbolsIn([...rules, ...[...constraints].map((each) => translateConstraint(each))])];
  const { labels, types, literals } = vocabularyIn(trees);
  const tested = findAll(trees, 'hasLabels').flatMap((each) => findAll(each.labels, 'label').map(({ name }) => name));
  // A text that a statement compares labels() or type() with is worth knowing exactly.
  const asksFor = (name: string): string[] =>
    findAll(trees, 'call').some((call) => call.name === name)
      ? literals.filter((each) => typeof each === 'string').slice(0, LIMITS.translation.textsAsNames)
      : [];
  const after = (prefix: string): string[] =>
    symbols.flatMap((symbol) => (symbol.startsWith(prefix) && symbol !== prefix ? [symbol.slice(prefix.length)] : []));
  return {
    labels: [...new Set([...labels, ...after('label:'), ...asksFor('labels')])].filter(Boolean),
    types: [...new Set([...types, ...tested, ...after('edge:'), ...asksFor('type')])].filter(Boolean),
  };
}
