import { Command, Errors, Flags } from '@oclif/core';
import { EXIT_ERROR, InputError, printable } from '../index';

/** The flags that say what a project is, and how its migrations are run. */
export const projectFlags = {
  invariants: Flags.string({ summary: 'The rules file, in place of invariants.yaml.', helpValue: '<file>' }),
  schema: Flags.string({
    summary: 'The constraints in force at the start, in place of schema.cypher.',
    helpValue: '<file>',
  }),
  transaction: Flags.option({
    summary: 'How your runner applies a Cypher file. Unset, each statement is checked as its own transaction.',
    options: ['per-migration', 'per-statement'] as const,
  })(),
  'from-empty': Flags.boolean({ summary: 'Start the first migration from an empty database.' }),
};

/** Gives every command `--json`, and one way to fail: a message and exit code 2, never a stack trace. */
export abstract class BaseCommand extends Command {
  static override enableJsonFlag = true;

  /** oclif colours JSON on a terminal and prints it through a format string; this is plain. */
  override logJson(json: unknown): void {
    process.stdout.write(`${JSON.stringify(json, undefined, 2)}\n`);
  }

  protected override catch(error: Error): Promise<void> {
    if (error instanceof Errors.ExitError) throw error;
    const isExpected = error instanceof InputError || error instanceof Errors.CLIError;
    const message = isExpected ? error.message : `graphmig failed, which is a bug in graphmig: ${error.message}`;
    if (this.jsonEnabled()) this.logJson({ error: { message, ...(error instanceof InputError && error.location) } });
    else process.stderr.write(`error: ${printable(message)}\n`);
    if (!isExpected && process.env.DEBUG) process.stderr.write(`${error.stack}\n`);
    process.exitCode = EXIT_ERROR;
    return Promise.resolve();
  }
}
