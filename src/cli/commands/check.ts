import { check, type CheckResult, formatCheck } from '../../index';
import { BaseCommand, projectFlags, projectOptions } from '../base-command';
import { connectionFlags, connectionOptions, graphFlag, sinceFlag } from '../live-flags';
import { pathArgument } from '../verify-flags';

export default class Check extends BaseCommand {
  static override summary = 'Test every rule on a live database, or on a graph in a file.';
  static override description = 'Exit codes: 0 holds, 1 violated, 2 could not run, 3 unknown.';
  static override examples = [
    '<%= config.bin %> check --uri neo4j://localhost',
    '<%= config.bin %> check --graph sample.cypher',
  ];
  static override args = pathArgument;
  static override flags = { ...projectFlags, ...connectionFlags, graph: graphFlag, since: sinceFlag };

  async run(): Promise<CheckResult> {
    const { args, flags } = await this.parse(Check);
    const result = await check(args.path, {
      ...projectOptions(flags),
      ...connectionOptions(flags),
      graph: flags.graph,
      since: flags.since,
    });
    return this.finish(result, formatCheck(result));
  }
}
