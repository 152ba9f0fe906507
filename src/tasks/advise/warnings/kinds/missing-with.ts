// Warns of a clause that reads straight after one that writes. Cypher 25 allows that, so it is no error.
import type { Clause } from '../../../../language/cypher/ast';
import type { StatementView } from '../statement-view';
import type { Remark, WarningCheck } from '../warning-check';

export const missingWith: WarningCheck = {
  kind: 'missing-with',
  warnsOf: 'A clause reads straight after one that writes, which Neo4j refuses before Cypher 25.',
  start: () => ({ inStatement: readsAfterWrites }),
};

const READS = new Set<Clause['kind']>(['match', 'unwind', 'loadCsv', 'callProcedure']);
const WRITES = new Set<Clause['kind']>(['create', 'merge', 'set', 'remove', 'delete', 'foreach']);

const MESSAGE =
  'before Cypher 25, Neo4j refuses this unless a WITH parts it from the write before it. Is a semicolon missing?';

function readsAfterWrites(statement: StatementView): Remark[] {
  const misplaced = statement.query.branches.flatMap((clauses) =>
    clauses.filter((clause, index) => index > 0 && READS.has(clause.kind) && WRITES.has(clauses[index - 1].kind)),
  );
  return misplaced.map((clause) => ({ message: MESSAGE, location: statement.locate(clause) }));
}
