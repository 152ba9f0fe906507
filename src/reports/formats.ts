// The formats of `verify`. Each but text and JSON is loaded only when it is asked for.
import type { VerifyResult } from '../tasks/findings/result';
import { formatText } from './text';

type Formatter = (result: VerifyResult, strict?: boolean, cwd?: string) => string;

const FORMATTERS = {
  text: () => Promise.resolve(formatText),
  json: () => Promise.resolve((result) => JSON.stringify(result, undefined, 2)),
  sarif: async () => (await import('./sarif')).formatSarif,
  junit: async () => (await import('./junit')).formatJunit,
  github: async () => (await import('./annotations')).formatGithub,
  gitlab: async () => (await import('./annotations')).formatGitlab,
  markdown: async () => (await import('./markdown')).formatMarkdown,
  html: async () => (await import('./html')).formatHtml,
} satisfies Record<string, () => Promise<Formatter>>;

export type Format = keyof typeof FORMATTERS;
export const FORMATS = Object.keys(FORMATTERS) as Format[];

/** With `strict`, assumptions are reported as failures. `cwd` is the one that `verify` was given. */
export async function formatReport(
  result: VerifyResult,
  format: Format,
  options: { strict?: boolean; cwd?: string } = {},
): Promise<string> {
  const formatter: Formatter = await FORMATTERS[format]();
  return formatter(result, options.strict, options.cwd);
}
