// The flags of every command that proves migrations.
import { basename } from 'node:path';
import { Args, Flags, type Interfaces } from '@oclif/core';
import { DEFAULT_TIMEOUT_SECONDS, InputError, type LoadOptions, type VerifyOptions } from '../index';
import { projectFlags, projectOptions } from './base-command';
import { showProgress } from './output';

const MOST_SECONDS = 1e6;

export const seconds = Flags.custom<number>({
  helpValue: '<seconds>',
  parse(text) {
    const amount = Number(text);
    const isInRange = amount > 0 && amount <= MOST_SECONDS;
    if (!isInRange) throw new InputError(`expected a number of seconds above 0, got ${text}`);
    return Promise.resolve(amount);
  },
});

export const pathArgument = {
  path: Args.string({
    description: 'A project folder, a folder of migrations, one migration, or a changelog.',
    default: '.',
    ignoreStdin: true,
  }),
};

export const proofFlags = {
  ...projectFlags,
  baseline: Flags.string({ summary: 'The baseline, in place of graphmig-baseline.json.', helpValue: '<file>' }),
  rollbacks: Flags.boolean({ summary: 'Check each rollback too, from the state that its migration leaves.' }),
  timeout: seconds({ summary: `Seconds for each rule of each migration (default ${DEFAULT_TIMEOUT_SECONDS}).` }),
  'no-cache': Flags.boolean({ summary: 'Neither read nor keep cached verdicts.' }),
};

export function proofOptions(
  flags: Interfaces.InferredFlags<typeof proofFlags>,
  { cacheDir }: Interfaces.Config,
): VerifyOptions & LoadOptions & { baseline?: string } {
  return {
    ...projectOptions(flags),
    baseline: flags.baseline,
    rollbacks: flags.rollbacks,
    timeoutSeconds: flags.timeout,
    cacheDir: flags['no-cache'] ? undefined : cacheDir,
    onProgress: (done, total, file = '') => showProgress(`verifying ${done + 1} of ${total}: ${basename(file)}`),
  };
}
