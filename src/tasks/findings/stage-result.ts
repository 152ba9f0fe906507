// What verifying one migration takes, and what it gives.
import type { Project, Warning } from '../../language/model/migration';
import type { SmtSolver } from '../../prover/solver/questions';
import type { Timings } from '../../prover/stopwatch';
import type { Draft } from './findings';

/** Plain data, so that it can be cached. */
export interface StageResult {
  findings: Draft[];
  warnings: Warning[];
  /** The names of the rules and constraints that its proofs rest on. */
  assumed: string[];
  /** Whether another run would give the same. */
  isRepeatable: boolean;
  timings?: Timings;
}

export interface Tools {
  project: Project;
  solver: SmtSolver;
  /** For each rule. */
  seconds: number;
  wantsFixes: boolean;
}
