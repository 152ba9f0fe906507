// Warns of a clause that reads straight after one that writes. Cypher 25 allows that, so it is no error.
import type { Clause } from '../../../../language/cypher/ast';
import { readsAfterWrites } from '../../../../language/semantics/clause-order';
import type { StatementView } from '../statement-view';
import type { Remark, WarningCheck } from '../warning-check';

export const missingWith: WarningCheck = {
  kind: 'missing-with',
  warnsOf: 'A clause reads straight after one that writes, which Neo4j refuses before Cypher 25.',
  start: () => ({ inStatement: misplacedReads }),
};

const MESSAGE =
  'before Cypher 25, Neo4j refuses this unless a WITH parts it from the write before it. Is a semicolon missing?';

/** The model of a procedure may order its own clauses as it likes. */
const isWritten = (clause: Clause): boolean => clause.kind !== 'callSubquery' || clause.procedure === undefined;

function misplacedReads(statement: StatementView): Remark[] {
  const misplaced = statement.query.branches.flatMap(readsAfterWrites).filter(isWritten);
  return misplaced.map((clause) => ({ message: MESSAGE, location: statement.locate(clause) }));
}
