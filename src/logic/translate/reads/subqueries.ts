// Translates EXISTS {}, COUNT {} and COLLECT {}, and the patterns in expressions that amount to them.
import { Unsupported } from '../../../base/errors';
import type { Clause, Projection, Query, Subquery } from '../../../language/cypher/ast';
import { aggregatesIn } from '../../../language/cypher/walk';
import { count, exists } from '../../terms/rewrite';
import { always, likeList, outlined } from '../symbolic/outlines';
import { isInRule } from '../symbolic/reader';
import { ONE_ROW, type Rows, type Scope } from '../symbolic/rows';
import { collection, flat, type Symbolic } from '../symbolic/symbolic';
import { twoValued } from '../symbolic/truth';
import { ordered } from './collections';
import type { Evaluator } from './evaluator';
import { checkUntranslated } from './failing-calls';
import { keptBy } from './projected-scope';
import { translateProjection } from './projection';
import { readClause } from './read-clauses';

export function translateSubquery({ mode, query }: Subquery, evaluator: Evaluator): Symbolic {
  const rows = subqueryRows(query, evaluator);
  if (!rows) checkUntranslated(query, `this ${mode.toUpperCase()} {}`, evaluator);
  switch (mode) {
    case 'exists':
      return twoValued(rows ? exists(rows.variables, rows.guard) : evaluator.test('this EXISTS {}'));
    case 'count':
      return rows ? flat(count(rows.variables, rows.guard)) : evaluator.unknown('this COUNT {}', 'flat');
    case 'collect':
      return rows ? collected(rows, evaluator) : anyList('this COLLECT {}', evaluator);
  }
}

/** Its items may be null. */
function anyList(what: string, evaluator: Evaluator): Symbolic {
  const list: Symbolic = { kind: 'value', term: evaluator.unknownList(what), content: 'any' };
  return outlined(list, () => [likeList([always(evaluator.unknown(what))])]);
}

function collected({ variables, guard, scope }: Rows, evaluator: Evaluator): Symbolic {
  const [item] = scope.values();
  const members = { variables, guard, item, row: evaluator.row };
  return collection(isInRule(evaluator.reader) ? members : ordered(members));
}

/** The rows of a subquery, over its own variables alone; undefined if it has no exact model. */
function subqueryRows({ branches }: Query, outer: Evaluator): Rows | undefined {
  if (branches.length !== 1) return undefined;
  const reader = { ...outer.onlyIf(() => outer.rows.guard).reader, outer: outer.row };
  const { scope } = outer.rows;
  let rows: Rows = { ...ONE_ROW, scope };
  try {
    for (const clause of branches[0]) {
      const next = subqueryClause(clause, outer.over(rows, reader), scope);
      if (!next) return undefined;
      rows = next;
    }
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
  return rows;
}

function subqueryClause(clause: Clause, input: Evaluator, pinned: Scope): Rows | undefined {
  const isProjection = clause.kind === 'with' || clause.kind === 'return';
  if (isProjection && onlyCounts(clause)) return translateProjection(clause, input, ONE_ROW, keptBy(clause, pinned));
  return readClause(clause, input, pinned);
}

/** Such a projection gives one row and needs no choice, which a rule could not have. */
function onlyCounts({ star, items, skip, limit }: Projection): boolean {
  if (star || skip || limit) return false;
  return items.every(({ expression }) => {
    const calls = aggregatesIn(expression);
    return calls.length > 0 && calls.every(({ name }) => name === 'count');
  });
}
