// Command line: flags in, one call of the library, one report out. oclif finds the commands in commands/.
// It guarantees that every failure is a message and an exit code, never a stack trace.
// It may use only what the library exports (../index.ts), so a program can do all that a command can.
import { setFlagsFromString } from 'node:v8';
import { run, settings } from '@oclif/core';
import { reportError } from './output';

export async function main(args: string[]): Promise<void> {
  // Left on, oclif would load TypeScript to look for sources.
  settings.enableAutoTranspile = false;
  // Most runs last seconds. Inlining keeps V8's compiler busy for longer than it saves in that time.
  setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
  // A reader such as `head` may stop early.
  process.stdout.on('error', () => undefined);
  const [first, ...rest] = args;
  const words = first === 'help' ? [...rest, '--help'] : args;
  await run(words, __dirname).catch((error: Error) => reportError(error, args.includes('--json')));
}
