// What the commands about the rules themselves answer. This is also their JSON, so fields are only ever added.
import type { Location } from '../../../base/errors';
import type { DatabaseData, GraphData } from '../../../language/model/graph-data';

export interface GoalResult {
  name: string;
  text: string;
  verdict: 'entailed' | 'refuted' | 'unknown';
  /** Why it is unknown. */
  message?: string;
  /** A graph that keeps the rules and `given`, and not the goal. With a migration, `after` is what that makes of it. */
  counterexample?: DatabaseData & { after?: GraphData };
  location: Location;
}

export interface EntailsResult {
  formatVersion: 1;
  verdict: GoalResult['verdict'];
  goals: GoalResult[];
  /** That of the first goal that is refuted. */
  counterexample?: GoalResult['counterexample'];
  /** Set if no graph fits the rules and `given`, or Neo4j refuses the migration on each, so that anything follows. */
  isVacuous?: true;
}

export interface SchemaFinding {
  /** `impossible-type` and `redundant` do not change the verdict. */
  kind: 'contradiction' | 'impossible-label' | 'impossible-type' | 'redundant' | 'unknown';
  /** The label, the type or the rule that it is about. */
  subject?: string;
  /** The rules that cause it. None of them can be left out, as far as graphmig can prove. */
  rules: { name: string; location: Location }[];
  message: string;
}

export interface SchemaCheckResult {
  formatVersion: 1;
  verdict: 'consistent' | 'inconsistent' | 'unknown';
  /** How many were checked. */
  rules: number;
  findings: SchemaFinding[];
  /** If asked for: a graph that keeps every rule, with as many of the labels and types as go together. */
  example?: DatabaseData;
}
