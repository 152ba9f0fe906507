// What a Cypher expression denotes, as terms over the variables of the current row.
import { withEntry } from '../../../base/extending';
import { spend } from '../../../base/work';
import type { PureFunction } from '../../../language/values/functions';
import { isScalar, type Value } from '../../../language/values/value';
import { apply, equal, hasType, isNull, literal, nowhere, same, valueOf } from '../../terms/atoms';
import { allOf, and, anyOf, ite, not, or } from '../../terms/boolean';
import { copyVariables, exists, substitute } from '../../terms/rewrite';
import { FALSE, type Term, TRUE } from '../../terms/term';

/**
 * How much is known of a value. 'flat' is null, a scalar or a list of scalars, so = on it is two-valued unless it
 * is null. 'data' may also be a map or hold nulls. 'any' may hold nodes, whose properties change under it.
 */
export type Content = 'flat' | 'data' | 'any';

export interface EntityValue {
  kind: 'entity';
  term: Term;
  nullable: boolean;
  /** The types that a relationship can have; any, if absent. */
  types?: string[];
  ends?: [Term, Term];
  /** A time at which it existed. */
  seenAt?: number;
}

/** One `item` for each tuple of `variables` that satisfies `guard`. */
export interface Members {
  variables: readonly Term[];
  guard: Term;
  item: Symbolic;
  /** The other variables that it may depend on. */
  row: readonly Term[];
  /** Whether a member comes first, if that is known. */
  isFirst?: Term;
}

export type Symbolic =
  | { kind: 'value'; term: Term; content: Content }
  | EntityValue
  /** Neither holds when it is null. */
  | { kind: 'truth'; yes: Term; no: Term }
  | { kind: 'list'; items: Symbolic[] }
  | { kind: 'map'; entries: Map<string, Symbolic> }
  /** The result of properties(), or a line of a CSV file. */
  | { kind: 'snapshot'; isNull: Term; mayHoldNulls?: boolean; row: readonly Term[]; read(key: string): Term }
  /** A list of any length, such as collect() gives. */
  | ({ kind: 'collection' } & Members)
  /** The node or relationship that is the one member, or null if there is none. */
  | ({ kind: 'only' } & Members)
  /** Exactly one `when` holds. */
  | { kind: 'cases'; cases: Case[] };

export type Case = { when: Term; value: Symbolic };
export type Truth = Symbolic & { kind: 'truth' };
export type Scope = ReadonlyMap<string, Symbolic>;

/** A table of rows: one for each tuple of `variables` that satisfies `guard`. */
export interface Rows {
  variables: readonly Term[];
  guard: Term;
  scope: Scope;
}

export const ONE_ROW: Rows = { variables: [], guard: TRUE, scope: new Map() };

export const filtered = (rows: Rows, condition: Term): Rows => ({ ...rows, guard: and(rows.guard, condition) });

export const withVariable = (rows: Rows, name: string | undefined, value: Symbolic): Rows =>
  name === undefined ? rows : { ...rows, scope: withEntry(rows.scope, name, value) };

export const flat = (term: Term): Symbolic => ({ kind: 'value', term, content: 'flat' });
export const twoValued = (yes: Term): Truth => ({ kind: 'truth', yes, no: not(yes) });
export const negated = ({ yes, no }: Truth): Truth => ({ kind: 'truth', yes: no, no: yes });
export const UNKNOWN_TRUTH: Truth = { kind: 'truth', yes: FALSE, no: FALSE };

export const allTrue = (parts: Truth[]): Truth => ({
  kind: 'truth',
  yes: allOf(parts.map(({ yes }) => yes)),
  no: anyOf(parts.map(({ no }) => no)),
});
export const anyTrue = (parts: Truth[]): Truth => negated(allTrue(parts.map(negated)));

/** Null when `isMissing`, and otherwise whether `holds`. */
export const unlessNull = (isMissing: Term, holds: Term): Truth => ({
  kind: 'truth',
  yes: and(not(isMissing), holds),
  no: and(not(isMissing), not(holds)),
});

export function fromValue(value: Value): Symbolic {
  spend();
  if (Array.isArray(value)) return { kind: 'list', items: value.map(fromValue) };
  if (value instanceof Map) {
    return { kind: 'map', entries: new Map([...value].map(([key, item]) => [key, fromValue(item)])) };
  }
  return flat(literal(value));
}

/** The value, when it is the same on every row. */
export function constantValue(value: Symbolic): Value | undefined {
  spend();
  if (value.kind === 'value') return valueOf(value.term);
  if (value.kind === 'truth') return valueOf(truthTerm(value));
  if (value.kind !== 'list' && value.kind !== 'map') return undefined;
  const items = (value.kind === 'list' ? value.items : [...value.entries.values()]).map(constantValue);
  if (!items.every((item) => item !== undefined)) return undefined;
  return value.kind === 'list' ? items : new Map([...value.entries.keys()].map((key, index) => [key, items[index]]));
}

export const casesOf = (value: Symbolic): Case[] => (value.kind === 'cases' ? value.cases : [{ when: TRUE, value }]);

export function oneOf(options: Case[]): Symbolic {
  const cases = options
    .flatMap(({ when, value }) => casesOf(value).map((inner) => ({ when: and(when, inner.when), value: inner.value })))
    .filter(({ when }) => when !== FALSE);
  return cases.length <= 1 ? (cases[0]?.value ?? fromValue(null)) : { kind: 'cases', cases };
}

/** The first option whose condition holds. The last one's always does. */
export function firstOf(options: Case[]): Symbolic {
  let earlier = FALSE;
  return oneOf(
    options.map(({ when, value }) => {
      const own = { when: and(not(earlier), when), value };
      earlier = or(earlier, when);
      return own;
    }),
  );
}

export const mapCases = (value: Symbolic, change: (leaf: Symbolic) => Symbolic): Symbolic =>
  oneOf(casesOf(value).map((each) => ({ when: each.when, value: change(each.value) })));

/** One term for all the cases. */
export function overCases(value: Symbolic, termOf: (leaf: Symbolic) => Term): Term {
  spend();
  const cases = casesOf(value);
  const last = termOf(cases[cases.length - 1].value);
  return cases.slice(0, -1).reduceRight((rest, each) => ite(each.when, termOf(each.value), rest), last);
}

export function truthOverCases(value: Symbolic, truthOf: (leaf: Symbolic) => Truth): Truth {
  const parts = casesOf(value).map((each) => ({ when: each.when, ...truthOf(each.value) }));
  return {
    kind: 'truth',
    yes: anyOf(parts.map(({ when, yes }) => and(when, yes))),
    no: anyOf(parts.map(({ when, no }) => and(when, no))),
  };
}

const truthTerm = ({ yes, no }: Truth): Term =>
  ite(yes, literal(true), no === not(yes) ? literal(false) : ite(no, literal(false), literal(null)));

export const isNullEntity = ({ term, nullable }: EntityValue): Term =>
  nullable ? same(term, nowhere(term.sort as 'node' | 'relationship')) : FALSE;

export const someMember = ({ variables, guard }: Members, condition: Term): Term =>
  exists(variables, and(guard, condition));

export function isMissing(value: Symbolic): Term {
  return overCases(value, (leaf) => {
    if (leaf.kind === 'value') return isNull(leaf.term);
    if (leaf.kind === 'truth') return and(not(leaf.yes), not(leaf.no));
    if (leaf.kind === 'only') return not(someMember(leaf, not(isMissing(leaf.item))));
    return leaf.kind === 'entity' ? isNullEntity(leaf) : leaf.kind === 'snapshot' ? leaf.isNull : FALSE;
  });
}

/** As a predicate. A list counts as true unless it is empty; anything else but a Boolean is a type error. */
export function asTruth(value: Symbolic): Truth {
  return truthOverCases(value, (leaf) => {
    if (leaf.kind === 'truth') return leaf;
    if (leaf.kind === 'list') return twoValued(leaf.items.length > 0 ? TRUE : FALSE);
    if (leaf.kind === 'collection') return twoValued(someMember(leaf, TRUE));
    if (leaf.kind !== 'value') return UNKNOWN_TRUTH;
    const isEmpty = equal(leaf.term, literal([]));
    const yes = or(equal(leaf.term, literal(true)), and(hasType(leaf.term, 'LIST'), not(isEmpty)));
    return { kind: 'truth', yes, no: or(equal(leaf.term, literal(false)), isEmpty) };
  });
}

const CONTENTS: Content[] = ['flat', 'data', 'any'];
export const widest = (contents: Content[]): Content => CONTENTS.findLast((each) => contents.includes(each)) ?? 'flat';

export function contentOf(value: Symbolic): Content {
  spend();
  switch (value.kind) {
    case 'value':
      return value.content;
    case 'truth':
      return 'flat';
    case 'cases':
      return widest(value.cases.map((each) => contentOf(each.value)));
    case 'list': {
      const isFlat = value.items.every((item) => isScalar(constantValue(item) ?? null));
      return widest([isFlat ? 'flat' : 'data', ...value.items.map(contentOf)]);
    }
    case 'map':
      return widest(['data', ...[...value.entries.values()].map(contentOf)]);
    case 'snapshot':
      return 'data';
    case 'collection':
      return widest(['data', contentOf(value.item)]);
    case 'entity':
    case 'only':
      return 'any';
  }
}

const LIST: PureFunction = { name: 'list', returns: ['LIST'], nulls: 'any', evaluate: (items) => items };

/** As one term. `unknown` supplies a value for what has no term, such as a node. */
export function asTerm(value: Symbolic, unknown: (leaf: Symbolic) => Term): Term {
  return overCases(value, (leaf) => {
    if (leaf.kind === 'value') return leaf.term;
    if (leaf.kind === 'truth') return truthTerm(leaf);
    if (leaf.kind === 'list') {
      return apply(
        LIST,
        leaf.items.map((item) => asTerm(item, unknown)),
      );
    }
    const fixed = constantValue(leaf);
    return fixed === undefined ? ite(isMissing(leaf), literal(null), unknown(leaf)) : literal(fixed);
  });
}

export const contextOf = ({ row, guard, item, variables }: Members): Term[] =>
  [...new Set([...row, ...guard.free, ...variablesOf(item)])].filter((each) => !variables.includes(each));

/** The row variables that a value depends on. */
export function variablesOf(value: Symbolic | undefined): readonly Term[] {
  spend();
  switch (value?.kind) {
    case undefined:
      return [];
    case 'value':
    case 'entity':
      return value.term.free;
    case 'truth':
      return [...value.yes.free, ...value.no.free];
    case 'list':
      return value.items.flatMap(variablesOf);
    case 'map':
      return [...value.entries.values()].flatMap(variablesOf);
    case 'snapshot':
      return value.row;
    case 'collection':
    case 'only':
      return contextOf(value);
    case 'cases':
      return value.cases.flatMap((each) => [...each.when.free, ...variablesOf(each.value)]);
  }
}

function mapTerms(value: Symbolic, change: (term: Term) => Term): Symbolic {
  spend();
  const inner = (part: Symbolic): Symbolic => mapTerms(part, change);
  const moved = (row: readonly Term[]): Term[] => row.flatMap((each) => change(each).free);
  switch (value.kind) {
    case 'value':
      return { ...value, term: change(value.term) };
    case 'entity':
      return { ...value, term: change(value.term), ends: value.ends && [change(value.ends[0]), change(value.ends[1])] };
    case 'truth':
      return { ...value, yes: change(value.yes), no: change(value.no) };
    case 'list':
      return { ...value, items: value.items.map(inner) };
    case 'map':
      return { ...value, entries: new Map([...value.entries].map(([key, item]) => [key, inner(item)])) };
    case 'snapshot':
      return { ...value, isNull: change(value.isNull), row: moved(value.row), read: (key) => change(value.read(key)) };
    case 'cases':
      return { ...value, cases: value.cases.map((each) => ({ when: change(each.when), value: inner(each.value) })) };
    default: {
      const { guard, item, row, isFirst } = value;
      return {
        ...value,
        guard: change(guard),
        item: inner(item),
        row: moved(row),
        isFirst: isFirst && change(isFirst),
      };
    }
  }
}

export const substituted = (value: Symbolic, variables: readonly Term[], terms: readonly Term[]): Symbolic =>
  mapTerms(value, (term) => substitute(term, variables, terms));

/** The same members over new variables, for a use that may meet another use. */
export function copyOf(members: Members): Members {
  const variables = copyVariables(members.variables);
  return { ...(substituted({ ...members, kind: 'collection' }, members.variables, variables) as Members), variables };
}
