import { Command, Flags, type Interfaces } from '@oclif/core';
import type { HistoryOptions, LoadOptions } from '../index';
import { printJson, reportError } from './output';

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
  runner: Flags.string({
    summary: 'The runner whose conventions the migrations follow. By default it is detected.',
    helpValue: '<name>',
  }),
  'from-empty': Flags.boolean({ summary: 'Start the first migration from an empty database.' }),
};

export function projectOptions(flags: Interfaces.InferredFlags<typeof projectFlags>): LoadOptions & HistoryOptions {
  const { invariants, schema, transaction, runner } = flags;
  return { invariants, schema, transaction, runner, fromEmpty: flags['from-empty'] };
}

/** Gives every command `--json`, and one way to fail. */
export abstract class BaseCommand extends Command {
  static override enableJsonFlag = true;

  protected failsAsJson = false;

  override logJson(json: unknown): void {
    printJson(json);
  }

  protected override catch(error: Error): Promise<void> {
    return Promise.resolve(reportError(error, this.jsonEnabled() || this.failsAsJson));
  }
}
