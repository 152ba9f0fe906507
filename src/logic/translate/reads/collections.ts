// Lists of any length. Their order is not modelled, except that exactly one member is first and one is last.
import { chosen, compare, element, isNull, newChoice, same, sameTuple } from '../../terms/atoms';
import { and, anyOf, implies, not, or } from '../../terms/boolean';
import { copyVariables, count, forall, substitute } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import {
  casesOf,
  constantValue,
  contentOf,
  contextOf,
  copyOf,
  firstOf,
  flat,
  fromValue,
  isMissing,
  type Members,
  oneOf,
  someMember,
  type Symbolic,
} from '../symbolic/symbolic';
import type { Evaluator } from './expression';

export const narrowed = (members: Members, condition: Term): Members => ({
  ...members,
  guard: and(members.guard, condition),
  isFirst: undefined,
});

export const collection = (members: Members): Symbolic => ({ ...members, kind: 'collection' });

/** Undefined for a value whose items are not known. */
export function membersOf(list: Symbolic, row: readonly Term[]): Members | undefined {
  if (list.kind !== 'list') return list.kind === 'collection' ? list : undefined;
  const position = freshVariable('position');
  const cases = list.items.map((value, index) => ({ when: same(position, element(index, 'position')), value }));
  return {
    variables: [position],
    guard: anyOf(cases.map(({ when }) => when)),
    item: oneOf(cases),
    row,
    isFirst: cases[0]?.when,
  };
}

/** Holds of exactly one member, if there is any. */
function oneMember(members: Members, name: string, approximates?: string): Term {
  const { variables, guard } = members;
  const row = contextOf(members);
  const choice = newChoice('bool', name, { approximates });
  const isIt = chosen(choice, [...row, ...variables]);
  const others = copyVariables(variables);
  const isTwin = and(guard, isIt, substitute(and(guard, isIt), variables, others));
  choice.axiom = and(
    forall([...row, ...variables], implies(guard, someMember(members, isIt))),
    forall([...row, ...variables, ...others], implies(isTwin, sameTuple(variables, others))),
  );
  return isIt;
}

/** Fixes which member is first, so that head() and tail() agree. Not for a rule, which is read at several times. */
export const ordered = (members: Members): Members => ({
  ...members,
  isFirst: members.isFirst ?? oneMember(members, 'head'),
});

const lasts = new WeakMap<Term, Term>();

function isLast(members: Members): Term {
  const { isFirst } = members;
  const known = (isFirst && lasts.get(isFirst)) ?? oneMember(members, 'last');
  if (isFirst?.op.kind === 'choice') lasts.set(isFirst, known);
  return known;
}

/** Some member's value that passes `test`, or null if there is no member. */
function someValue(members: Members, value: Term, name: string, test: (result: Term) => Term = () => TRUE): Symbolic {
  const choice = newChoice('value', name);
  const row = contextOf({ ...members, row: [...members.row, ...value.free] });
  const result = chosen(choice, row);
  const isNone = and(not(someMember(members, TRUE)), isNull(result));
  choice.axiom = forall(row, or(isNone, and(someMember(members, same(result, value)), test(result))));
  return flat(result);
}

export function extreme(name: 'min' | 'max', members: Members, value: Term): Symbolic {
  const isBeaten = (result: Term): Term => (name === 'min' ? compare('<', value, result) : compare('<', result, value));
  return someValue(members, value, name, (result) => not(someMember(members, isBeaten(result))));
}

/** The item of the one member, or null if there is none. */
function onlyOf(members: Members, evaluator: Evaluator): Symbolic {
  const { item } = members;
  if (
    casesOf(item).every(
      ({ value }) => value.kind === 'entity' || value.kind === 'only' || constantValue(value) === null,
    )
  ) {
    return { ...members, kind: 'only' };
  }
  if (evaluator.reader.reads) return evaluator.unknown('an item of a list', contentOf(item));
  if (contentOf(item) === 'flat') return someValue(members, evaluator.within(members).term(item), 'item');
  if (item.kind !== 'map') return evaluator.unknown('an item of a list', contentOf(item));
  const entries = [...item.entries].map(([key, value]): [string, Symbolic] => [
    key,
    onlyOf({ ...members, item: value }, evaluator),
  ]);
  return firstOf([
    { when: someMember(members, TRUE), value: { kind: 'map', entries: new Map(entries) } },
    { when: TRUE, value: fromValue(null) },
  ]);
}

/** Applies a function that gives null for null to an `only`. */
export function throughOnly(
  only: Members,
  evaluator: Evaluator,
  apply: (item: Symbolic, inner: Evaluator) => Symbolic,
): Symbolic {
  return onlyOf({ ...only, item: apply(only.item, evaluator.within(only)) }, evaluator);
}

export const sizeOf = ({ variables, guard }: Members): Term => count(variables, guard);

export function itemAt(members: Members, index: Symbolic, evaluator: Evaluator): Symbolic {
  if (evaluator.reader.reads) return evaluator.unknown('an item of a list', contentOf(members.item));
  const place = constantValue(index);
  if (place === 0n || place === -1n) {
    return onlyOf(narrowed(members, place === 0n ? (ordered(members).isFirst as Term) : isLast(members)), evaluator);
  }
  const candidates =
    typeof place === 'bigint' && place > 0n ? narrowed(members, not(ordered(members).isFirst as Term)) : members;
  const isThere = place === 1n ? TRUE : evaluator.test('an item of a list');
  return onlyOf(narrowed(candidates, and(isThere, oneMember(candidates, 'item', 'an item of a list'))), evaluator);
}

export function sliceOf(members: Members, from: Symbolic, to: Symbolic | undefined, evaluator: Evaluator): Symbolic {
  const start = constantValue(from);
  const end = !to || (to.kind === 'value' && to.term === sizeOf(members)) ? Infinity : constantValue(to);
  const some = (): Term => evaluator.within(members).test('a slice of a list');
  const isFirst = evaluator.reader.reads ? some() : (ordered(members).isFirst as Term);
  const afterStart =
    start === 0n
      ? TRUE
      : start === 1n
        ? not(isFirst)
        : typeof start === 'bigint' && start > 0n
          ? and(not(isFirst), some())
          : some();
  const beforeEnd =
    end === Infinity
      ? TRUE
      : end === 1n
        ? isFirst
        : end === -1n && !evaluator.reader.reads
          ? not(isLast(members))
          : some();
  return firstOf([
    { when: or(isMissing(from), to ? isMissing(to) : FALSE), value: fromValue(null) },
    { when: TRUE, value: collection(narrowed(members, and(afterStart, beforeEnd))) },
  ]);
}

/** Undefined for a function that needs more than the members. */
export function onCollection(name: string, members: Members, evaluator: Evaluator): Symbolic | undefined {
  if (name === 'size' || name === 'length') return flat(sizeOf(members));
  if (name === 'isempty') return { kind: 'truth', yes: not(someMember(members, TRUE)), no: someMember(members, TRUE) };
  if (name === 'head' || name === 'last') return itemAt(members, fromValue(name === 'head' ? 0n : -1n), evaluator);
  if (name === 'tail') return sliceOf(members, fromValue(1n), undefined, evaluator);
  const isShuffle = /^(reverse|apoc\.coll\.(sort(nodes|maps|text)?|shuffle))$/.test(name) && !evaluator.reader.reads;
  return isShuffle ? collection(ordered(narrowed(copyOf(members), TRUE))) : undefined;
}
