type ActionStep = { line: number } & (
  | { kind: 'updates'; updates: Logic[] }
  | { kind: 'if'; conditions: Logic[]; then: ActionStep[]; else: ActionStep[] }
  | { kind: 'other'; description: string }
);
type Answer =
  | { status: 'unsat'; core: string[] }
  | { status: 'sat'; model: string }
  | { status: 'unknown' | 'failed'; reason: string };
interface AppliedMigration {
  file: string;
  version: string;
  name?: string;
  state: 'applied' | 'ready' | 'refused' | 'failed' | 'waiting';
  verdict: Verdict;
  clearedBy?: 'proof' | 'assumptions' | 'preflight' | 'allow' | 'earlier run';
  findings: PreflightFinding[];
  message?: string;
}
interface ApplyOptions
  extends Omit<PreflightOptions, 'graph'>, Pick<VerifyOptions, 'timeoutSeconds' | 'cacheDir' | 'onProgress'> {
  dryRun?: boolean;
  allow?: string[];
  adopt?: boolean;
  breakLock?: boolean;
  onApplied?(this: void, migration: AppliedMigration): void;
}
interface ApplyResult {
  formatVersion: 1;
  verdict: 'applied' | 'ready' | 'unsafe' | 'unknown' | 'failed';
  migrations: AppliedMigration[];
  drift: string[];
}
type BaselineOptions = Omit<VerifyOptions, 'since' | 'gitBase' | 'shard'> &
  Omit<LoadOptions, 'baseline'> & { baseline?: string };
interface BaselineResult {
  formatVersion: 1;
  file: string;
  findings: { migration: string; kind: string; rule: string; fingerprint: string }[];
}
interface Bounds {
  maxSteps: number;
  maxNew: number;
}
type CheckOptions = LoadOptions & ConnectionOptions & Pick<PositionOptions, 'since'>;
interface CheckResult {
  formatVersion: 1;
  verdict: RuleResult['verdict'];
  rules: RuleResult[];
  notInForce: string[];
}
interface CompileOptions extends LoadOptions, ParameterOptions {
  output?: string;
}
interface CompileResult {
  formatVersion: 1;
  files: { name: string; from: string; text: string }[];
  written: string[];
}
interface Condition {
  query: Snippet;
  expected: string;
}
interface ConnectionOptions {
  uri?: string;
  database?: string;
  username?: string;
  password?: string;
  queryTimeoutSeconds?: number;
  signal?: AbortSignal;
  onQuery?(this: void, text: string): void;
}
interface Counterexample extends DatabaseData {
  hiddenError?: true;
  offenders: string[];
  after: GraphData;
  order?: string;
}
declare const DEFAULT_LEAST_SUPPORT = 10;
declare const DEFAULT_MAX_NEW = 3;
declare const DEFAULT_MAX_STEPS = 6;
declare const DEFAULT_PLAN_SECONDS = 60;
declare const DEFAULT_QUERY_SECONDS = 120;
declare const DEFAULT_TIMEOUT_SECONDS = 20;
interface DatabaseData extends GraphData {
  params: Record<string, Json>;
  paramLiterals: Record<string, string>;
  names: Record<string, string>;
  csv?: Record<string, Json>;
  cypher: string;
}
declare const EXIT_ERROR = 2;
interface EntailsOptions extends ReasoningOptions, Pick<HistoryOptions, 'transaction'> {
  after?: string;
  given?: string[];
}
interface EntailsResult {
  formatVersion: 1;
  verdict: GoalResult['verdict'];
  goals: GoalResult[];
  counterexample?: GoalResult['counterexample'];
  isVacuous?: true;
}
type ErrorResult = { message: string } & Partial<Location>;
interface Excerpt {
  lines: string[];
  endColumn: number;
}
interface ExplainOptions extends HistoryOptions {
  smt?: boolean;
}
interface ExplainResult {
  formatVersion: 1;
  file: string;
  version: string;
  constraints: (Logic & { name: string })[];
  action: ActionStep[];
  precondition: Precondition[];
  untouched: string[];
  definitions: string[];
  fragment: { name: FragmentName; because?: string; guarantee: string };
  comparisons?: Tractability;
}
declare const FORMATS: Format[];
interface Files {
  root: string;
  target?: string;
  placeholders: ReadonlyMap<string, string>;
  server: { version: string; edition: 'community' | 'enterprise' };
  list(folder?: string): string[];
  read(path: string): Snippet;
  readYaml(path: string): Promise<YamlValue>;
  shown(path: string): string;
  byVersion(paths: string[]): History;
}
interface Finding extends Location {
  kind: FindingKind;
  rule?: string;
  message: string;
  excerpt: Excerpt;
  ruleLocation?: Location;
  counterexample?: Counterexample;
  query?: string;
  fingerprint: string;
  accepted?: { by: 'baseline' | 'config' | 'comment'; reason?: string };
  fix?: Fix;
  settled?: { verdict: 'safe' | 'unsafe' | 'unknown'; offenders: NodeData[][] };
  replay?: string;
}
type FindingKind = 'violation' | 'abort' | 'existing-data' | 'key-taken' | 'label-overlap' | 'unsupported' | 'timeout';
interface Fix {
  summary: string;
  skips?: string;
  diff: string;
}
type Format = 'text' | 'json' | 'sarif' | 'junit' | 'github' | 'gitlab' | 'markdown' | 'html';
type FragmentName = 'DL-Lite' | 'ALCHOIbr' | 'ALCHOIQbr' | 'ZOI' | 'beyond';
interface GoalResult {
  name: string;
  text: string;
  verdict: 'entailed' | 'refuted' | 'unknown';
  message?: string;
  counterexample?: DatabaseData & { after?: GraphData };
  location: Location;
}
interface GraphData {
  nodes: NodeData[];
  relationships: RelationshipData[];
}
interface History {
  migrations: MigrationSource[];
  leftOut: { file: string; reason: string }[];
}
interface HistoryOptions {
  transaction?: TransactionMode;
  fromEmpty?: boolean;
}
interface InferResult extends WrittenResult {
  rules: Proposal[];
  nearMisses: (Proposal & { offenders: Offenders })[];
}
interface InitResult {
  formatVersion: 1;
  migrations: string;
  count: number;
  runner?: string;
  others: string[];
  written: string[];
  kept: string[];
}
declare class InputError extends Error {
  readonly reason: string;
  readonly location?: Location | undefined;
  readonly name = 'InputError';
  constructor(reason: string, location?: Location | undefined);
}
type Json = null | boolean | number | string | Json[] | { [key: string]: Json };
type LiveVerifyOptions = VerifyOptions & Omit<PreflightOptions, 'graph' | 'rehearse'>;
interface LoadOptions {
  invariants?: string;
  schema?: string;
  runner?: string;
  rollbacks?: boolean;
  cwd?: string;
  baseline?: string | false;
  graph?: string;
  mayBeEmpty?: boolean;
  readFile?(this: void, path: string): Buffer;
}
interface Location {
  file: string;
  line: number;
  column: number;
}
interface Logic {
  notation: 'dl' | 'first-order';
  text: string;
}
interface MigrationResult {
  file: string;
  version: string;
  name?: string;
  verdict: Verdict;
  warnings: WarningResult[];
  findings: Finding[];
  leansOn?: { rule: string; brokenBy: string }[];
}
interface MigrationSource {
  path: string;
  version: string;
  name?: string;
  line?: number;
  isUnversioned?: boolean;
  steps?: StepSource[];
  transaction?: TransactionMode;
  conditions?: Condition[];
  mayBeSkipped?: boolean;
  isRepeatable?: boolean;
  rollback?: MigrationSource;
  warnings?: Warning[];
}
interface NodeData {
  id: string;
  labels: string[];
  properties: Record<string, Json>;
  pattern: string;
}
type Offenders = NodeData[][];
interface ParameterOptions {
  params?: Record<string, string>;
}
interface PlanProofOptions extends TaskOptions, WatchOptions {
  keepRules?: boolean;
  solver?: Solver;
}
interface PlanReachOptions extends PlanProofOptions {
  maxSteps?: number;
}
interface PlanReplayOptions extends TaskOptions, ConnectionOptions, ParameterOptions {
  commit?: boolean;
}
interface PlanReplayResult {
  formatVersion: 1;
  verdict: 'passed' | 'committed' | 'failed';
  steps: ReplayedStep[];
  failure?: { step?: number; rule?: string; message: string; offenders: Offenders };
}
interface PlanResult {
  formatVersion: 1;
  verdict: 'found' | 'none' | 'reachable' | 'unreachable' | 'certified' | 'refuted' | 'unknown';
  plan?: PlannedStep[];
  bounds?: { maxSteps: number; maxNew?: number };
  ruledOut?: number;
  isShortest?: boolean;
  anyLength?: true;
  message?: string;
  counterexample?: DatabaseData;
  trace?: GraphData[];
  tried?: number;
  read?: { nodes: number; relationships: number };
  saved?: string[];
}
interface PlanSearchOptions
  extends TaskOptions, ConnectionOptions, ParameterOptions, WatchOptions, SaveOptions, Partial<Bounds> {}
interface PlanSynthesisOptions extends PlanProofOptions, SaveOptions, Partial<Bounds> {}
interface PlannedStep {
  action: string;
  args: Record<string, Json>;
  text: string;
}
interface PositionOptions extends HistoryOptions {
  since?: string;
  to?: string;
}
interface Precondition extends Logic {
  kind: 'violation' | 'abort' | 'doubt';
  rule: string;
  smt?: string;
}
interface PreflightFinding extends Location {
  kind: 'violation' | 'abort' | 'requires' | 'unsupported';
  rule?: string;
  message: string;
  offenders: Offenders;
}
interface PreflightMigration {
  file: string;
  version: string;
  name?: string;
  verdict: 'safe' | 'unsafe' | 'unknown';
  findings: PreflightFinding[];
  rehearsed?: true;
}
interface PreflightOptions extends LoadOptions, ConnectionOptions, PositionOptions, ParameterOptions {
  rehearse?: boolean | 'always';
  solver?: Solver;
}
interface PreflightResult {
  formatVersion: 1;
  verdict: PreflightMigration['verdict'];
  migrations: PreflightMigration[];
  drift: string[];
}
interface PrintedQuery {
  file: string;
  rule: string;
  queries: string[];
  inexact?: string;
}
interface ProgressOptions extends Pick<LoadOptions, 'cwd' | 'runner'> {
  after: string | string[];
  output?: string;
  force?: boolean;
}
interface ProgressResult {
  formatVersion: 1;
  given: { dl: string }[];
  text: string;
  file?: string;
}
interface Project {
  contents: 'internal';
}
interface Proposal {
  name: string;
  rule: Record<string, string | string[]>;
  support: number;
  exceptions: number;
}
interface QueryOptions extends ReasoningOptions, ConnectionOptions, ParameterOptions {
  whyNot?: string;
}
interface QueryResult {
  formatVersion: 1;
  verdict: 'complete' | 'partial' | 'inconsistent';
  columns: string[];
  rows: Json[][];
  message?: string;
  conflict?: { rules: string[]; nodes: string[] };
  unusedRules: { name: string; why: string }[];
  comparisons: Tractability;
  whyNot?: WhyNot;
  solverCalls: number;
}
declare const RUNNERS_HOOK = 'graphmig:runners';
interface ReasoningOptions extends TaskOptions {
  timeoutSeconds?: number;
  solver?: Solver;
}
declare abstract class Reference {
  abstract readonly typeName: 'NODE' | 'RELATIONSHIP' | 'PATH';
  abstract get identity(): string;
}
interface RelationshipData {
  type: string;
  start: string;
  end: string;
  properties: Record<string, Json>;
  pattern: string;
}
interface ReplayedStep extends PlannedStep {
  changes: Record<string, number>;
}
interface Request {
  text: string;
  timeoutMs: number;
  effort?: number;
  tracked: string[];
  wantsModel: boolean;
  avoidsMatching?: boolean;
  onWait?(milliseconds: number): void;
}
interface RuleResult {
  name: string;
  text: string;
  verdict: 'holds' | 'violated' | 'unknown';
  count: number;
  offenders: Offenders;
  message?: string;
  location: Location;
}
interface Runner {
  name: string;
  recognises(files: Files): boolean;
  read(files: Files): History | Promise<History>;
}
declare const STRUCTURED_TYPES: readonly [
  'DATE',
  'LOCAL TIME',
  'ZONED TIME',
  'LOCAL DATETIME',
  'ZONED DATETIME',
  'DURATION',
  'POINT',
];
interface SaveOptions {
  save?: string;
  saveMigration?: string;
  force?: boolean;
}
interface SchemaCheckOptions extends ReasoningOptions {
  example?: boolean;
  onProgress?(this: void, text: string): void;
}
interface SchemaCheckResult {
  formatVersion: 1;
  verdict: 'consistent' | 'inconsistent' | 'unknown';
  rules: number;
  findings: SchemaFinding[];
  example?: DatabaseData;
}
interface SchemaFinding {
  kind: 'contradiction' | 'impossible-label' | 'impossible-type' | 'redundant' | 'unknown';
  subject?: string;
  rules: { name: string; location: Location }[];
  message: string;
}
interface Selection {
  since?: string;
  gitBase?: string;
  shard?: { index: number; total: number };
}
interface Snippet {
  text: string;
  locate(offset: number): Location;
}
declare class Solver {
  get pid(): number | undefined;
  warmUp(): void;
  check(request: Request): Promise<Answer>;
  close(): void;
}
type State = 'applied' | 'pending' | 'partial' | 'edited';
interface StatusEntry {
  file: string;
  version: string;
  name?: string;
  state: State | 'missing';
  appliedAt?: string;
  note?: string;
}
interface StatusResult {
  formatVersion: 1;
  verdict: 'current' | 'pending' | 'attention';
  migrations: StatusEntry[];
  otherRunner?: string;
  lockedBy?: string;
  drift: string[];
}
type StepSource =
  { cypher: Snippet } | { unknown: string; at: Location } | { error: InputError } | { dropSchema: true; at: Location };
declare class Structured {
  readonly type: StructuredType;
  readonly text: string;
  readonly rank: number;
}
type StructuredType = (typeof STRUCTURED_TYPES)[number];
interface TaskOptions extends LoadOptions {
  project?: string;
  since?: string;
}
interface Token {
  kind: 'text' | 'comment' | 'semicolon';
  at: number;
  end: number;
}
interface Tractability {
  class: 'tractable' | 'hard' | 'not-covered';
  because: string;
}
type TransactionMode = 'per-migration' | 'per-statement';
type Value = null | boolean | bigint | number | string | Structured | Reference | Value[] | ValueMap;
type ValueMap = Map<string, Value>;
type Verdict = 'safe' | 'conditional' | 'unknown' | 'unsafe';
interface VerifyOptions extends HistoryOptions, Selection {
  timeoutSeconds?: number;
  solver?: Solver;
  fixes?: boolean;
  cacheDir?: string;
  onProgress?(this: void, done: number, total: number): void;
}
interface VerifyResult {
  formatVersion: 1;
  verdict: Verdict;
  gate: Verdict;
  migrations: MigrationResult[];
  unchecked: number;
  drift?: string[];
  stale: ({ message: string } & Location)[];
  leftOut: { file: string; reason: string }[];
  runner?: string;
  error?: ErrorResult;
  errors: ErrorResult[];
  assumptions: string[];
}
interface Warning {
  kind: string;
  message: string;
  location: Location;
}
interface WarningResult extends Location {
  kind: string;
  message: string;
}
interface WatchOptions {
  timeoutSeconds?: number;
  signal?: AbortSignal;
  onProgress?(this: void, text: string): void;
}
interface WhyNot {
  verdict: 'certain' | 'refuted' | 'unknown';
  row: Json[];
  additions?: string[];
}
interface WriteOptions extends Pick<LoadOptions, 'cwd'>, ConnectionOptions {
  output?: string;
  force?: boolean;
}
interface WrittenResult {
  formatVersion: 1;
  text: string;
  file?: string;
  note?: string;
}
declare class YamlValue {
  get location(): Location;
  fail(reason: string): never;
  get entries(): [string, YamlValue][];
  get(key: string): YamlValue | undefined;
  get items(): YamlValue[];
  get isScalar(): boolean;
  get isText(): boolean;
  get text(): string;
  get snippet(): Snippet;
  get line(): string;
  toJson(): unknown;
}
declare const appliedLine: (migration: AppliedMigration) => string;
declare function apply(path?: string, options?: ApplyOptions): Promise<ApplyResult>;
declare const certifyPlan: (file: string, options?: PlanProofOptions) => Promise<PlanResult>;
declare function check(path?: string, options?: CheckOptions): Promise<CheckResult>;
declare function checkSchema(path?: string, options?: SchemaCheckOptions): Promise<SchemaCheckResult>;
declare function coloured(report: string): string;
declare function compareVersions(a: string, b: string): number;
declare function compile(path?: string, options?: CompileOptions): Promise<CompileResult>;
declare function entails(file: string, options?: EntailsOptions): Promise<EntailsResult>;
declare const exitCodeFor: (
  verdict:
    | 'safe'
    | 'conditional'
    | 'holds'
    | 'applied'
    | 'ready'
    | 'current'
    | 'pending'
    | 'found'
    | 'unreachable'
    | 'certified'
    | 'passed'
    | 'committed'
    | 'entailed'
    | 'consistent'
    | 'complete'
    | 'inconsistent'
    | 'none'
    | 'reachable'
    | 'refuted'
    | 'unsafe'
    | 'violated'
    | 'failed'
    | 'attention'
    | 'unknown'
    | 'partial',
  strict?: boolean,
) => number;
declare function explain(path: string, options?: ExplainOptions & LoadOptions): Promise<ExplainResult>;
declare function explainProject(project: Project, options?: ExplainOptions): ExplainResult;
declare function formatApply({ verdict, migrations, drift }: ApplyResult): string;
declare function formatCheck({ verdict, rules, notInForce }: CheckResult): string;
declare function formatEntails({ verdict, goals, isVacuous }: EntailsResult): string;
declare function formatExplanation(result: ExplainResult): string;
declare function formatPlan(result: PlanResult): string;
declare function formatPlanReplay({ verdict, steps, failure }: PlanReplayResult): string;
declare function formatPreflight({ verdict, migrations, drift }: PreflightResult): string;
declare function formatQueries({ questions }: { questions: PrintedQuery[] }): string;
declare function formatQuery(result: QueryResult): string;
declare function formatReport(result: VerifyResult, format: Format, options?: { strict?: boolean }): Promise<string>;
declare function formatSchemaCheck({ verdict, rules, findings, example }: SchemaCheckResult): string;
declare function formatSmt({ precondition }: ExplainResult): string;
declare function formatStatus({ verdict, migrations, otherRunner, lockedBy, drift }: StatusResult): string;
declare function formatText(result: VerifyResult): string;
declare function inferRules(path?: string, options?: WriteOptions & { leastSupport?: number }): Promise<InferResult>;
declare function init(folder?: string, options?: { cwd?: string }): Promise<InitResult>;
declare function joinSnippets(parts: Snippet[]): Snippet;
declare function loadProject(path?: string, options?: LoadOptions): Promise<Project>;
declare function preflight(path?: string, options?: PreflightOptions): Promise<PreflightResult>;
declare function preflightQueries(
  path?: string,
  options?: PreflightOptions,
): Promise<{ formatVersion: 1; questions: PrintedQuery[] }>;
declare function printName(name: string): string;
declare function printValue(value: Value): string;
declare const printable: (text: string) => string;
declare function progress(file: string, options: ProgressOptions): Promise<ProgressResult>;
declare function pullSchema(path?: string, options?: WriteOptions): Promise<WrittenResult>;
declare function query(file: string, options?: QueryOptions): Promise<QueryResult>;
declare const reachGoal: (file: string, options?: PlanReachOptions) => Promise<PlanResult>;
declare const replayPlan: (file: string, options?: PlanReplayOptions) => Promise<PlanReplayResult>;
declare const searchPlan: (file: string, options?: PlanSearchOptions) => Promise<PlanResult>;
declare function sliceSnippet({ text, locate }: Snippet, start: number, end?: number): Snippet;
declare function status(
  path?: string,
  options?: LoadOptions & ConnectionOptions & PositionOptions,
): Promise<StatusResult>;
declare const synthesizePlan: (file: string, options?: PlanSynthesisOptions) => Promise<PlanResult>;
declare function tokensOf(text: string): Token[];
declare function verify(path?: string, options?: VerifyOptions & LoadOptions): Promise<VerifyResult>;
declare function verifyAndReplay(
  path?: string,
  options?: VerifyOptions & LoadOptions & ConnectionOptions,
): Promise<VerifyResult>;
declare function verifyLive(path?: string, options?: LiveVerifyOptions): Promise<VerifyResult>;
declare function verifyProject(project: Project, options?: VerifyOptions): Promise<VerifyResult>;
declare function watch(path?: string, options?: VerifyOptions & LoadOptions): AsyncGenerator<VerifyResult | InputError>;
declare function writeBaseline(path?: string, options?: BaselineOptions): Promise<BaselineResult>;
declare function writeWhole(path: string, text: string | Buffer): void;
/** No export of the package: what each command prints with --json. */
export interface CommandJson {
  apply: Promise<ApplyResult>;
  baseline: Promise<BaselineResult>;
  check: Promise<CheckResult>;
  compile: Promise<CompileResult>;
  entails: Promise<EntailsResult>;
  explain: Promise<ExplainResult>;
  init: Promise<InitResult>;
  'plan:certify': Promise<PlanResult>;
  'plan:reach': Promise<PlanResult>;
  'plan:replay': Promise<PlanReplayResult>;
  'plan:search': Promise<PlanResult>;
  'plan:synthesize': Promise<PlanResult>;
  preflight: Promise<object>;
  progress: Promise<ProgressResult>;
  query: Promise<QueryResult>;
  'schema:check': Promise<SchemaCheckResult>;
  'schema:infer': Promise<InferResult>;
  'schema:pull': Promise<WrittenResult>;
  status: Promise<StatusResult>;
  verify: Promise<VerifyResult | undefined>;
}
export {
  ActionStep,
  AppliedMigration,
  ApplyOptions,
  ApplyResult,
  BaselineOptions,
  BaselineResult,
  CheckOptions,
  CheckResult,
  CompileOptions,
  CompileResult,
  Condition,
  ConnectionOptions,
  Counterexample,
  DEFAULT_LEAST_SUPPORT,
  DEFAULT_MAX_NEW,
  DEFAULT_MAX_STEPS,
  DEFAULT_PLAN_SECONDS,
  DEFAULT_QUERY_SECONDS,
  DEFAULT_TIMEOUT_SECONDS,
  DatabaseData,
  EXIT_ERROR,
  EntailsOptions,
  EntailsResult,
  ErrorResult,
  Excerpt,
  ExplainOptions,
  ExplainResult,
  FORMATS,
  Files,
  Finding,
  FindingKind,
  Fix,
  Format,
  GoalResult,
  GraphData,
  History,
  HistoryOptions,
  InferResult,
  InitResult,
  InputError,
  Json,
  LiveVerifyOptions,
  LoadOptions,
  Location,
  Logic,
  MigrationResult,
  MigrationSource,
  NodeData,
  Offenders,
  PlanProofOptions,
  PlanReachOptions,
  PlanReplayOptions,
  PlanReplayResult,
  PlanResult,
  PlanSearchOptions,
  PlanSynthesisOptions,
  PlannedStep,
  Precondition,
  PreflightFinding,
  PreflightMigration,
  PreflightOptions,
  PreflightResult,
  PrintedQuery,
  ProgressOptions,
  ProgressResult,
  Project,
  QueryOptions,
  QueryResult,
  RUNNERS_HOOK,
  RelationshipData,
  ReplayedStep,
  RuleResult,
  Runner,
  SchemaCheckOptions,
  SchemaCheckResult,
  SchemaFinding,
  Snippet,
  Solver,
  StatusResult,
  StepSource,
  Tractability,
  TransactionMode,
  Verdict,
  VerifyOptions,
  VerifyResult,
  Warning,
  WarningResult,
  WhyNot,
  WrittenResult,
  YamlValue,
  appliedLine,
  apply,
  certifyPlan,
  check,
  checkSchema,
  coloured,
  compareVersions,
  compile,
  entails,
  exitCodeFor,
  explain,
  explainProject,
  formatApply,
  formatCheck,
  formatEntails,
  formatExplanation,
  formatPlan,
  formatPlanReplay,
  formatPreflight,
  formatQueries,
  formatQuery,
  formatReport,
  formatSchemaCheck,
  formatSmt,
  formatStatus,
  formatText,
  inferRules,
  init,
  joinSnippets,
  loadProject,
  preflight,
  preflightQueries,
  printName,
  printValue,
  printable,
  progress,
  pullSchema,
  query,
  reachGoal,
  replayPlan,
  searchPlan,
  sliceSnippet,
  status,
  synthesizePlan,
  tokensOf,
  verify,
  verifyAndReplay,
  verifyLive,
  verifyProject,
  watch,
  writeBaseline,
  writeWhole,
};
