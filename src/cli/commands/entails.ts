import { Args, Flags } from '@oclif/core';
import { DEFAULT_TIMEOUT_SECONDS, entails, type EntailsResult, formatEntails } from '../../index';
import { BaseCommand, projectFlags } from '../base-command';
import { taskFlags } from '../plan-flags';
import { seconds } from '../verify-flags';

export default class Entails extends BaseCommand {
  static override summary =
    "Prove that the project's rules and `given` force a goal, or show a graph on which they do not.";
  static override description = 'Exit codes: 0 entailed, 1 refuted, 2 could not run, 3 unknown.';
  static override examples = [
    '<%= config.bin %> entails claim.yaml',
    '<%= config.bin %> entails claim.yaml --after migrations/V3__move.cypher',
  ];
  static override args = {
    file: Args.string({
      description: 'A YAML file with `goal`, and perhaps `given`.',
      required: true,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    ...taskFlags,
    after: Flags.string({
      summary: 'Ask about the graph that this migration leaves.',
      helpValue: '<migration>',
      exclusive: ['project', 'since'],
    }),
    given: Flags.string({
      summary: 'Add the `given` of this file.',
      helpValue: '<file>',
      multiple: true,
      multipleNonGreedy: true,
    }),
    transaction: projectFlags.transaction,
    timeout: seconds({ summary: `Seconds for each goal (default ${DEFAULT_TIMEOUT_SECONDS}).` }),
  };

  async run(): Promise<EntailsResult> {
    const { args, flags } = await this.parse(Entails);
    const result = await entails(args.file, { ...flags, timeoutSeconds: flags.timeout });
    return this.finish(result, formatEntails(result));
  }
}
