import { formatStatus, status, type StatusResult } from '../../index';
import { BaseCommand, projectFlags, projectOptions } from '../base-command';
import { connectionFlags, connectionOptions } from '../live-flags';
import { pathArgument } from '../verify-flags';

export default class Status extends BaseCommand {
  static override summary = 'Show which migrations a database has had, and which are pending.';
  static override description =
    'Exit codes: 0 current or pending, 1 a migration is partial, edited or missing, 2 could not run.';
  static override examples = ['<%= config.bin %> status --uri neo4j://localhost'];
  static override args = pathArgument;
  static override flags = { ...projectFlags, ...connectionFlags };

  async run(): Promise<StatusResult> {
    const { args, flags } = await this.parse(Status);
    const result = await status(args.path, { ...projectOptions(flags), ...connectionOptions(flags) });
    return this.finish(result, formatStatus(result));
  }
}
