import { run, settings } from '@oclif/core';
import { reportError } from './output';

export async function main(args: string[]): Promise<void> {
  // Left on, oclif would load TypeScript to look for sources.
  settings.enableAutoTranspile = false;
  // A reader such as `head` may stop early.
  process.stdout.on('error', () => undefined);
  await run(args[0] === 'help' ? [...args.slice(1), '--help'] : args, __dirname).catch((error: Error) =>
    reportError(error, args.includes('--json')),
  );
}
