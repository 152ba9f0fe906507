// Translates the clauses that turn each row into some rows without writing.
import { Unsupported } from '../../../base/errors';
import { LIMITS } from '../../../base/limits';
import type { Call, Clause, ClauseOf, Projection, Query } from '../../../language/cypher/ast';
import { aggregatesIn, isRowWise } from '../../../language/cypher/walk';
import { chosen, element, hasType, isNull, literal, newChoice, nowhere, same } from '../../terms/atoms';
import { allOf, and, anyOf, ite, not, or } from '../../terms/boolean';
import { exists } from '../../terms/rewrite';
import { type ElementSort, freshVariable, type Term, TRUE } from '../../terms/term';
import { withOnlyEntities } from '../symbolic/entities';
import type { Reader } from '../symbolic/reader';
import {
  casesOf,
  constantValue,
  contentOf,
  copyOf,
  filtered,
  firstOf,
  fromValue,
  isMissing,
  ONE_ROW,
  oneOf,
  type Rows,
  type Scope,
  type Symbolic,
  withVariable,
} from '../symbolic/symbolic';
import { tableOf } from '../symbolic/tables';
import { Evaluator } from './expression';
import { translateProjection } from './grouping';
import { matchPatterns } from './pattern';

/** Keeps each of `rows`, with nulls for the new variables where `found`, which extends them, has no row. */
export function optionally(rows: Rows, found: Rows): Rows {
  const added = found.variables.filter((variable) => !rows.variables.includes(variable));
  const isAbsent = allOf(added.map((variable) => same(variable, nowhere(variable.sort as ElementSort))));
  const guard = and(rows.guard, or(found.guard, and(isAbsent, not(exists(added, found.guard)))));
  const orNull = (value: Symbolic): Symbolic =>
    value.kind === 'entity' && added.includes(value.term)
      ? { ...value, nullable: true }
      : firstOf([
          { when: found.guard, value },
          { when: TRUE, value: fromValue(null) },
        ]);
  const scope = new Map([...found.scope].map(([name, value]) => [name, rows.scope.has(name) ? value : orNull(value)]));
  return { variables: found.variables, guard, scope };
}

export function match(clause: ClauseOf<'match'>, rows: Rows, reader: Reader): Rows {
  if (clause.repeatable) throw new Unsupported('REPEATABLE ELEMENTS');
  const matched = matchPatterns(clause.patterns, clause.optional ? { ...rows, guard: TRUE } : rows, reader).rows;
  const found = filtered(matched, new Evaluator(reader, matched).holds(clause.where));
  return clause.optional ? optionally(rows, found) : found;
}

const HAS_ITEM = newChoice('bool', 'hasItem', { approximates: 'the items of a computed list' });
const ITEM = newChoice('value', 'item', { approximates: 'the items of a computed list' });

/** Whether a list has an item at `position`, and that item. */
function itemsOf(list: Symbolic, position: Term, evaluator: Evaluator): { has: Term; item: Symbolic } {
  if (list.kind === 'list' && list.items.length > LIMITS.translation.listItems && !evaluator.reader.reads) {
    return tableOf(list.items, position);
  }
  if (list.kind !== 'value' || constantValue(list) !== undefined) {
    const items = list.kind === 'list' ? list.items : [list];
    const cases = items.map((value, index) => ({ when: same(position, element(index, 'position')), value }));
    return { has: and(not(isMissing(list)), anyOf(cases.map(({ when }) => when))), item: oneOf(cases) };
  }
  if (contentOf(list) === 'any') {
    const what = 'the items of a list that may hold nodes';
    return { has: and(not(isNull(list.term)), evaluator.test(what)), item: evaluator.unknown(what) };
  }
  const isList = hasType(list.term, 'LIST');
  const item = chosen(ITEM, [list.term, position]);
  const has = ite(
    isList,
    chosen(HAS_ITEM, [list.term, position]),
    and(not(isNull(list.term)), same(position, element(0, 'position'))),
  );
  // A flat list holds no nulls.
  const known = list.content === 'flat' ? ite(isNull(item), literal(''), item) : item;
  return {
    has: and(has, not(same(position, nowhere('position')))),
    item: { ...list, term: ite(isList, known, list.term) },
  };
}

/** The rows of all the branches, each of which extends `rows`, with the variables that they have in common. */
export function unionOf(rows: Rows, branches: Rows[], names: string[]): Rows {
  const selector = freshVariable('position');
  const added = branches.flatMap(({ variables }) => variables.filter((each) => !rows.variables.includes(each)));
  const isTaken = branches.map((_, index) => same(selector, element(index, 'position')));
  const guards = branches.map(({ variables, guard }, index) => {
    const unused = added.filter((each) => !variables.includes(each));
    return and(isTaken[index], guard, ...unused.map((each) => same(each, nowhere(each.sort as ElementSort))));
  });
  const columns = names.map((name): [string, Symbolic] => [
    name,
    oneOf(branches.map(({ scope }, index) => ({ when: isTaken[index], value: scope.get(name) ?? fromValue(null) }))),
  ]);
  return {
    variables: [...rows.variables, selector, ...added],
    guard: anyOf(guards),
    scope: new Map([...rows.scope, ...columns]),
  };
}

export function unwind({ list, variable }: ClauseOf<'unwind' | 'foreach'>, rows: Rows, reader: Reader): Rows {
  return withOnlyEntities(itemRows(new Evaluator(reader, rows).value(list), variable, rows, reader), reader);
}

function itemRows(value: Symbolic, variable: string, rows: Rows, reader: Reader): Rows {
  const cases = casesOf(value);
  if (cases.every((each) => each.value.kind === 'list' && each.value.items.length <= 1)) {
    const kept = cases.flatMap(({ when, value: leaf }) =>
      leaf.kind === 'list' ? leaf.items.map((item) => ({ when, value: item })) : [],
    );
    return withVariable(filtered(rows, anyOf(kept.map(({ when }) => when))), variable, oneOf(kept));
  }
  if (value.kind === 'entity') return withVariable(filtered(rows, not(isMissing(value))), variable, value);
  if (value.kind === 'collection') {
    const { variables, guard, item } = copyOf(value);
    return withVariable(filtered({ ...rows, variables: [...rows.variables, ...variables] }, guard), variable, item);
  }
  if (cases.some((each) => each.value.kind === 'collection')) {
    const branches = cases.map(({ when, value: list }) => itemRows(list, variable, filtered(rows, when), reader));
    return unionOf(rows, branches, [variable]);
  }
  const position = freshVariable('position', variable);
  const extended = { ...rows, variables: [...rows.variables, position] };
  const parts = cases.map((each) => ({
    when: each.when,
    ...itemsOf(each.value, position, new Evaluator(reader, extended)),
  }));
  const item = oneOf(parts.map((part) => ({ when: part.when, value: part.item })));
  return withVariable(filtered(extended, anyOf(parts.map(({ when, has }) => and(when, has)))), variable, item);
}

/** The columns of a projection. `pinned` variables stay in scope though they are not listed. */
export function projectedScope({ star, items }: Projection, rows: Rows, pinned: Scope, reader: Reader): Scope {
  const evaluator = new Evaluator(reader, rows);
  const kept = star ? [...rows.scope].filter(([name]) => !name.startsWith(' ')) : pinned;
  return new Map([
    ...kept,
    ...items.map(({ name, expression }): [string, Symbolic] => [name, evaluator.value(expression)]),
  ]);
}

/** Applies a projection's WHERE, which sees the columns and what came before them. */
export function withColumns({ where }: Projection, rows: Rows, scope: Scope, reader: Reader): Rows {
  const columns = withOnlyEntities({ ...rows, scope }, reader);
  const visible = { ...columns, scope: new Map([...rows.scope, ...columns.scope]) };
  return filtered(columns, new Evaluator(reader, visible).holds(where));
}

/** Undefined for a clause of another kind. */
export function readClause(clause: Clause, rows: Rows, pinned: Scope, reader: Reader): Rows | undefined {
  if (clause.kind === 'match') return match(clause, rows, reader);
  if (clause.kind === 'unwind') return unwind(clause, rows, reader);
  if ((clause.kind !== 'with' && clause.kind !== 'return') || !isRowWise({ ...clause, orderBy: [] })) return undefined;
  return withColumns(
    clause,
    rows,
    projectedScope(clause, rows, clause.kind === 'with' ? pinned : new Map(), reader),
    reader,
  );
}

/** Such a projection gives one row and needs no choice, which a rule could not have. */
function onlyCounts({ star, items, skip, limit }: Projection): boolean {
  const isCount = (calls: Call[]): boolean => calls.length > 0 && calls.every(({ name }) => name === 'count');
  return !star && !skip && !limit && items.every(({ expression }) => isCount(aggregatesIn(expression)));
}

/** The rows of a subquery in an expression, over its own variables alone; undefined if it has no exact model. */
export function subqueryRows({ branches }: Query, outer: Rows, reader: Reader): Rows | undefined {
  const inner = { ...reader, outer: [...reader.outer, ...outer.variables] };
  let rows: Rows | undefined = branches.length === 1 ? { variables: [], guard: TRUE, scope: outer.scope } : undefined;
  try {
    for (const clause of branches[0]) {
      if (!rows) break;
      const isCount = (clause.kind === 'with' || clause.kind === 'return') && onlyCounts(clause);
      rows = isCount
        ? translateProjection(clause, rows, ONE_ROW, clause.kind === 'with' ? outer.scope : new Map(), inner)
        : readClause(clause, rows, outer.scope, inner);
    }
    return rows;
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}
