// Translates any WITH or RETURN, including those that need several rows at once: DISTINCT, aggregation, SKIP and LIMIT.
import type { Projection } from '../../../language/cypher/ast';
import { aggregates } from '../../../language/cypher/walk';
import { chosen, compare, equal, literal, newChoice } from '../../terms/atoms';
import { and, implies, not } from '../../terms/boolean';
import { count, exists, forall } from '../../terms/rewrite';
import { TRUE } from '../../terms/term';
import { filtered, type Rows, type Scope, variablesBeyond } from '../symbolic/rows';
import { constantValue } from '../symbolic/symbolic';
import type { Evaluator } from './evaluator';
import { grouped } from './grouping';
import { projectedScope, withColumns } from './projected-scope';

/**
 * `enclosing` are the rows for which a subquery runs; groups and limits do not cross them. `pinned` variables stay in
 * scope though they are not listed.
 */
export function translateProjection(projection: Projection, input: Evaluator, enclosing: Rows, pinned: Scope): Rows {
  const isGrouping = projection.distinct || aggregates(projection);
  const { rows, columns } = isGrouping
    ? grouped(projection, input, enclosing)
    : { rows: input.rows, columns: projectedScope(projection, input) };
  const page = paged(projection, input.over(rows), enclosing);
  return withColumns(projection, input.over(page), new Map([...pinned, ...columns]));
}

/** Any rows, as many as LIMIT allows. Which ones ORDER BY would put first is not modelled. */
function paged({ skip, limit }: Projection, input: Evaluator, enclosing: Rows): Rows {
  const { rows } = input;
  if (!skip && !limit) return rows;
  const choice = newChoice('bool', 'kept', { approximates: 'which rows SKIP or LIMIT keeps' });
  const isKept = chosen(choice, rows.variables);
  const most = limit && constantValue(input.value(limit));
  if (typeof most === 'bigint') {
    const own = variablesBeyond(rows, enclosing);
    const amount = count(own, and(rows.guard, isKept));
    // Without SKIP, a row is dropped only when the limit has been reached.
    const isFull = skip ? TRUE : implies(exists(own, and(rows.guard, not(isKept))), equal(amount, literal(most)));
    const isWithinLimit = compare('<=', amount, literal(most));
    choice.axiom = forall(enclosing.variables, implies(enclosing.guard, and(isWithinLimit, isFull)));
  }
  return filtered(rows, isKept);
}
