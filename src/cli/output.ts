// All that the commands write beside their reports: JSON, errors, colours and the line of progress.
import { Errors } from '@oclif/core';
import { coloured, EXIT_ERROR, InputError, printable } from '../index';

/** oclif colours JSON on a terminal and prints it through a format string; this is plain. */
export function printJson(json: unknown): void {
  process.stdout.write(`${JSON.stringify(json, undefined, 2)}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`error: ${printable(message)}\n`);
}

/** oclif words its own errors in several styles. */
function plainly({ message }: Error): string {
  return message
    .replace(/^Parsing (--\S+) \s+(\w)/, (_, flag: string, first: string) => `${flag}: ${first.toLowerCase()}`)
    .replace(
      /^command (\S+) not found$/,
      (_, id: string) => `there is no command \`${id.replaceAll(':', ' ')}\`. \`graphmig --help\` lists them`,
    )
    .replace(/\n+Note: --.* allows? multiple values[^]*?(?=\nSee more help|$)/, '');
}

/** The one way to fail: a message and exit code 2, never a stack trace. */
export function reportError(error: Error, asJson: boolean): void {
  if (error instanceof Errors.ExitError) {
    process.exitCode = error.oclif.exit;
    return;
  }
  showProgress();
  const isExpected = error instanceof InputError || error instanceof Errors.CLIError;
  const message = isExpected ? plainly(error) : `graphmig failed, which is a bug in graphmig: ${error.message}`;
  const location = error instanceof InputError ? error.location : undefined;
  if (asJson) printJson({ error: { message, ...location } });
  else printError(message);
  if (!isExpected && process.env.DEBUG) process.stderr.write(`${error.stack}\n`);
  process.exitCode = EXIT_ERROR;
}

const isTerminal = ({ isTTY }: NodeJS.WriteStream): boolean => isTTY && process.env.TERM !== 'dumb';

export const forTerminal = (report: string): string =>
  isTerminal(process.stdout) && !process.env.NO_COLOR ? coloured(report) : report;

const ERASE_REST_OF_LINE = '\u001B[K';

/** Rewrites one line on a terminal, and prints nothing elsewhere. Without a text it clears the line. */
export function showProgress(text = ''): void {
  if (!isTerminal(process.stderr)) return;
  const width = (process.stderr.columns || 80) - 1;
  process.stderr.write(`\r${printable(text).slice(0, width)}${ERASE_REST_OF_LINE}`);
}
