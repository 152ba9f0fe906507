// Which clauses may follow which, and with which a query may end.
import type { Clause, Query } from '../cypher/ast';
import { CLAUSE_FACTS } from '../cypher/clause-kinds';
import { batchingsIn, descendants, isWriteClause, type SyntaxNode } from '../cypher/walk';
import { yieldsNothing } from './calls';
import type { Faults } from './faults';

/** A procedure that graphmig does not know may only read. */
export const surelyWrites = (node: SyntaxNode): boolean => node.kind !== 'callProcedure' && isWriteClause(node);

const isUpdate = (clause: Clause): boolean => surelyWrites(clause) || clause.kind === 'foreach';

export const returnsRows = ({ branches }: Query): boolean => branches[0].at(-1)?.kind === 'return';

/** Whether Cypher 5 wants a WITH between a write and this clause. */
const readsAnew = ({ kind }: Clause): boolean =>
  kind === 'match' || kind === 'unwind' || kind === 'callProcedure' || kind === 'callSubquery' || kind === 'loadCsv';

export const readsAfterWrites = (clauses: Clause[]): Clause[] =>
  clauses.filter((clause, index) => index > 0 && readsAnew(clause) && isUpdate(clauses[index - 1]));

export function checkSequence(clauses: Clause[], faults: Faults): void {
  for (let index = 1; index < clauses.length; index++) {
    const before = clauses[index - 1];
    const clause = clauses[index];
    if (before.kind === 'return') faults.fail('nothing can follow RETURN. Is a semicolon missing?', clause.at);
    if (clause.kind === 'use' && (index > 1 || before.kind !== 'with')) faults.reject('USE must come first', clause);
    if (before.kind === 'finish') faults.reject('nothing can follow FINISH. Is a semicolon missing?', clause);
  }
  if (readsAfterWrites(clauses).length > 0) faults.forms.add('read-after-write');
}

/** For a statement or the body of a CALL. A lone call of a procedure is a statement too. */
export function checkEnding(clauses: Clause[], isStatement: boolean, faults: Faults): void {
  const last = clauses[clauses.length - 1];
  const what = isStatement ? 'the statement' : 'the subquery';
  const advice = isStatement ? '. Is a semicolon misplaced?' : '';
  if (!CLAUSE_FACTS[last.kind].mayBeLast) {
    faults.fail(`${what} ends here, with neither a write nor a RETURN${advice}`, last.at);
  }
  const isAlone = isStatement && clauses.length === 1;
  if (last.kind === 'callProcedure' && !yieldsNothing(last) && !isAlone) {
    faults.reject(`${what} cannot end with a YIELD. Add a RETURN, such as RETURN count(*)`, last);
  }
  if (last.kind === 'callSubquery' && (returnsRows(last.query) || last.batching?.status !== undefined)) {
    faults.reject(`${what} cannot end with a CALL that returns rows. Add a RETURN after it`, last);
  }
}

export function checkForeachBody(body: Clause[], faults: Faults): void {
  const stray = body.find((clause) => !isUpdate(clause));
  if (stray) faults.reject('FOREACH can only hold clauses that write. Use UNWIND, or a CALL subquery', stray);
}

/** For a whole statement. */
export function checkBatches(query: Query, faults: Faults): void {
  if (batchingsIn(query).length === 0) return;
  const { branches } = query;
  for (const branch of branches) {
    let hasWritten = false;
    for (const clause of branch) {
      const isBatched = clause.kind === 'callSubquery' && clause.batching !== undefined;
      if (batchingsIn(clause).length > (isBatched ? 1 : 0)) {
        faults.reject('IN TRANSACTIONS cannot stand inside another subquery', clause);
      }
      if (isBatched && branches.length > 1) faults.reject('IN TRANSACTIONS cannot stand in a UNION', clause);
      if (isBatched && hasWritten) {
        faults.fail('IN TRANSACTIONS cannot follow a write in the same statement', clause.at);
      }
      if (!isBatched) hasWritten ||= descendants(clause).some(surelyWrites);
    }
  }
}
