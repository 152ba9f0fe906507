// The library. The commands use nothing that is not exported here.
export { InputError, type Location } from './errors';
export { explain, type ExplainOptions, explainProject } from './explain/explain';
export type * from './explain/result';
export { type BaselineOptions, type BaselineResult, writeBaseline } from './gate/baseline';
export { init, type InitResult } from './gate/init';
export { watch } from './gate/watch';
export type { Project, TransactionMode } from './model/migration';
export { writeWhole } from './project/files';
export { loadProject, type LoadOptions } from './project/load';
export { EXIT_ERROR, exitCodeFor } from './report/exit-codes';
export { formatExplanation, formatSmt } from './report/explanation';
export { type Format, formatReport, FORMATS } from './report/formats';
export { formatStats } from './report/stats';
export { coloured, formatText, printable } from './report/text';
export { Solver } from './solver/solver';
export type { HistoryOptions } from './verify/history';
export type * from './verify/result';
export { DEFAULT_TIMEOUT_SECONDS } from './verify/budget';
export { verify, type VerifyOptions, verifyProject } from './verify/verify';

// For plugins.
export { tokensOf } from './cypher/split';
export type { Warning } from './model/migration';
export { compareVersions } from './model/version';
export { RUNNERS_HOOK } from './project/runner';
export type * from './project/runner';
export type { YamlValue } from './project/yaml';
export { joinSnippets, sliceSnippet, type Snippet } from './source';
export { printName, printValue } from './values/print';

// One graph: a live database, or a file.
export { compile, type CompileOptions, type CompileResult } from './compile/compile';
export { type AppliedMigration, apply, type ApplyOptions, type ApplyResult } from './live/apply';
export { check, type CheckOptions } from './live/check';
export { preflight, type PreflightOptions, preflightQueries } from './live/preflight';
export { verifyAndReplay } from './live/replay';
export type * from './live/result';
export {
  DEFAULT_LEAST_SUPPORT,
  type InferResult,
  inferRules,
  pullSchema,
  type WrittenResult,
} from './live/schema-commands';
export { status, type StatusResult } from './live/status';
export { type LiveVerifyOptions, verifyLive } from './live/verify';
export type { ConnectionOptions } from './neo4j/connection';
export { appliedLine, formatApply, formatCheck, formatPreflight, formatQueries, formatStatus } from './report/live';

// Plans.
export * from './plan';
export { DEFAULT_MAX_NEW, DEFAULT_MAX_STEPS, DEFAULT_PLAN_SECONDS } from './plan/limits';
export type * from './plan/result';
export { formatPlan, formatPlanReplay } from './report/plan';

// The rules themselves.
export { formatEntails, formatSchemaCheck } from './report/rules';
export { checkSchema, type SchemaCheckOptions } from './rules/check';
export { entails, type EntailsOptions } from './rules/entails';
export type * from './rules/result';

// Graphs that are only partly known.
export { progress, type ProgressOptions, type ProgressResult } from './progress/progress';
export { DEFAULT_QUERY_SECONDS, query, type QueryOptions } from './query/query';
export type * from './query/result';
export { formatQuery } from './report/query';
