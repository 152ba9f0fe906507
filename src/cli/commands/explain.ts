import { Args, Flags } from '@oclif/core';
import { explain, type ExplainResult, formatExplanation, formatSmt } from '../../index';
import { BaseCommand, projectFlags, projectOptions } from '../base-command';

export default class Explain extends BaseCommand {
  static override summary = 'Show the logic behind the verdict on one migration.';
  static override description =
    'Prints the constraints, the action, the weakest precondition, and the logic that they belong to. For a query, says whether its comparisons are tractable.\n\nExit codes: 0 done, 2 could not run.';
  static override examples = [
    '<%= config.bin %> explain migrations/V7__offboard.cypher',
    '<%= config.bin %> explain migrations/V7__offboard.cypher --smt > offboard.smt2',
  ];

  static override args = {
    migration: Args.string({ description: 'One migration, or a query.', required: true, ignoreStdin: true }),
  };

  static override flags = { ...projectFlags, smt: Flags.boolean({ summary: "Print the solver's input instead." }) };

  async run(): Promise<ExplainResult> {
    const { args, flags } = await this.parse(Explain);
    const result = await explain(args.migration, { ...projectOptions(flags), smt: flags.smt });
    this.log(flags.smt ? formatSmt(result) : formatExplanation(result));
    return result;
  }
}
