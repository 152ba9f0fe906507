// Values that differ in shape from row to row, as CASE gives them. Cases never nest: each holds a leaf.
import { spend } from '../../../base/work';
import { and, anyOf, ite, not, or } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { fromValue, isAtIndex, type Symbolic, type ValueCase } from './symbolic';
import type { Truth } from './truth';

export const casesOf = (value: Symbolic): ValueCase[] =>
  value.kind === 'cases' ? value.cases : [{ when: TRUE, value }];

function leavesUnder({ when, value }: ValueCase): ValueCase[] {
  return casesOf(value).map((inner) => ({ when: and(when, inner.when), value: inner.value }));
}

/** The option whose condition holds. Exactly one must. */
export function oneOf(options: ValueCase[]): Symbolic {
  const cases = options.flatMap(leavesUnder).filter(({ when }) => when !== FALSE);
  if (cases.length === 0) return fromValue(null);
  return cases.length === 1 ? cases[0].value : { kind: 'cases', cases };
}

/** The first option whose condition holds. The last one's always does. */
export function firstOf(options: ValueCase[]): Symbolic {
  const exclusive: ValueCase[] = [];
  let someEarlier = FALSE;
  for (const { when, value } of options) {
    exclusive.push({ when: and(not(someEarlier), when), value });
    someEarlier = or(someEarlier, when);
  }
  return oneOf(exclusive);
}

export function nullIf(condition: Term, otherwise: Symbolic): Symbolic {
  return firstOf([
    { when: condition, value: fromValue(null) },
    { when: TRUE, value: otherwise },
  ]);
}

export function nullUnless(condition: Term, value: Symbolic): Symbolic {
  return firstOf([
    { when: condition, value },
    { when: TRUE, value: fromValue(null) },
  ]);
}

/** One case for each item, which holds when `position` is its index. */
export const casesByPosition = (items: Symbolic[], position: Term): ValueCase[] =>
  items.map((value, index) => ({ when: isAtIndex(position, index), value }));

export const someCase = (cases: ValueCase[]): Term => anyOf(cases.map(({ when }) => when));

export const mapCases = (value: Symbolic, change: (leaf: Symbolic) => Symbolic): Symbolic =>
  oneOf(casesOf(value).map((each) => ({ when: each.when, value: change(each.value) })));

/** One term for all the cases. */
export function termOverCases(value: Symbolic, termOf: (leaf: Symbolic) => Term): Term {
  spend();
  const cases = casesOf(value);
  const last = termOf(cases[cases.length - 1].value);
  return cases.slice(0, -1).reduceRight((rest, each) => ite(each.when, termOf(each.value), rest), last);
}

/** One truth for all the cases. */
export function truthOverCases(value: Symbolic, truthOf: (leaf: Symbolic) => Truth): Truth {
  const parts = casesOf(value).map((each) => ({ when: each.when, ...truthOf(each.value) }));
  return {
    kind: 'truth',
    yes: anyOf(parts.map(({ when, yes }) => and(when, yes))),
    no: anyOf(parts.map(({ when, no }) => and(when, no))),
  };
}
