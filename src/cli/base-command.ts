// What every command has in common: the flags of a project, how it ends, and how it fails.
import { Command, Flags, type Interfaces } from '@oclif/core';
import { exitCodeFor, type HistoryOptions, type LoadOptions, printable } from '../index';
import { forTerminal, printJson, reportError, showProgress } from './output';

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

  /** Set when JSON goes to standard output without `--json`. */
  protected failsAsJson = false;

  /** Prints the report, unless JSON is wanted, and sets the exit code by the verdict. */
  protected finish<Result extends object>(
    result: Result & { verdict?: Parameters<typeof exitCodeFor>[0] },
    report: string,
  ): Result {
    showProgress();
    if (!this.jsonEnabled()) process.stdout.write(`${forTerminal(printable(report).trimEnd())}\n`);
    process.exitCode = result.verdict ? exitCodeFor(result.verdict) : 0;
    return result;
  }

  override logJson(json: unknown): void {
    printJson(json);
  }

  protected override catch(error: Error): Promise<void> {
    this.parsed = true;
    reportError(error, this.jsonEnabled() || this.failsAsJson);
    return Promise.resolve();
  }
}
