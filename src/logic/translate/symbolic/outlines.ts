// Enough of a value's shape to tell whether Neo4j accepts it, even where the value itself is one opaque term.
// A value without an outline is taken to be of the kind that its use suggests, and a list of those to hold no null.
import { Unsupported } from '../../../base/errors';
import { memoized } from '../../../base/remembering';
import { spend } from '../../../base/work';
import { apply, chosen, newChoice } from '../../terms/atoms';
import { and, anyOf, not } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { casesOf } from './cases';
import { isMissing } from './coercions';
import { collection, flat, fromValue, type PlainValue, type Symbolic, type ValueCase } from './symbolic';

function refuseToEvaluate(): never {
  throw new Unsupported('an outline as a value');
}

const SOME_VALUE = { name: 'some value', nulls: 'strict', evaluate: refuseToEvaluate } as const;

const PERHAPS = newChoice('bool', 'perhaps', { approximates: 'which values a list keeps, or a test is made on' });

/** Part of every condition that may hold where Neo4j does not fail, so that none is taken for exact. */
export const perhaps = (): Term => chosen(PERHAPS, []);

export const always = (value: Symbolic): ValueCase => ({ when: TRUE, value });

/** The parts of outlines. */
export const likePresent = (): ValueCase => always(flat(apply(SOME_VALUE, [])));
export const likeNull = (when = TRUE): ValueCase => ({ when, value: fromValue(null) });
export const likeName = (): ValueCase => always(fromValue('name'));
/** Also for a node, a relationship or a path. */
export const likeMap = (): ValueCase => always({ kind: 'map', entries: new Map() });

/** Unlike the parts of an outline, the `items` are real values. */
export function likeList(items: ValueCase[]): ValueCase {
  return always(collection({ variables: [], guard: TRUE, row: [], item: { kind: 'cases', cases: items } }));
}

export const isLikePresent = ({ op }: Term): boolean => op.kind === 'apply' && op.fn === SOME_VALUE;

export const hasOutline = (value: Symbolic): boolean =>
  casesOf(value).some(({ value: leaf }) => leaf.kind === 'value' && leaf.outline !== undefined);

/** The cases, each only where the condition holds too, and none of them nested. */
export function casesWhere(condition: Term, cases: ValueCase[]): ValueCase[] {
  spend(cases.length);
  return cases
    .flatMap(({ when, value }) => casesOf(value).map((leaf) => ({ ...leaf, when: and(condition, when, leaf.when) })))
    .filter(({ when }) => when !== FALSE);
}

/** What the value may be like. None of these has an outline of its own. */
export function formsOf(value: Symbolic): ValueCase[] {
  return casesOf(value).flatMap(({ when, value: leaf }) => {
    if (leaf.kind !== 'value' || !leaf.outline) return [{ when, value: leaf }];
    const isNull = isMissing(leaf);
    return leaf.outline().flatMap((form) => {
      const formIsNull = isMissing(form.value);
      const present = formIsNull === TRUE ? [] : casesWhere(and(when, not(isNull)), [form]);
      return [...casesWhere(and(when, form.when, isNull), [likeNull(formIsNull)]), ...present];
    });
  });
}

/** A value whose shape is known keeps that. */
export function outlined<Value extends Symbolic>(value: Value, build: () => ValueCase[]): Value {
  if (value.kind !== 'value') return value;
  const outline: PlainValue['outline'] = memoized(() =>
    build().flatMap((each) => casesWhere(each.when, formsOf(each.value))),
  );
  return { ...value, outline };
}

/** Whether the value has a form that passes the test. */
export const someForm = (value: Symbolic, test: (form: Symbolic) => Term): Term =>
  anyOf(formsOf(value).map((form) => and(form.when, test(form.value))));
