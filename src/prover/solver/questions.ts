// The seam between graphmig and an SMT solver.

export interface Request {
  /** SMT-LIB declarations and assertions. */
  text: string;
  timeoutMs: number;
  /** A limit in Z3's own units of work, which unlike time gives the same answer on every machine. */
  effort?: number;
  /** Boolean constants that are assumed true; a proof lists those that it needs. */
  tracked: string[];
  wantsModel: boolean;
  /** Instantiate quantifiers from candidate models alone, which avoids the loops that matching patterns can fall into. */
  avoidsMatching?: boolean;
  /** Told how long the question waited for the solver to start, or behind others. */
  onWait?(milliseconds: number): void;
}

export type Answer = {
  /** The effort that it took, which is the same each time that the question is asked. */
  effort?: number;
} & (
  | { status: 'unsat'; core: string[] }
  | { status: 'sat'; model: string }
  | { status: 'unknown' | 'failed'; reason: string }
);

/** Z3 stands behind this, or something that watches or records its questions. */
export interface SmtSolver {
  check(request: Request): Promise<Answer>;
}
