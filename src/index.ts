// The library. The commands use nothing that is not exported here.
export { InputError, type Location } from './errors';
export { explain, type ExplainOptions, explainProject } from './explain/explain';
export type * from './explain/result';
export { type BaselineOptions, type BaselineResult, writeBaseline } from './gate/baseline';
export type { InitResult } from './gate/init';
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

export * from './lazy-commands';
export { DEFAULT_LEAST_SUPPORT, DEFAULT_QUERY_SECONDS } from './defaults';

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
export type { CompileOptions, CompileResult } from './compile/compile';
export type { AppliedMigration, ApplyOptions, ApplyResult } from './live/apply';
export type { CheckOptions } from './live/check';
export type { PreflightOptions } from './live/preflight';
export type * from './live/result';
export type { InferResult, WrittenResult } from './live/schema-commands';
export type { StatusResult } from './live/status';
export type { LiveVerifyOptions } from './live/verify';
export type { ConnectionOptions } from './neo4j/connection';
export { appliedLine, formatApply, formatCheck, formatPreflight, formatQueries, formatStatus } from './report/live';

// Plans.
export * from './plan';
export { DEFAULT_MAX_NEW, DEFAULT_MAX_STEPS, DEFAULT_PLAN_SECONDS } from './plan/limits';
export type * from './plan/result';
export { formatPlan, formatPlanReplay } from './report/plan';

// The rules themselves.
export { formatEntails, formatSchemaCheck } from './report/rules';
export type { SchemaCheckOptions } from './rules/check';
export type { EntailsOptions } from './rules/entails';
export type * from './rules/result';

// Graphs that are only partly known.
export type { ProgressOptions, ProgressResult } from './progress/progress';
export type { QueryOptions } from './query/query';
export type * from './query/result';
export { formatQuery } from './report/query';
