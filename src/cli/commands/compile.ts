import { Flags } from '@oclif/core';
import { compile, type CompileResult } from '../../index';
import { BaseCommand, projectFlags, projectOptions } from '../base-command';
import { paramFlag, paramsOf } from '../live-flags';
import { pathArgument } from '../verify-flags';

export default class Compile extends BaseCommand {
  static override summary = 'Turn YAML migrations into Cypher files that other runners can apply.';
  static override description = 'Exit codes: 0 done, 2 could not run.';
  static override examples = [
    '<%= config.bin %> compile migrations/V9__raise_salaries.yaml',
    '<%= config.bin %> compile --output build/migrations',
  ];
  static override args = pathArgument;
  static override flags = {
    ...projectFlags,
    param: paramFlag,
    output: Flags.string({
      summary: 'A folder for all the migrations. Without it, the Cypher is printed.',
      helpValue: '<folder>',
    }),
  };

  async run(): Promise<CompileResult> {
    const { args, flags } = await this.parse(Compile);
    const output = flags.output === '-' ? undefined : flags.output;
    const result = await compile(args.path, {
      ...projectOptions(flags),
      output,
      params: paramsOf(flags.param),
    });
    const { files, written } = result;
    if (output !== undefined) {
      return this.finish(result, `wrote ${written.length} of ${files.length} files to ${output}`);
    }
    const cypher = files.map(({ name, text }) => `// ${name}\n${text}`).join('\n');
    return this.finish(result, cypher || '// There are no YAML migrations');
  }
}
