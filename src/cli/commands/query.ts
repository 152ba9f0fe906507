import { Args, Flags } from '@oclif/core';
import { DEFAULT_QUERY_SECONDS, formatQuery, query, type QueryResult } from '../../index';
import { BaseCommand } from '../base-command';
import { connectionFlags, connectionOptions, graphFlag, paramFlag, paramsOf } from '../live-flags';
import { taskFlags } from '../plan-flags';
import { seconds } from '../verify-flags';

export default class Query extends BaseCommand {
  static override summary = 'List the rows that a query returns however the gaps in a graph are filled.';
  static override description = 'Exit codes: 0 complete, 1 inconsistent, 2 could not run, 3 partial.';
  static override examples = [
    '<%= config.bin %> query adults.cypher --uri neo4j://localhost',
    '<%= config.bin %> query adults.cypher --graph sample.cypher --why-not 2',
  ];
  static override args = {
    file: Args.string({ description: 'A file with one Cypher query.', required: true, ignoreStdin: true }),
  };
  static override flags = {
    ...taskFlags,
    ...connectionFlags,
    graph: graphFlag,
    param: paramFlag,
    'why-not': Flags.string({
      summary: 'Show a way to fill the gaps that lacks this row. Give its values, with commas between them.',
      helpValue: '<row>',
    }),
    timeout: seconds({ summary: `Seconds for the solver (default ${DEFAULT_QUERY_SECONDS}).` }),
  };

  async run(): Promise<QueryResult> {
    const { args, flags } = await this.parse(Query);
    const result = await query(args.file, {
      ...flags,
      ...connectionOptions(flags),
      params: paramsOf(flags.param),
      whyNot: flags['why-not'],
      timeoutSeconds: flags.timeout,
    });
    return this.finish(result, formatQuery(result));
  }
}
