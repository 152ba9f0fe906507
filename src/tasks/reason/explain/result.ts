// What `explain` answers. This is also its JSON, so fields are only ever added.
import type { FragmentName } from '../../../language/dl/fragment';
import type { Tractability } from '../query/result';

/** A formula or an update, in description logic if it has such a form. */
export interface Logic {
  notation: 'dl' | 'first-order';
  text: string;
}

export type ActionStep = { line: number } & (
  | { kind: 'updates'; updates: Logic[] }
  | { kind: 'if'; conditions: Logic[]; then: ActionStep[]; else: ActionStep[] }
  | { kind: 'other'; description: string }
);

export interface Precondition extends Logic {
  /** A 'doubt' marks the databases on which graphmig has no model of the migration. */
  kind: 'violation' | 'abort' | 'doubt';
  rule: string;
  /** SMT-LIB that is unsatisfiable if the constraints imply this part. Present if it was asked for. */
  smt?: string;
}

export interface ExplainResult {
  formatVersion: 1;
  file: string;
  version: string;
  constraints: (Logic & { name: string })[];
  action: ActionStep[];
  /** The migration is safe on exactly the databases that satisfy all of these, for every value of what is `unknown`. */
  precondition: Precondition[];
  /** The rules that the migration does not touch, and so are their own precondition. */
  untouched: string[];
  /** What the names in first-order texts stand for. */
  definitions: string[];
  fragment: { name: FragmentName; because?: string; guarantee: string };
  /** Set if the file is one query that `query` takes. */
  comparisons?: Tractability;
}
