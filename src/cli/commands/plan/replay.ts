import { Flags } from '@oclif/core';
import { formatPlanReplay, type PlanReplayResult, replayPlan } from '../../../index';
import { BaseCommand } from '../../base-command';
import { connectionFlags, connectionOptions, paramFlag, paramsOf } from '../../live-flags';
import { planFileArgument, planOptions, taskFlags } from '../../plan-flags';

export default class PlanReplay extends BaseCommand {
  static override summary = 'Run a saved plan on a live database in one transaction, check each step, and roll back.';
  static override description = 'Exit codes: 0 passed or committed, 1 failed, 2 could not run.';
  static override examples = ['<%= config.bin %> plan replay swap.yaml --uri neo4j://localhost'];
  static override args = planFileArgument;
  static override flags = {
    ...taskFlags,
    ...connectionFlags,
    param: paramFlag,
    commit: Flags.boolean({ summary: 'Keep the result, if every check passes.' }),
  };

  async run(): Promise<PlanReplayResult> {
    const { args, flags } = await this.parse(PlanReplay);
    const result = await replayPlan(args.file, {
      ...planOptions(flags),
      ...connectionOptions(flags),
      params: paramsOf(flags.param),
      commit: flags.commit,
    });
    return this.finish(result, formatPlanReplay(result));
  }
}
