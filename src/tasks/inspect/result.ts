// What the commands about one graph answer. This is also their JSON, so fields are only ever added.
import type { Location } from '../../base/errors';
import type { Offenders } from '../../language/model/graph-data';

export interface RuleResult {
  name: string;
  text: string;
  verdict: 'holds' | 'violated' | 'unknown';
  /** How many matches break it. */
  count: number;
  offenders: Offenders;
  /** Why it is unknown. */
  message?: string;
  location: Location;
}

export interface CheckResult {
  formatVersion: 1;
  verdict: RuleResult['verdict'];
  rules: RuleResult[];
  /** The invariants that `since` or `until` put out of force on this graph. */
  notInForce: string[];
}

export interface PreflightFinding extends Location {
  /** `requires` is a rule of the migration that the graph does not meet. */
  kind: 'violation' | 'abort' | 'requires' | 'unsupported';
  rule?: string;
  message: string;
  offenders: Offenders;
}

export interface PreflightMigration {
  file: string;
  version: string;
  name?: string;
  verdict: 'safe' | 'unsafe' | 'unknown';
  findings: PreflightFinding[];
  /** Set if it was run and rolled back. */
  rehearsed?: true;
}

export interface PreflightResult {
  formatVersion: 1;
  verdict: PreflightMigration['verdict'];
  /** The pending ones. Those after an unsafe one are unknown, since they would not run. */
  migrations: PreflightMigration[];
  /** How the live schema differs from the files. */
  drift: string[];
}

export interface PrintedQuery {
  file: string;
  rule: string;
  /** Each finds what is at fault. */
  queries: string[];
  /** Set if they may find more than that, or if there are none: what has no exact form. */
  inexact?: string;
}
