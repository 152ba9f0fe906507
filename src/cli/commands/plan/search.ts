import { formatPlan, type PlanResult, searchPlan } from '../../../index';
import { BaseCommand } from '../../base-command';
import { connectionFlags, connectionOptions, graphFlag, paramFlag, paramsOf } from '../../live-flags';
import { findingFlags, planFileArgument, planOptions, taskFlags, timeoutFlag } from '../../plan-flags';

export default class PlanSearch extends BaseCommand {
  static override summary = 'Find a shortest sequence of actions that takes one graph to a goal, and keeps the rules.';
  static override description = 'Exit codes: 0 found, 1 none, 2 could not run, 3 unknown.';
  static override examples = [
    '<%= config.bin %> plan search swap.yaml --graph sample.cypher',
    '<%= config.bin %> plan search swap.yaml --uri neo4j://localhost --save swap.yaml',
  ];
  static override args = planFileArgument;
  static override flags = {
    ...taskFlags,
    ...connectionFlags,
    graph: graphFlag,
    param: paramFlag,
    ...findingFlags,
    ...timeoutFlag,
  };

  async run(): Promise<PlanResult> {
    const { args, flags } = await this.parse(PlanSearch);
    const result = await searchPlan(args.file, {
      ...planOptions(flags),
      ...connectionOptions(flags),
      params: paramsOf(flags.param),
      graph: flags.graph,
    });
    return this.finish(result, formatPlan(result));
  }
}
