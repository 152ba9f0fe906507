import { type BaselineResult, printable, writeBaseline } from '../../index';
import { BaseCommand } from '../base-command';
import { showProgress } from '../output';
import { pathArgument, proofFlags, proofOptions } from '../verify-flags';

export default class Baseline extends BaseCommand {
  static override summary = "Record today's findings, so that only new ones fail verify.";
  static override description = 'Exit codes: 0 done, 2 could not run.';
  static override examples = ['<%= config.bin %> baseline'];
  static override args = pathArgument;
  static override flags = proofFlags;

  async run(): Promise<BaselineResult> {
    const { args, flags } = await this.parse(Baseline);
    const result = await writeBaseline(args.path, proofOptions(flags, this.config));
    const { length } = result.findings;
    showProgress();
    this.log(printable(`recorded ${length} finding${length === 1 ? '' : 's'} in ${result.file}. Commit it`));
    return result;
  }
}
