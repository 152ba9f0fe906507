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
  if (error instanceof Errors.ExitError) return void (process.exitCode = error.oclif.exit);
  showProgress();
  const isExpected = error instanceof InputError || error instanceof Errors.CLIError;
  const message = isExpected ? plainly(error) : `graphmig failed, which is a bug in graphmig: ${error.message}`;
  if (asJson) printJson({ error: { message, ...(error instanceof InputError && error.location) } });
  else printError(message);
  if (!isExpected && process.env.DEBUG) process.stderr.write(`${error.stack}\n`);
  process.exitCode = EXIT_ERROR;
}

const isTerminal = ({ isTTY }: NodeJS.WriteStream): boolean => isTTY && process.env.TERM !== 'dumb';

export const forTerminal = (report: string): string =>
  isTerminal(process.stdout) && !process.env.NO_COLOR ? coloured(report) : report;

/** Rewrites one line on a terminal, and prints nothing elsewhere. Without a text it clears the line. */
export function showProgress(text = ''): void {
  if (isTerminal(process.stderr)) {
    process.stderr.write(`\r${printable(text).slice(0, (process.stderr.columns || 80) - 1)}\u001B[K`);
  }
}
