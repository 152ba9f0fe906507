// Reports: the results of tasks as text, HTML, Markdown and the formats of CI, and as exit codes.
// It guarantees that users' text stays text in every format, and that a report depends on its result alone.
// It may use the results of tasks, language and base. Start at wording.ts and text.ts.
export { coloured } from './colours';
export { EXIT_ERROR, exitCodeFor } from './exit-codes';
export { formatExplanation, formatSmt } from './explanation';
export { type Format, formatReport, FORMATS } from './formats';
export { appliedLine, formatApply, formatCheck, formatPreflight, formatQueries, formatStatus } from './live';
export { formatPlan, formatPlanReplay } from './plan';
export { formatQuery } from './query';
export { formatEntails, formatSchemaCheck } from './rules';
export { formatStats } from './stats';
export { formatText } from './text';
