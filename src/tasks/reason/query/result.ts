// What `query` answers. This is also its JSON, so fields are only ever added.
import type { Json } from '../../../language/model/graph-data';

export interface Tractability {
  /** Over a dense order: 'tractable' takes polynomial time, and for 'hard' some rules make the question coNP-complete. */
  class: 'tractable' | 'hard' | 'not-covered';
  because: string;
}

export interface WhyNot {
  /** 'refuted' comes with a completion that lacks the row. */
  verdict: 'certain' | 'refuted' | 'unknown';
  row: Json[];
  /** Each node or relationship that the completion adds or adds to, as a pattern. */
  additions?: string[];
}

export interface QueryResult {
  formatVersion: 1;
  /** Under 'partial' the rows are certain too, but there may be more. */
  verdict: 'complete' | 'partial' | 'inconsistent';
  columns: string[];
  rows: Json[][];
  /** Why it is partial. */
  message?: string;
  /** Rules that no completion keeps together, and stored nodes at which they conflict. */
  conflict?: { rules: string[]; nodes: string[] };
  /** Rules that were not, or not fully, used to derive rows. Completions are checked against them. */
  unusedRules: { name: string; why: string }[];
  comparisons: Tractability;
  whyNot?: WhyNot;
  solverCalls: number;
}
