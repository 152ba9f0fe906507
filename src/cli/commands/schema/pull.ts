import { pullSchema, type WrittenResult } from '../../../index';
import { BaseCommand } from '../../base-command';
import { connectionFlags, connectionOptions, writeFlags } from '../../live-flags';
import { pathArgument } from '../../verify-flags';

export default class Pull extends BaseCommand {
  static override summary = "Write a live database's constraints and indexes to schema.cypher.";
  static override description = 'Exit codes: 0 done, 2 could not run.';
  static override examples = ['<%= config.bin %> schema pull --uri neo4j://localhost'];
  static override args = pathArgument;
  static override flags = { ...connectionFlags, ...writeFlags };

  async run(): Promise<WrittenResult> {
    const { args, flags } = await this.parse(Pull);
    const result = await pullSchema(args.path, {
      ...connectionOptions(flags),
      output: flags.output,
      force: flags.force,
    });
    const { file, text, note } = result;
    if (file === undefined) return this.finish(result, text);
    return this.finish(result, note ? `wrote ${file}\n! ${note}` : `wrote ${file}`);
  }
}
