// A project as the rest of graphmig sees it, whatever files it came from.
import type { InputError, Location } from '../../base/errors';
import type { Snippet } from '../../base/source';
import type { ClauseOf, Statement } from '../cypher/ast';
import type { DlAction, DlFormula } from '../dl/ast';
import type { CypherType } from '../values/types';
import type { Schema } from './schema';

export interface Endpoints {
  type: string;
  from: string[];
  to: string[];
  /** Whether these labels are enough. They are not for `:A|B` or `:!A`. */
  areEnough: boolean;
}

/** What a `disjoint` or `endpoints` rule says, in a form that needs no proof to use. */
export interface Typing {
  disjoint?: ReadonlySet<string>;
  endpoints?: Endpoints;
}

export type RuleBody =
  /** Holds when `match`, parsed from `source`, finds a row exactly if `mustMatch`. */
  | ({ kind: 'pattern'; source: Snippet; match: ClauseOf<'match'>; mustMatch: boolean } & Typing)
  | { kind: 'dl'; source: Snippet; formula: DlFormula };

export interface Rule {
  name: string;
  body: RuleBody;
  /** The rule on one line, as its author wrote it. */
  text: string;
  /** Its keys in a YAML file, if it came from one. */
  written?: Record<string, string | string[]>;
  /** Says that it is broken. */
  complaint: string;
  /** It is a precondition that the runner tests only before the first migration of a run. */
  isAskedAtStart?: boolean;
  location: Location;
}

export interface Invariant extends Rule {
  /** The version that must establish the rule. */
  since?: string;
  /** The version that is free to break it. */
  until?: string;
}

export type Step =
  /** Steps between one :begin and its :commit have the same `transaction`. `settings` are the :param that it uses, as Cypher. */
  | {
      kind: 'cypher';
      source: Snippet;
      statement: Statement;
      transaction?: object;
      settings?: ReadonlyMap<string, string>;
      /** The text that goes into checksums and fingerprints, if not that of `source`. */
      recordedAs?: string;
      /** It has no model, but does no more than run the steps before it again. */
      onlyRepeats?: boolean;
      /** Why the project's server will not compile it, though another would. */
      refusal?: string;
      /** It uses syntax that Neo4j 5 no longer has. */
      hasOldSyntax?: boolean;
    }
  | { kind: 'dl'; source: Snippet; action: DlAction }
  | { kind: 'if'; source: Snippet; conditions: Rule[]; then: Step[]; otherwise: Step[] };

export type ParameterType = CypherType | 'NODE';

export interface Warning {
  kind: string;
  message: string;
  location: Location;
}

export interface RunnerFault {
  /** What the runner does, and what to write instead. */
  reason: string;
  at: Location;
}

export interface Migration {
  /** As shown to the user. */
  file: string;
  /** The same from any working directory: its path in the project, and its name if it has one. */
  id: string;
  version: string;
  format: 'cypher' | 'yaml';
  description?: string;
  parameters: Map<string, ParameterType>;
  requires: Rule[];
  ensures: Rule[];
  steps: Step[];
  /** Tells it from the others in its file. */
  name?: string;
  /** Set if its runner leaves no choice. */
  transaction?: TransactionMode;
  line?: number;
  /** Its version is that of a neighbour. */
  isUnversioned?: boolean;
  isRepeatable?: boolean;
  /** Its runner skips it on some databases. */
  mayBeSkipped?: boolean;
  /** Its runner fails on it, or sends something other than what was written, whatever the data. */
  runnerFault?: RunnerFault;
  /** Something of the runner's that has no model, and may stop it. */
  runnerDoubt?: { what: string; at: Location };
  /** It stands for a later run of a repeatable migration. */
  isRerun?: boolean;
  rollback?: Migration;
  /** Those found while reading it. */
  warnings: Warning[];
}

export type TransactionMode = 'per-migration' | 'per-statement';

export type ServerFacts = { version: string; edition: 'community' | 'enterprise' };

export interface Project {
  /** In force before the first migration. */
  schema: Schema;
  invariants: Invariant[];
  /** In the order they run. */
  migrations: Migration[];
  /** The migration that the user pointed at, if it was a single file. */
  selected?: Migration;
  /** Files among the migrations that were not read as one. */
  leftOut: { file: string; reason: string }[];
  /** The runner whose conventions the migrations were read by. */
  runner?: string;
  /** What was assumed about it and its settings. */
  runnerAssumptions?: string[];
  /** What could not be read. Each stands in its migration as a step that has no model. */
  errors: InputError[];
  /** The text of each file that was read. */
  sources: Map<string, string>;
  transaction?: TransactionMode;
  timeoutSeconds?: number;
  serverVersion: string;
  /** The key by which a name stands for a node of a concrete graph. */
  nameKey: string;
  connection: { uri?: string; database?: string; username?: string };
  /** Absolute paths: the project's folder, what the files in results are relative to, and the folder of migrations. */
  root: string;
  cwd: string;
  folder?: string;
  /** Those of its files that exist or that the config names. */
  paths: { schema?: string; invariants?: string };
  /** The findings that do not fail a run. */
  acceptances: Acceptance[];
  /** Where the baseline is, or would be. */
  baselinePath: string;
  /** What another thread needs to read the same project, and how long that took. Absent if it cannot. */
  origin?: { path: string; options: object; milliseconds: number };
  /** Reads the project again, with some options changed. */
  reload(options?: {
    baseline?: false;
    server?: ServerFacts;
    readFile?(this: void, path: string): Buffer;
  }): Promise<Project>;
  /** Reads a migration again, with other texts for its file or its sidecar. Undefined if they cannot be read. */
  revise(migration: Migration, texts: ReadonlyMap<string, string>): Promise<Migration | undefined>;
}

export interface Acceptance {
  by: 'baseline' | 'config' | 'comment';
  /** An id, a file name or a version. */
  migration: string;
  /** The finding's rule, or its kind if it has none. */
  rule: string;
  fingerprint?: string;
  reason?: string;
  location: Location;
}

export const recordedTextOf = (step: Step): string =>
  (step.kind === 'cypher' ? step.recordedAs : undefined) ?? step.source.text;

export type LeafStep = Step & { kind: 'cypher' | 'dl' };

/** The steps, with those of both branches in place of each `if`. */
export function leafSteps(steps: Step[]): LeafStep[] {
  return steps.flatMap((step) => (step.kind === 'if' ? leafSteps([...step.then, ...step.otherwise]) : [step]));
}

/** The conditions of each `if`, however deep. */
export function conditionsIn(steps: Step[]): Rule[] {
  return steps.flatMap((step) =>
    step.kind === 'if' ? [...step.conditions, ...conditionsIn(step.then), ...conditionsIn(step.otherwise)] : [],
  );
}

/** The syntax tree of a rule or a step. */
export function treeOf(part: RuleBody | LeafStep): object {
  switch (part.kind) {
    case 'pattern':
      return part.match;
    case 'cypher':
      return part.statement;
    case 'dl':
      return 'formula' in part ? part.formula : part.action;
  }
}
