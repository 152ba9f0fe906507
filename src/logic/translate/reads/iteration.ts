// Translates list comprehensions, and the quantifiers all(), any(), none() and single().
import type { Iteration } from '../../../language/cypher/ast';
import { literal } from '../../terms/atoms';
import { ite } from '../../terms/boolean';
import { TRUE } from '../../terms/term';
import { casesOf, truthOverCases } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { arbitraryTruth, ofAny } from '../symbolic/predicates';
import { collection, contentOf, isAlwaysNull, type Members, type Symbolic } from '../symbolic/symbolic';
import { allTrue, anyTrue, negated, NULL_TRUTH, type Truth, twoValued } from '../symbolic/truth';
import { copyOf } from '../symbolic/variables';
import { membersOf, membersWhere } from './collections';
import type { Evaluator } from './evaluator';

export function translateIteration(iteration: Iteration, evaluator: Evaluator): Symbolic {
  const { mode, list, where } = iteration;
  const source = evaluator.value(list);
  // The length of a filtered list is not known, so it becomes a collection too.
  const needsMembers = source.kind === 'collection' || (mode === 'list' && where !== undefined);
  const members = needsMembers ? membersOf(source, evaluator.row) : undefined;
  if (members && mode !== 'single') return overMembers(mode, iteration, copyOf(members), evaluator);

  const isSpeltOut = casesOf(source).every(({ value }) => value.kind === 'list' || isAlwaysNull(value));
  if (mode === 'list') return comprehension(iteration, source, evaluator);
  if (mode === 'single' || !isSpeltOut) return arbitraryTruth(evaluator, `${mode}() over a list`);
  return truthOverCases(source, (leaf) =>
    leaf.kind === 'list' ? overItems(mode, iteration, leaf.items, evaluator) : NULL_TRUTH,
  );
}

const passes = ({ where }: Iteration, withItem: Evaluator): Truth => (where ? withItem.truth(where) : twoValued(TRUE));

function overMembers(
  mode: 'list' | 'all' | 'any' | 'none',
  iteration: Iteration,
  members: Members,
  evaluator: Evaluator,
): Symbolic {
  const withItem = evaluator.within(members).with(iteration.variable, members.item);
  const test = passes(iteration, withItem);
  switch (mode) {
    case 'list': {
      const kept = iteration.where ? membersWhere(members, test.yes) : members;
      const item = iteration.map ? withItem.value(iteration.map) : members.item;
      return collection({ ...kept, row: evaluator.row, item });
    }
    case 'all':
      return negated(ofAny(members, negated(test)));
    case 'any':
      return ofAny(members, test);
    case 'none':
      return negated(ofAny(members, test));
  }
}

function overItems(mode: 'all' | 'any' | 'none', iteration: Iteration, items: Symbolic[], evaluator: Evaluator): Truth {
  const tests = items.map((item) => passes(iteration, evaluator.with(iteration.variable, item)));
  switch (mode) {
    case 'all':
      return allTrue(tests);
    case 'any':
      return anyTrue(tests);
    case 'none':
      return negated(anyTrue(tests));
  }
}

function comprehension({ variable, where, map }: Iteration, source: Symbolic, evaluator: Evaluator): Symbolic {
  if (source.kind === 'list' && !where) {
    const items = source.items.map((item) => (map ? evaluator.with(variable, item).value(map) : item));
    return { kind: 'list', items };
  }
  const term = ite(isMissing(source), literal(null), evaluator.unknownList('a list comprehension'));
  return { kind: 'value', term, content: map ? 'any' : contentOf(source) };
}
