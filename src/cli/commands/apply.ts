import { Flags } from '@oclif/core';
import { appliedLine, apply, type ApplyResult, formatApply } from '../../index';
import { BaseCommand } from '../base-command';
import { connectionFlags, connectionOptions, paramFlag, paramsOf, toFlag } from '../live-flags';
import { showProgress } from '../output';
import { pathArgument, proofFlags, proofOptions } from '../verify-flags';

export default class Apply extends BaseCommand {
  static override summary = 'Verify the pending migrations, and run them.';
  static override description =
    'Exit codes: 0 applied, 1 refused as unsafe or failed, 2 could not run, 3 refused as unknown.';
  static override examples = [
    '<%= config.bin %> apply --uri neo4j://localhost --dry-run',
    '<%= config.bin %> apply --to 8 --param email=ada@example.com',
  ];
  static override args = pathArgument;
  static override flags = {
    ...proofFlags,
    // Scripts may pass it, but a baseline clears nothing for a deploy.
    baseline: Flags.string({ hidden: true }),
    ...connectionFlags,
    since: Flags.string({
      summary: 'Record the migrations up to this version as applied, without running them.',
      helpValue: '<version>',
    }),
    to: toFlag,
    param: paramFlag,
    'dry-run': Flags.boolean({ summary: 'Say what would happen, and write nothing.' }),
    allow: Flags.string({
      summary: 'Run this migration without a proof or a preflight.',
      helpValue: '<file name>',
      multiple: true,
      multipleNonGreedy: true,
    }),
    rehearse: Flags.boolean({ summary: 'Let a rehearsal clear a migration that no query settles.' }),
    adopt: Flags.boolean({ summary: 'Take over from the runner whose history the database holds.' }),
    'break-lock': Flags.boolean({ summary: 'End the apply that holds the lock.' }),
  };

  async run(): Promise<ApplyResult> {
    const { args, flags } = await this.parse(Apply);
    const { since, to, allow, rehearse, adopt } = flags;
    const result = await apply(args.path, {
      ...proofOptions(flags, this.config),
      ...connectionOptions(flags),
      since,
      to,
      allow,
      rehearse,
      adopt,
      params: paramsOf(flags.param),
      dryRun: flags['dry-run'],
      breakLock: flags['break-lock'],
      onApplied: (migration) => {
        showProgress();
        this.log(appliedLine(migration));
      },
    });
    return this.finish(result, formatApply(result));
  }
}
