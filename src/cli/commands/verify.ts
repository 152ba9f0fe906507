import { Flags, type Interfaces } from '@oclif/core';
import {
  EXIT_ERROR,
  exitCodeFor,
  formatReport,
  FORMATS,
  formatStats,
  InputError,
  type LoadOptions,
  verify,
  verifyAndReplay,
  verifyLive,
  type VerifyOptions,
  type VerifyResult,
  watch,
  writeWhole,
} from '../../index';
import { BaseCommand } from '../base-command';
import { type Destination, destinationsOf, notAnInput } from '../destinations';
import { connectionFlags, connectionOptions, paramFlag, paramsOf } from '../live-flags';
import { forTerminal, printError, reportError, showProgress } from '../output';
import { pathArgument, proofFlags, proofOptions } from '../verify-flags';

const shard = Flags.custom<{ index: number; total: number }>({
  parse(text) {
    const share = /^(\d+)\/(\d+)$/.exec(text);
    if (!share) throw new InputError(`expected a share such as 2/4, got ${text}`);
    return Promise.resolve({ index: Number(share[1]), total: Number(share[2]) });
  },
});

type VerifyFlags = Interfaces.InferredFlags<typeof Verify.flags>;

function verifyOnce(path: string, options: VerifyOptions & LoadOptions, flags: VerifyFlags): Promise<VerifyResult> {
  const needsDatabase = flags.replay || flags.live || flags.uri !== undefined;
  if (!needsDatabase) return verify(path, options);
  const withDatabase = { ...options, ...connectionOptions(flags), params: paramsOf(flags.param) };
  return flags.replay ? verifyAndReplay(path, withDatabase) : verifyLive(path, withDatabase);
}

export default class Verify extends BaseCommand {
  static override summary = 'Prove each migration safe, or show the smallest database on which it fails.';
  static override description = 'Exit codes: 0 safe or conditional, 1 unsafe, 2 could not run, 3 unknown.';
  static override examples = [
    '<%= config.bin %> verify',
    '<%= config.bin %> verify neo4j/migrations --transaction per-migration',
    '<%= config.bin %> verify --git-base origin/main --format github --format html --output report.html',
  ];

  static override args = pathArgument;

  static override flags = {
    ...proofFlags,
    strict: Flags.boolean({ summary: 'Exit with 1 on a conditional verdict too.' }),
    format: Flags.string({
      summary: `${FORMATS.join(', ')}. Repeat it for several.`,
      multiple: true,
      multipleNonGreedy: true,
      helpValue: '<format>',
    }),
    output: Flags.string({
      summary: 'The file for the format before it.',
      multiple: true,
      multipleNonGreedy: true,
      helpValue: '<file>',
    }),
    since: Flags.string({ summary: 'Check only the migrations after this version.', helpValue: '<version>' }),
    'git-base': Flags.string({
      summary: 'Check only what is new, edited or affected since this branch or commit.',
      helpValue: '<ref>',
    }),
    shard: shard({ summary: 'Check one share of the migrations, such as 2/4.', helpValue: '<i/n>' }),
    'no-baseline': Flags.boolean({
      summary: 'Let the findings in the baseline fail the run too.',
      exclusive: ['baseline'],
    }),
    'no-fixes': Flags.boolean({ summary: 'Do not look for proved fixes.' }),
    stats: Flags.boolean({ summary: 'Say where the time went: which migrations, strategies and solver calls.' }),
    threads: Flags.integer({
      summary: 'The most threads for a long run (default: one for each core).',
      min: 1,
      helpValue: '<n>',
    }),
    watch: Flags.boolean({
      summary: 'Check again whenever a file is saved.',
      exclusive: ['json', 'uri', 'live', 'replay'],
    }),
    ...connectionFlags,
    param: paramFlag,
    live: Flags.boolean({ summary: 'As --uri does, with the database that the environment or the config names.' }),
    replay: Flags.boolean({
      summary: 'Confirm each counterexample on the database, which must be empty.',
      exclusive: ['live'],
    }),
  };

  private async report(result: VerifyResult, destinations: Destination[], strict: boolean): Promise<void> {
    showProgress();
    for (const { format, path } of destinations) {
      const text = await formatReport(result, format, { strict });
      if (path !== undefined) writeWhole(notAnInput(path, result), `${text}\n`);
      else if (!this.jsonEnabled()) process.stdout.write(`${format === 'text' ? forTerminal(text) : text}\n`);
    }
    if (!this.jsonEnabled()) {
      for (const { message } of result.errors) printError(message);
      if (result.stats) process.stderr.write(`\n${formatStats(result.stats)}\n`);
    }
    process.exitCode = result.error ? EXIT_ERROR : exitCodeFor(result.gate, strict);
  }

  async run(): Promise<VerifyResult | undefined> {
    const { args, flags, raw } = await this.parse(Verify);
    const destinations = destinationsOf(raw.filter((token) => token.type === 'flag'));
    this.failsAsJson = destinations.some(({ format, path }) => format === 'json' && path === undefined);
    const options = {
      ...proofOptions(flags, this.config),
      baseline: flags['no-baseline'] ? (false as const) : flags.baseline,
      since: flags.since,
      gitBase: flags['git-base'],
      shard: flags.shard,
      fixes: !flags['no-fixes'],
      stats: flags.stats,
      threads: flags.threads,
    };
    if (flags.watch) {
      for await (const outcome of watch(args.path, options)) {
        if (outcome instanceof Error) reportError(outcome, false);
        else await this.report(outcome, destinations, flags.strict);
        process.stderr.write('\nWatching for changes. Ctrl-C stops.\n\n');
      }
      return undefined;
    }
    const result = await verifyOnce(args.path, options, flags);
    await this.report(result, destinations, flags.strict);
    return result;
  }
}
