import { formatPlan, type PlanResult, synthesizePlan } from '../../../index';
import { BaseCommand } from '../../base-command';
import { findingFlags, keepRulesFlag, planFileArgument, planOptions, taskFlags, timeoutFlag } from '../../plan-flags';

export default class PlanSynthesize extends BaseCommand {
  static override summary = 'Find a shortest plan that reaches the goal from every database that fits `given`.';
  static override description = 'Exit codes: 0 found, 1 none, 2 could not run, 3 unknown.';
  static override examples = ['<%= config.bin %> plan synthesize retire.yaml --max-steps 3'];
  static override args = planFileArgument;
  static override flags = { ...taskFlags, ...findingFlags, ...keepRulesFlag, ...timeoutFlag };

  async run(): Promise<PlanResult> {
    const { args, flags } = await this.parse(PlanSynthesize);
    const result = await synthesizePlan(args.file, planOptions(flags));
    return this.finish(result, formatPlan(result));
  }
}
