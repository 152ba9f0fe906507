import { Args, Flags } from '@oclif/core';
import { progress, type ProgressResult } from '../../index';
import { BaseCommand, projectFlags } from '../base-command';
import { writeFlags } from '../live-flags';

export default class Progress extends BaseCommand {
  static override summary = 'Write all that is known after a migration, given facts about some named nodes.';
  static override description = 'Exit codes: 0 done, 2 could not run.';
  static override examples = [
    '<%= config.bin %> progress known.yaml --after migrations/V3__hire.yaml --output after.yaml',
  ];
  static override args = {
    file: Args.string({
      description: 'A YAML file with the facts, as its `given`.',
      required: true,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    after: Flags.string({
      summary: 'The migration. Repeat it for several, in the order that they run.',
      helpValue: '<migration>',
      required: true,
      multiple: true,
      multipleNonGreedy: true,
    }),
    output: Flags.string({ summary: 'The file to write. Without it, the facts are printed.', helpValue: '<file>' }),
    force: writeFlags.force,
    runner: projectFlags.runner,
  };

  async run(): Promise<ProgressResult> {
    const { args, flags } = await this.parse(Progress);
    const result = await progress(args.file, flags);
    return this.finish(result, result.file === undefined ? result.text : `wrote ${result.file}`);
  }
}
