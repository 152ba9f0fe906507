// What graphmig knows about a procedure. To add one, write a file in apoc/ and give it a line in models.ts.
import type { Snippet } from '../../base/source';
import type { Clause, ClauseOf, Yield } from '../cypher/ast';

export type ProcedureCall = ClauseOf<'callProcedure'>;

export interface Surroundings {
  /** The statement that holds the call. */
  source: Snippet;
  /** The clauses that follow the call. */
  later: Clause[];
}

export interface ProcedureModel {
  /** In any case. `a.b.*` stands for every procedure directly in `a.b`. */
  names: string[];
  /** A statement whose call expands, which the tests check. */
  example: string;
  /** The clauses yield nothing, so they serve only if the rest of the statement can be left out. */
  endsStatement?: boolean;
  /** The clauses that the call amounts to. Undefined if they might miss something, which makes the migration unknown. */
  expand(call: ProcedureCall, surroundings: Surroundings): Clause[] | undefined;
}

/** The columns that a call names. */
export const yieldsOf = ({ yields }: ProcedureCall): Yield[] => (yields === '*' ? [] : yields);
