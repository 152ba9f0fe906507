import { Flags } from '@oclif/core';
import { formatPreflight, formatQueries, preflight, preflightQueries } from '../../index';
import { BaseCommand, projectFlags, projectOptions } from '../base-command';
import { connectionFlags, connectionOptions, graphFlag, paramFlag, paramsOf, sinceFlag, toFlag } from '../live-flags';
import { pathArgument } from '../verify-flags';

export default class Preflight extends BaseCommand {
  static override summary = 'Tell whether the pending migrations are safe on this database, without writing to it.';
  static override description = 'Exit codes: 0 safe, 1 unsafe, 2 could not run, 3 unknown.';
  static override examples = [
    '<%= config.bin %> preflight --uri neo4j://localhost',
    '<%= config.bin %> preflight --print',
  ];
  static override args = pathArgument;
  static override flags = {
    ...projectFlags,
    ...connectionFlags,
    graph: graphFlag,
    since: sinceFlag,
    to: toFlag,
    param: paramFlag,
    print: Flags.boolean({ summary: 'Print the queries instead of running them.' }),
    rehearse: Flags.boolean({
      summary: 'Where no query settles it, run the migrations in a transaction and roll it back.',
      exclusive: ['print'],
    }),
  };

  async run(): Promise<object> {
    const { args, flags } = await this.parse(Preflight);
    const { graph, since, to, rehearse } = flags;
    const options = {
      ...projectOptions(flags),
      ...connectionOptions(flags),
      graph,
      since,
      to,
      rehearse,
      params: paramsOf(flags.param),
    };
    if (flags.print) {
      const queries = await preflightQueries(args.path, options);
      return this.finish(queries, formatQueries(queries));
    }
    const result = await preflight(args.path, options);
    return this.finish(result, formatPreflight(result));
  }
}
