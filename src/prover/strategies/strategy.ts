// What a strategy is. To add one, give it a file in this folder and a place in the list in index.ts.
import type { Patience } from '../inquiry/decision';
import type { Inquiry } from '../inquiry/inquiry';
import type { Proof } from '../problem/attempt';
import type { Window } from '../problem/problem';
import type { Witness } from '../trial/trial';

export type StrategyResult =
  /** With the window that the proof was made in. It may need fewer conditions than it has. */
  | { kind: 'proved'; proof: Proof; window: Window }
  | { kind: 'refuted'; witness: Witness }
  /** No later strategy can do better, so the obligation stays open. */
  | { kind: 'hopeless' };

/** One way to decide an obligation. It may only say what it has proved, or what the interpreter has run. */
export interface Strategy {
  /** As `--stats` shows it. */
  name: string;
  /** It is left out for whoever has less patience. */
  needs?: Patience;
  /** From the first of these on, a goal without an exact model gets less work. */
  asksSolver?: boolean;
  /** It has work of its own, which grows with the migration. So it is tried even when the obligation has none left. */
  isLinear?: boolean;
  /** Where it does not, `--stats` does not count it as tried. */
  appliesTo?(inquiry: Inquiry): boolean;
  /** Undefined passes the obligation on to the next strategy. */
  decide(inquiry: Inquiry): StrategyResult | undefined | Promise<StrategyResult | undefined>;
}

/** Passes the obligation on if there is no proof. */
export const provedIn = (window: Window, proof: Proof | undefined): StrategyResult | undefined =>
  proof && { kind: 'proved', proof, window };

/** Passes the obligation on if there is no witness. */
export const refutedBy = (witness: Witness | undefined): StrategyResult | undefined =>
  witness && { kind: 'refuted', witness };
