import { Flags } from '@oclif/core';
import { DEFAULT_LEAST_SUPPORT, type InferResult, inferRules } from '../../../index';
import { BaseCommand } from '../../base-command';
import { connectionFlags, connectionOptions, writeFlags } from '../../live-flags';
import { pathArgument } from '../../verify-flags';

export default class Infer extends BaseCommand {
  static override summary = "Propose an invariants.yaml from a live database's data.";
  static override description = 'Exit codes: 0 done, 2 could not run.';
  static override examples = ['<%= config.bin %> schema infer --uri neo4j://localhost'];
  static override args = pathArgument;
  static override flags = {
    ...connectionFlags,
    ...writeFlags,
    'min-support': Flags.integer({
      summary: `Propose no rule on fewer examples (default ${DEFAULT_LEAST_SUPPORT}).`,
      min: 1,
      helpValue: '<count>',
    }),
  };

  async run(): Promise<InferResult> {
    const { args, flags } = await this.parse(Infer);
    const result = await inferRules(args.path, {
      ...connectionOptions(flags),
      output: flags.output,
      force: flags.force,
      leastSupport: flags['min-support'],
    });
    const { file, text, rules, nearMisses } = result;
    if (file === undefined) return this.finish(result, text);
    const wrote = `wrote ${rules.length} rules and ${nearMisses.length} near misses to ${file}`;
    const advice = rules.length > 0 ? 'Review them' : 'On a small graph, lower --min-support';
    return this.finish(result, `${wrote}. ${advice}`);
  }
}
