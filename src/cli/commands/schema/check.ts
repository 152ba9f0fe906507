import { Flags } from '@oclif/core';
import { checkSchema, DEFAULT_TIMEOUT_SECONDS, formatSchemaCheck, type SchemaCheckResult } from '../../../index';
import { BaseCommand } from '../../base-command';
import { showProgress } from '../../output';
import { taskFlags } from '../../plan-flags';
import { pathArgument, seconds } from '../../verify-flags';

export default class SchemaCheck extends BaseCommand {
  static override summary = 'Find rules that contradict each other, rule a label or type out, or add nothing.';
  static override description =
    'It needs no database. Exit codes: 0 consistent, 1 inconsistent, 2 could not run, 3 unknown.';
  static override examples = ['<%= config.bin %> schema check --example'];
  static override args = pathArgument;
  static override flags = {
    invariants: taskFlags.invariants,
    schema: taskFlags.schema,
    since: taskFlags.since,
    example: Flags.boolean({ summary: 'Print a small graph that keeps every rule.' }),
    timeout: seconds({ summary: `Seconds for each label, type and rule (default ${DEFAULT_TIMEOUT_SECONDS}).` }),
  };

  async run(): Promise<SchemaCheckResult> {
    const { args, flags } = await this.parse(SchemaCheck);
    const result = await checkSchema(args.path, { ...flags, timeoutSeconds: flags.timeout, onProgress: showProgress });
    return this.finish(result, formatSchemaCheck(result));
  }
}
