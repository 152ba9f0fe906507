// What the plan commands answer. This is also their JSON, so fields are only ever added.
import type { DatabaseData, GraphData, Json, Offenders } from '../../../language/model/graph-data';

export interface PlannedStep {
  action: string;
  /** As a plan file has them. In a trace, a node is `{ node: id }`. */
  args: Record<string, Json>;
  /** The call on one line, with values as Cypher. */
  text: string;
}

export interface PlanResult {
  formatVersion: 1;
  verdict: 'found' | 'none' | 'reachable' | 'unreachable' | 'certified' | 'refuted' | 'unknown';
  plan?: PlannedStep[];
  /** `none` and `unreachable` hold within these. */
  bounds?: { maxSteps: number; maxNew?: number };
  /** No plan of up to this many steps exists. */
  ruledOut?: number;
  /** With a plan that was searched for: whether all shorter ones are ruled out. */
  isShortest?: boolean;
  /** Set if the verdict holds for plans of every length. */
  anyLength?: true;
  /** Why it is unknown, what fails, or what limits the answer. */
  message?: string;
  /** The database from which the goal is reached, or on which the plan fails. */
  counterexample?: DatabaseData;
  /** That database after each step. */
  trace?: GraphData[];
  /** The plans that were run or put to the solver. */
  tried?: number;
  /** How much of a live database was read. */
  read?: { nodes: number; relationships: number };
  /** The files that were written. */
  saved?: string[];
}

export interface ReplayedStep extends PlannedStep {
  /** Neo4j's counters that are not zero, such as `relationshipsCreated`. */
  changes: Record<string, number>;
}

export interface PlanReplayResult {
  formatVersion: 1;
  /** Only `committed` has written anything. */
  verdict: 'passed' | 'committed' | 'failed';
  /** Those that ran. */
  steps: ReplayedStep[];
  /** `step` counts from 1, and is absent for `given` and `goal`. */
  failure?: { step?: number; rule?: string; message: string; offenders: Offenders };
}
