// Tasks: one function for each question that users ask.
// It guarantees that each takes plain options and returns plain data, which is also the command's JSON. None prints,
// and bad input is an InputError.
// It may use every layer below it. Start at verify/verify.ts.
export * from './lazy-commands';

// Proofs for every database.
export type * from './findings/result';
export type { InitResult } from './gate/init';
export { type BaselineOptions, type BaselineResult, writeBaseline } from './verify/baseline';
export { verify, type VerifyOptions, verifyProject } from './verify/verify';
export { watch } from './verify/watch';

// One graph: a live database, or a file.
export type { AppliedMigration, ApplyOptions, ApplyResult } from './deploy/apply';
export type { CompileOptions, CompileResult } from './deploy/compile';
export type { StatusResult } from './deploy/status';
export type { LiveVerifyOptions } from './deploy/verify-live';
export type { CheckOptions } from './inspect/check';
export type { PreflightOptions } from './inspect/preflight';
export type * from './inspect/result';
export type { InferResult, WrittenResult } from './inspect/schema-commands';

// Plans.
export type { PlanProofOptions } from './plan/prover';
export type { PlanReachOptions } from './plan/reach';
export type { PlanReplayOptions } from './plan/replay';
export type { PlanSearchOptions } from './plan/search';
export type { PlanSynthesisOptions } from './plan/synthesize';
export type * from './plan/task/result';

// The logic behind a verdict, and the rules themselves.
export { explain, type ExplainOptions, explainProject } from './reason/explain/explain';
export type * from './reason/explain/result';
export type { SchemaCheckOptions } from './reason/rules/check';
export type { EntailsOptions } from './reason/rules/entails';
export type * from './reason/rules/result';

// Graphs that are only partly known.
export type { ProgressOptions, ProgressResult } from './reason/progress/progress';
export type { QueryOptions } from './reason/query/query';
export type * from './reason/query/result';
