// Translates the clauses that turn each row into some rows, without writing and without regard to the other rows.
import { Unsupported } from '../../../base/errors';
import type { Clause, ClauseOf } from '../../../language/cypher/ast';
import { isRowWise } from '../../../language/cypher/walk';
import { TRUE } from '../../terms/term';
import { optionally, type Rows, type Scope } from '../symbolic/rows';
import type { Evaluator } from './evaluator';
import { matchPatterns } from './pattern';
import { keptBy, projectedScope, withColumns } from './projected-scope';
import { unwind } from './unwind';

/** Undefined for any other clause. `pinned` variables outlive a WITH that does not list them. */
export function readClause(clause: Clause, input: Evaluator, pinned: Scope): Rows | undefined {
  switch (clause.kind) {
    case 'match':
      return match(clause, input);
    case 'unwind':
      return unwind(clause, input);
    case 'with':
    case 'return':
      // The order of rows is not modelled, so ORDER BY alone changes nothing.
      if (!isRowWise({ ...clause, orderBy: [] })) return undefined;
      return withColumns(clause, input, projectedScope(clause, input, keptBy(clause, pinned)));
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'delete':
    case 'foreach':
    case 'callSubquery':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return undefined;
  }
}

export function match(clause: ClauseOf<'match'>, input: Evaluator): Rows {
  if (clause.repeatable) throw new Unsupported('REPEATABLE ELEMENTS');
  // `optionally` needs to know what the pattern alone demands.
  const start = clause.optional ? input.onlyIf(() => input.rows.guard).over({ ...input.rows, guard: TRUE }) : input;
  const matched = matchPatterns(clause.patterns, start).rows;
  const found = start.over(matched).where(clause.where);
  return clause.optional ? optionally(input.rows, found) : found;
}
