import { formatPlan, type PlanResult, reachGoal } from '../../../index';
import { BaseCommand } from '../../base-command';
import { keepRulesFlag, maxStepsFlag, planFileArgument, planOptions, taskFlags, timeoutFlag } from '../../plan-flags';

export default class PlanReach extends BaseCommand {
  static override summary = 'Tell whether the actions can take any database that fits `given` to the goal.';
  static override description = 'Exit codes: 0 unreachable, 1 reachable, 2 could not run, 3 unknown.';
  static override examples = ['<%= config.bin %> plan reach reopen.yaml --max-steps 4'];
  static override args = planFileArgument;
  static override flags = { ...taskFlags, ...maxStepsFlag, ...keepRulesFlag, ...timeoutFlag };

  async run(): Promise<PlanResult> {
    const { args, flags } = await this.parse(PlanReach);
    const result = await reachGoal(args.file, planOptions(flags));
    return this.finish(result, formatPlan(result));
  }
}
