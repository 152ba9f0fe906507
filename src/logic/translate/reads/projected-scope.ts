// The scope that a WITH or RETURN leaves.
import type { ClauseOf, Projection } from '../../../language/cypher/ast';
import { isInternal } from '../../../language/cypher/own-names';
import { withOnlyEntities } from '../symbolic/entities';
import { filtered, type Rows, type Scope } from '../symbolic/rows';
import type { Evaluator } from './evaluator';

/** Of the variables that a subquery imports for good, those that are still in scope after the clause. */
export const keptBy = ({ kind }: ClauseOf<'with' | 'return'>, pinned: Scope): Scope =>
  kind === 'with' ? pinned : new Map();

/** The columns of a projection. `pinned` variables stay in scope though they are not listed. */
export function projectedScope({ star, items }: Projection, input: Evaluator, pinned: Scope = new Map()): Scope {
  const kept = star ? [...input.rows.scope].filter(([name]) => !isInternal(name)) : pinned;
  const scope = new Map(kept);
  for (const { name, expression } of items) scope.set(name, input.value(expression));
  return scope;
}

/** Puts the columns in scope, and applies the projection's WHERE, which sees them and what came before them. */
export function withColumns({ where }: Projection, input: Evaluator, columns: Scope): Rows {
  const output = withOnlyEntities({ ...input.rows, scope: columns }, input.reader);
  const visible = { ...output, scope: new Map([...input.rows.scope, ...output.scope]) };
  return filtered(output, input.over(visible).holds(where));
}
