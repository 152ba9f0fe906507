import type { Inquiry, Patience, Result } from './inquiry';

/** One way to decide an obligation. It may only say what it has proved, or what the interpreter has run. */
export interface Strategy {
  /** As `--stats` shows it. */
  name: string;
  /** It is left out for whoever has less patience. */
  needs?: Patience;
  asksSolver?: boolean;
  /** It has work of its own, which grows with the migration. So it is tried even when the obligation has none left. */
  isLinear?: boolean;
  appliesTo?(inquiry: Inquiry): boolean;
  /** Undefined passes the obligation on to the next strategy. */
  decide(inquiry: Inquiry): Result | undefined | Promise<Result | undefined>;
}
