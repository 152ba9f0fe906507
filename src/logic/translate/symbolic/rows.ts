// The table of rows that one clause passes to the next, and formulas about its rows.
import { withEntry } from '../../../base/extending';
import { sameTuple } from '../../terms/atoms';
import { allOf, and, anyOf, not, or } from '../../terms/boolean';
import { copyVariables, exists, existsDistinct, substitute } from '../../terms/rewrite';
import { freshVariable, type Term, TRUE } from '../../terms/term';
import { nullUnless, oneOf } from './cases';
import { type EntityValue, fromValue, isAbsent, isAtIndex, mapEntries, type Symbolic } from './symbolic';

/** What each of Cypher's variables stands for. */
export type Scope = ReadonlyMap<string, Symbolic>;

/** A table of rows: one for each tuple of `variables` that satisfies `guard`. */
export interface Rows {
  variables: readonly Term[];
  guard: Term;
  scope: Scope;
}

/** Turns a term about one row into the same term about another. */
export type OnOther = (term: Term) => Term;

/** A formula about two rows of one table: the current row, and the one that `onOther` leads to. */
export type RowRelation = (onOther: OnOther) => Term;

export const ONE_ROW: Rows = { variables: [], guard: TRUE, scope: new Map() };

/** Rows with nothing in scope. */
export const rowsWhere = (variables: readonly Term[], guard: Term): Rows => ({ variables, guard, scope: new Map() });

export const filtered = (rows: Rows, condition: Term): Rows => ({ ...rows, guard: and(rows.guard, condition) });

/** Each row once for every value of some more variables of the logic. */
export const extended = (rows: Rows, variables: readonly Term[]): Rows => ({
  ...rows,
  variables: [...rows.variables, ...variables],
});

/** The variables of `rows` that `base` lacks. */
export const variablesBeyond = (rows: Rows, base: Rows): Term[] =>
  rows.variables.filter((each) => !base.variables.includes(each));

/** Whether each of `rows` comes from one row of `base`. */
export const continues = (rows: Rows, base: Rows): boolean =>
  base.variables.every((each) => rows.variables.includes(each));

/** Puts one of Cypher's variables in scope. An anonymous part of a pattern has no name. */
export const withBinding = (rows: Rows, name: string | undefined, value: Symbolic): Rows =>
  name === undefined ? rows : { ...rows, scope: withEntry(rows.scope, name, value) };

export const bindingOf = (rows: Rows, name: string | undefined): Symbolic | undefined =>
  name === undefined ? undefined : rows.scope.get(name);

export const someRow = (rows: Rows, condition: Term): Term => exists(rows.variables, and(rows.guard, condition));

/** `someRow` over a copy of the rows, for use inside a formula about one of them. It may be that same row. */
export function someOtherRow(rows: Rows, condition: RowRelation): Term {
  const copies = copyVariables(rows.variables);
  const onOther: OnOther = (term) => substitute(term, rows.variables, copies);
  return exists(copies, and(onOther(rows.guard), condition(onOther)));
}

export const isDifferentRow = ({ variables }: Rows, onOther: OnOther): Term =>
  not(sameTuple(variables.map(onOther), variables));

export const severalRows = (rows: Rows): Term => existsDistinct(2, rows.variables, rows.guard);

/** The variables whose values follow from which node or relationship this is. */
function variablesFixedBy({ term, ends, nullable }: EntityValue): readonly Term[] {
  if (term.op.kind === 'created') return term.args;
  return ends && !nullable ? [term, ...ends] : [term];
}

/** Whether no two rows have the same `entity`. */
export function identifiesRow(entity: EntityValue, rows: Rows): boolean {
  const fixed = variablesFixedBy(entity);
  return rows.variables.every((variable) => fixed.includes(variable));
}

/** The nodes and relationships in scope that no two rows share. */
export function identifyingEntities(rows: Rows): Term[] {
  const entities = [...rows.scope.values()].filter((value) => value.kind === 'entity');
  return entities.filter((entity) => identifiesRow(entity, rows)).map(({ term }) => term);
}

/** The distinct combinations of some of the variables. */
export function restrictedTo(rows: Rows, wanted: readonly Term[]): Rows {
  const variables = rows.variables.filter((each) => wanted.includes(each));
  const dropped = rows.variables.filter((each) => !wanted.includes(each));
  const isLost = (end: Term): boolean => end.free.some((each) => !variables.includes(each));
  const withoutLostEnds = (value: Symbolic): Symbolic =>
    value.kind === 'entity' && value.ends?.some(isLost) ? { ...value, ends: undefined } : value;
  return { variables, guard: exists(dropped, rows.guard), scope: mapEntries(rows.scope, withoutLostEnds) };
}

/** Keeps each of `rows`, with nulls for the new variables where `found`, which extends them, has no row. */
export function optionally(rows: Rows, found: Rows): Rows {
  const added = variablesBeyond(found, rows);
  const findsNothing = and(allOf(added.map(isAbsent)), not(exists(added, found.guard)));
  const guard = and(rows.guard, or(found.guard, findsNothing));
  const scope = mapEntries(found.scope, (value, name) => {
    if (rows.scope.has(name)) return value;
    if (value.kind === 'entity' && added.includes(value.term)) return { ...value, nullable: true };
    return nullUnless(found.guard, value);
  });
  return { variables: found.variables, guard, scope };
}

/** The rows of all the branches, each of which extends `rows`. `names` are the columns that they have in common. */
export function unionOf(rows: Rows, branches: Rows[], names: string[]): Rows {
  const selector = freshVariable('position');
  const added = branches.flatMap((branch) => variablesBeyond(branch, rows));
  const isTaken = branches.map((_, index) => isAtIndex(selector, index));
  const guards = branches.map(({ variables, guard }, index) => {
    const unused = added.filter((each) => !variables.includes(each));
    return and(isTaken[index], guard, ...unused.map(isAbsent));
  });
  const scope = new Map(rows.scope);
  for (const name of names) {
    const cases = branches.map((branch, index) => ({
      when: isTaken[index],
      value: branch.scope.get(name) ?? fromValue(null),
    }));
    scope.set(name, oneOf(cases));
  }
  return { variables: [...rows.variables, selector, ...added], guard: anyOf(guards), scope };
}
