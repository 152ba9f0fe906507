import { Args, Flags } from '@oclif/core';
import { BaseCommand, projectFlags, projectOptions } from '../cli/base-command';
import { printError } from '../cli/output';
import {
  DEFAULT_TIMEOUT_SECONDS,
  EXIT_ERROR,
  exitCodeFor,
  formatText,
  InputError,
  verify,
  type VerifyResult,
} from '../index';

const seconds = Flags.custom<number>({
  parse(text) {
    if (!(Number(text) > 0 && Number(text) <= 1e6))
      throw new InputError(`expected a number of seconds above 0, got ${text}`);
    return Promise.resolve(Number(text));
  },
});

export default class Verify extends BaseCommand {
  static override summary = 'Prove each migration safe, or show the smallest database on which it fails.';
  static override description = 'Exit codes: 0 safe or conditional, 1 unsafe, 2 could not run, 3 unknown.';
  static override examples = [
    '<%= config.bin %> verify',
    '<%= config.bin %> verify neo4j/migrations --transaction per-migration',
    '<%= config.bin %> verify migrations/V7__offboard.cypher --json',
  ];

  static override args = {
    path: Args.string({
      description: 'A project folder, a folder of migrations, one migration, or a changelog.',
      default: '.',
      ignoreStdin: true,
    }),
  };

  static override flags = {
    ...projectFlags,
    rollbacks: Flags.boolean({ summary: 'Check each rollback too, from the state that its migration leaves.' }),
    strict: Flags.boolean({ summary: 'Exit with 1 on a conditional verdict too.' }),
    timeout: seconds({
      summary: `Seconds for each rule of each migration (default ${DEFAULT_TIMEOUT_SECONDS}).`,
      helpValue: '<seconds>',
    }),
  };

  async run(): Promise<VerifyResult> {
    const { args, flags } = await this.parse(Verify);
    const result = await verify(args.path, {
      ...projectOptions(flags),
      rollbacks: flags.rollbacks,
      timeoutSeconds: flags.timeout,
    });
    this.log(formatText(result));
    for (const { message } of this.jsonEnabled() ? [] : result.errors) printError(message);
    process.exitCode = result.error ? EXIT_ERROR : exitCodeFor(result.verdict, flags.strict);
    return result;
  }
}
