// The library. The commands use nothing that is not exported here.
export { InputError, type Location } from './base/errors';
export { explain, type ExplainOptions, explainProject } from './tasks/reason/explain/explain';
export type * from './tasks/reason/explain/result';
export { type BaselineOptions, type BaselineResult, writeBaseline } from './tasks/verify/baseline';
export type { InitResult } from './tasks/gate/init';
export { watch } from './tasks/verify/watch';
export type { Project, TransactionMode } from './language/model/migration';
export { writeWhole } from './project/text/files';
export { loadProject, type LoadOptions } from './project/load';
export { EXIT_ERROR, exitCodeFor } from './reports/exit-codes';
export { formatExplanation, formatSmt } from './reports/explanation';
export { type Format, formatReport, FORMATS } from './reports/formats';
export { formatStats } from './reports/stats';
export { coloured, formatText, printable } from './reports/text';
export { Solver } from './prover/solver/solver';
export type { HistoryOptions } from './project/history/stages';
export type * from './tasks/findings/result';
export { DEFAULT_TIMEOUT_SECONDS } from './prover/solver/budget';
export { verify, type VerifyOptions, verifyProject } from './tasks/verify/verify';

export * from './tasks/lazy-commands';
export { DEFAULT_LEAST_SUPPORT, DEFAULT_QUERY_SECONDS } from './base/defaults';

// For plugins.
export { tokensOf } from './language/cypher/split';
export type { Warning } from './language/model/migration';
export { compareVersions } from './language/model/version';
export { RUNNERS_HOOK } from './project/runners/runner';
export type * from './project/runners/runner';
export type { YamlValue } from './project/text/yaml';
export { joinSnippets, sliceSnippet, type Snippet } from './base/source';
export { printName, printValue } from './language/values/print';

// One graph: a live database, or a file.
export type { CompileOptions, CompileResult } from './tasks/deploy/compile';
export type { AppliedMigration, ApplyOptions, ApplyResult } from './tasks/deploy/apply';
export type { CheckOptions } from './tasks/inspect/check';
export type { PreflightOptions } from './tasks/inspect/preflight';
export type * from './tasks/inspect/result';
export type { InferResult, WrittenResult } from './tasks/inspect/schema-commands';
export type { StatusResult } from './tasks/deploy/status';
export type { LiveVerifyOptions } from './tasks/deploy/verify-live';
export type { ConnectionOptions } from './neo4j/driver/connection';
export { appliedLine, formatApply, formatCheck, formatPreflight, formatQueries, formatStatus } from './reports/live';

// Plans.
export * from './tasks/plan';
export { DEFAULT_MAX_NEW, DEFAULT_MAX_STEPS, DEFAULT_PLAN_SECONDS } from './tasks/plan/task/bounds';
export type * from './tasks/plan/task/result';
export { formatPlan, formatPlanReplay } from './reports/plan';

// The rules themselves.
export { formatEntails, formatSchemaCheck } from './reports/rules';
export type { SchemaCheckOptions } from './tasks/reason/rules/check';
export type { EntailsOptions } from './tasks/reason/rules/entails';
export type * from './tasks/reason/rules/result';

// Graphs that are only partly known.
export type { ProgressOptions, ProgressResult } from './tasks/reason/progress/progress';
export type { QueryOptions } from './tasks/reason/query/query';
export type * from './tasks/reason/query/result';
export { formatQuery } from './reports/query';
