import { Args } from '@oclif/core';
import { init, type InitResult, printable } from '../../index';
import { BaseCommand } from '../base-command';

export default class Init extends BaseCommand {
  static override summary = 'Find the migrations, and write a config and a starter rules file. It overwrites nothing.';
  static override description = 'Exit codes: 0 done, 2 could not run.';
  static override examples = ['<%= config.bin %> init'];
  static override args = {
    folder: Args.string({ description: 'Where the two files go.', default: '.', ignoreStdin: true }),
  };

  async run(): Promise<InitResult> {
    const { args } = await this.parse(Init);
    const result = await init(args.folder);
    const { migrations, count, runner, written, kept, others } = result;
    const lines = [
      count > 0
        ? `found ${count} migration${count === 1 ? '' : 's'} in ${migrations} (${runner})`
        : `found no migrations; they will go in ${migrations}`,
      ...others.map((each) => `there are more in ${each}; \`migrations\` in graphmig.yaml says which to check`),
      ...written.map((file) => `wrote ${file}`),
      ...kept.map((file) => `kept ${file}, which is there already`),
      'next: graphmig verify',
    ];
    this.log(printable(lines.join('\n')));
    return result;
  }
}
