import { certifyPlan, formatPlan, type PlanResult } from '../../../index';
import { BaseCommand } from '../../base-command';
import { keepRulesFlag, planFileArgument, planOptions, taskFlags, timeoutFlag } from '../../plan-flags';

export default class PlanCertify extends BaseCommand {
  static override summary = 'Prove that a plan reaches the goal from every database that fits `given`.';
  static override description = 'Exit codes: 0 certified, 1 refuted, 2 could not run, 3 unknown.';
  static override examples = ['<%= config.bin %> plan certify plans/evacuate.yaml --keep-rules'];
  static override args = planFileArgument;
  static override flags = { ...taskFlags, ...keepRulesFlag, ...timeoutFlag };

  async run(): Promise<PlanResult> {
    const { args, flags } = await this.parse(PlanCertify);
    const result = await certifyPlan(args.file, planOptions(flags));
    return this.finish(result, formatPlan(result));
  }
}
