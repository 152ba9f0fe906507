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
  await run(args[0] === 'help' ? [...args.slice(1), '--help'] : args, __dirname).catch((error: Error) =>
    reportError(error, args.includes('--json')),
  );
}
