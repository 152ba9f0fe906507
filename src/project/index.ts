// Project: finds, decodes and validates the user's files, and puts each migration in its place in the history.
// It guarantees that every file becomes part of the project, is named as left out, or is an error with its line.
// It may use language and base. It proves nothing and runs nothing. Start at load.ts, then history/stages.ts.
export type { HistoryOptions } from './history/stages';
export { loadProject, type LoadOptions } from './load';
export { RUNNERS_HOOK } from './runners/runner';
export type * from './runners/runner';
export { writeWhole } from './text/files';
export type { YamlValue } from './text/yaml';
