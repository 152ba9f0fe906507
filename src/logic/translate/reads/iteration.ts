// Translates list comprehensions, reduce(), and the quantifiers all(), any(), none() and single().
import { memoized } from '../../../base/remembering';
import type { Expression, Iteration } from '../../../language/cypher/ast';
import { literal } from '../../terms/atoms';
import { and, ite } from '../../terms/boolean';
import { TRUE } from '../../terms/term';
import { casesOf, truthOverCases } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { itemsOf, likeStrictResult, mayBeNull } from '../symbolic/list-items';
import { always, casesWhere, likeList, likeNull, likePresent, outlined, perhaps } from '../symbolic/outlines';
import { arbitraryTruth, ofAny } from '../symbolic/predicates';
import { collection, contentOf, isAlwaysNull, type Members, type Symbolic, type ValueCase } from '../symbolic/symbolic';
import { allTrue, anyTrue, negated, NULL_TRUTH, type Truth, twoValued } from '../symbolic/truth';
import { copyOf } from '../symbolic/variables';
import { membersOf, membersWhere } from './collections';
import type { Evaluator } from './evaluator';
import { mayFail } from './failing-calls';

export function translateIteration(iteration: Iteration, evaluator: Evaluator): Symbolic {
  const { mode, list, where } = iteration;
  const source = evaluator.value(list);
  // The length of a filtered list is not known, so it becomes a collection too.
  const needsMembers = source.kind === 'collection' || (mode === 'list' && where !== undefined);
  const members = needsMembers ? membersOf(source, evaluator.row) : undefined;
  if (members && mode !== 'single') return overMembers(mode, iteration, copyOf(members), evaluator);

  const isSpeltOut = casesOf(source).every(({ value }) => value.kind === 'list' || isAlwaysNull(value));
  if (mode === 'list') return comprehension(iteration, source, evaluator);
  if (mode === 'single' || !isSpeltOut) {
    if (mayFail(where)) resultsOf(iteration, source, evaluator);
    return arbitraryTruth(evaluator, `${mode}() over a list`);
  }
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
      const item = iteration.map ? withItem.onlyIf(() => test.yes).value(iteration.map) : members.item;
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

/** What becomes of the items of a list that is not spelt out. */
function resultsOf(iteration: Iteration, source: Symbolic, evaluator: Evaluator): ValueCase[] {
  return itemsOf(source).map((item) => {
    const withItem = evaluator.onItem(item).with(iteration.variable, item.value);
    const { yes } = passes(iteration, withItem);
    const value = iteration.map ? withItem.onlyIf(() => yes).value(iteration.map) : item.value;
    return { when: and(item.when, yes), value };
  });
}

function comprehension(iteration: Iteration, source: Symbolic, evaluator: Evaluator): Symbolic {
  const { variable, where, map } = iteration;
  if (source.kind === 'list' && !where) {
    const items = source.items.map((item) => (map ? evaluator.with(variable, item).value(map) : item));
    return { kind: 'list', items };
  }
  const term = ite(isMissing(source), literal(null), evaluator.unknownList('a list comprehension'));
  const results = memoized(() => resultsOf(iteration, source, evaluator));
  if (mayFail([where, map])) results();
  const list: Symbolic = { kind: 'value', term, content: map ? 'any' : contentOf(source) };
  return likeStrictResult(list, [source], () => likeList(results()));
}

/** Only its outline is known: it is like its first value, or like one step from a value that is not null. */
export function translateReduce(reduce: Expression & { kind: 'reduce' }, evaluator: Evaluator): Symbolic {
  const outline = memoized(() => {
    const list = evaluator.value(reduce.list);
    const initial = evaluator.value(reduce.initial);
    const steps = itemsOf(list).map((item) => {
      const inner = evaluator.onItem(item);
      const soFar = outlined(inner.unknown('reduce()'), () => [always(initial), likePresent()]);
      const value = inner.with(reduce.accumulator, soFar).with(reduce.variable, item.value).value(reduce.step);
      return { when: item.when, value };
    });
    return [likeNull(mayBeNull(list)), ...casesWhere(perhaps(), [always(initial), ...steps])];
  });
  if (mayFail(reduce)) outline();
  return outlined(evaluator.unknown('reduce()'), outline);
}
