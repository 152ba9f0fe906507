// Base: errors, places in files, the table of limits, counted work, and ways to compute something once.
// It guarantees that nothing here depends on the machine: digests, seeded choices and counts of work repeat anywhere.
// It uses no other layer, and knows nothing of Cypher or of graphs.
export { InputError, type Location } from './errors';
export {
  DEFAULT_LEAST_SUPPORT,
  DEFAULT_MAX_NEW,
  DEFAULT_MAX_STEPS,
  DEFAULT_PLAN_SECONDS,
  DEFAULT_QUERY_SECONDS,
  DEFAULT_TIMEOUT_SECONDS,
} from './limits';
export { printable } from './printable';
export { joinSnippets, sliceSnippet, type Snippet } from './source';
export { compareVersions } from './version';
