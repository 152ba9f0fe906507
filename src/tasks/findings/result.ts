// What `verify` answers. This is also its JSON, so fields are only ever added.
import type { Location } from '../../base/errors';
import type { DatabaseData, GraphData, NodeData } from '../../language/model/graph-data';
import type { SolverCall, StrategyStats } from '../../prover/stopwatch';

export type Verdict = 'safe' | 'conditional' | 'unknown' | 'unsafe';

/** The database before the migration. */
export interface Counterexample extends DatabaseData {
  /** Set if a procedure hides an error, so that the migration seems to succeed. */
  hiddenError?: true;
  /** The nodes that the rule or the abort is about. */
  offenders: string[];
  /** The database after the migration, or at the moment when Neo4j refuses it. */
  after: GraphData;
  /** Set if the failure needs rows or clauses to run in a particular order, which Neo4j is free to choose. */
  order?: string;
}

export const FINDING_VERDICTS = {
  violation: 'unsafe',
  abort: 'unsafe',
  'existing-data': 'conditional',
  'key-taken': 'conditional',
  'label-overlap': 'conditional',
  'name-in-use': 'conditional',
  'prior-schema': 'conditional',
  unsupported: 'unknown',
  timeout: 'unknown',
} as const satisfies Record<string, Verdict>;

export type FindingKind = keyof typeof FINDING_VERDICTS;

/** Lines of the user's file. The marked part runs from the finding's column on the first to `endColumn` on the last. */
export interface Excerpt {
  lines: string[];
  endColumn: number;
}

export interface Finding extends Location {
  kind: FindingKind;
  /** The rule, constraint or abort. Absent when a statement has no model at all. */
  rule?: string;
  message: string;
  /** Set if the input is wrong, as a statement that no version of Neo4j compiles is. It is among the `errors` too. */
  isInvalid?: true;
  excerpt: Excerpt;
  ruleLocation?: Location;
  counterexample?: Counterexample;
  /** For a conditional finding: a read-only query that returns no rows if the assumption is true. */
  query?: string;
  /** Set if it is the other way round: the query returns a row if the assumption is true. SHOW allows nothing else. */
  expectsRow?: true;
  /** Stays the same until the migration is edited, comments and layout aside. */
  fingerprint: string;
  /** Set if it does not fail the run. */
  accepted?: { by: 'baseline' | 'config' | 'comment'; reason?: string };
  fix?: Fix;
  /** For a conditional finding: what a live database says, and its nodes that are at fault. */
  settled?: { verdict: 'safe' | 'unsafe' | 'unknown'; offenders: NodeData[][] };
  /** `confirmed`, or why the counterexample was not seen to fail on Neo4j. */
  replay?: string;
}

/** An edit after which the whole migration is proved safe, and still changes some database. */
export interface Fix {
  summary: string;
  /** The rows that it now leaves alone, or the databases that it now refuses. */
  skips?: string;
  /** A unified diff, with paths as in the findings. */
  diff: string;
}

export interface WarningResult extends Location {
  kind: string;
  message: string;
}

export type ErrorResult = { message: string } & Partial<Location>;

export interface MigrationResult {
  file: string;
  version: string;
  /** Tells it from the others in its file, as the id of a change set does. */
  name?: string;
  verdict: Verdict;
  warnings: WarningResult[];
  findings: Finding[];
  /** The rules that its proofs assume, though an earlier migration is accepted to break them. */
  leansOn?: { rule: string; brokenBy: string }[];
}

/** Where the time went. Each list has the slowest first. */
export interface Stats {
  /** Without reading the project. */
  milliseconds: number;
  threads: number;
  /** How many migrations the cache answered. */
  cached: number;
  migrations: { file: string; name?: string; milliseconds: number; solverCalls: number }[];
  strategies: StrategyStats[];
  solverCalls: (SolverCall & { file: string; name?: string })[];
}

export interface VerifyResult {
  formatVersion: 1;
  verdict: Verdict;
  /** The verdict of the findings that are not accepted, which decides the exit code. */
  gate: Verdict;
  migrations: MigrationResult[];
  /** How many migrations `since`, `gitBase` or `shard` left unchecked. */
  unchecked: number;
  /** How a live schema differs from the files. */
  drift?: string[];
  /** Acceptances that match no finding. */
  stale: ({ message: string } & Location)[];
  /** Files among the migrations that were not read as one. */
  leftOut: { file: string; reason: string }[];
  /** The runner whose conventions the migrations were read by. */
  runner?: string;
  /** What was assumed about it and its settings. */
  runnerAssumptions?: string[];
  /** The first of `errors`, if there is one. The exit code is then 2. */
  error?: ErrorResult;
  /** What could not be read. Each makes its migration unknown. */
  errors: ErrorResult[];
  /** What every proof takes for granted. */
  assumptions: string[];
  /** Only when asked for, since it differs from run to run. */
  stats?: Stats;
}

export const STANDING_ASSUMPTIONS = [
  'No other writer or trigger runs during a migration, and batches that run in parallel do not deadlock.',
  'The rows that apoc.periodic.iterate reads are those that the graph gave before its first batch.',
  'Each stored value, parameter and result of a function without a model has the type that its use suggests.',
  'No expression meets an overflow, a division by zero, an unreadable date, NaN or -0.0.',
  'A change set that repeats comes to an end.',
  'No key is too long for its index.',
  'An index lookup of a number, such as 1, does not find it stored in the other form, as 1.0.',
  'Generated UUIDs are fresh, alone or joined to a fixed text.',
];

const SEVERITY: Verdict[] = ['safe', 'conditional', 'unknown', 'unsafe'];

export const worstOf = (verdicts: Verdict[]): Verdict => SEVERITY.findLast((each) => verdicts.includes(each)) ?? 'safe';

export const verdictOf = ({ kind, settled }: Finding): Verdict => settled?.verdict ?? FINDING_VERDICTS[kind];

export function verdictsOf(migrations: MigrationResult[]): Pick<VerifyResult, 'verdict' | 'gate'> {
  const findings = migrations.flatMap((each) => each.findings);
  return {
    verdict: worstOf(findings.map(verdictOf)),
    gate: worstOf(findings.filter(({ accepted }) => !accepted).map(verdictOf)),
  };
}
