// The flags of the plan commands.
import { Args, Flags, type Interfaces } from '@oclif/core';
import { DEFAULT_MAX_NEW, DEFAULT_MAX_STEPS, DEFAULT_PLAN_SECONDS, type PlanSynthesisOptions } from '../index';
import { projectFlags } from './base-command';
import { onInterrupt } from './live-flags';
import { showProgress } from './output';
import { seconds } from './verify-flags';

export const planFileArgument = {
  file: Args.string({ description: 'A YAML file with actions and a goal.', required: true, ignoreStdin: true }),
};

export const taskFlags = {
  project: Flags.string({
    summary: 'The project whose rules apply. By default, the one around the file.',
    helpValue: '<folder>',
  }),
  invariants: projectFlags.invariants,
  schema: projectFlags.schema,
  since: Flags.string({ summary: 'Take the rules as they stand after this version.', helpValue: '<version>' }),
};

export const timeoutFlag = {
  timeout: seconds({ summary: `Seconds for the whole search (default ${DEFAULT_PLAN_SECONDS}).` }),
};
export const maxStepsFlag = {
  'max-steps': Flags.integer({
    summary: `The most steps in a plan (default ${DEFAULT_MAX_STEPS}).`,
    min: 0,
    max: 1000,
    helpValue: '<n>',
  }),
};
export const keepRulesFlag = {
  'keep-rules': Flags.boolean({
    summary: "The project's invariants must hold after every step, not only at the start.",
  }),
};

export const findingFlags = {
  ...maxStepsFlag,
  'max-new': Flags.integer({
    summary: `The most nodes that a plan may create, and new values that it may use for a key (default ${DEFAULT_MAX_NEW}).`,
    min: 0,
    max: 1000,
    helpValue: '<n>',
  }),
  save: Flags.string({ summary: 'Write the file with its `plan`, for replay and certify.', helpValue: '<file>' }),
  'save-migration': Flags.string({ summary: 'Write the plan as a YAML migration.', helpValue: '<file>' }),
  force: Flags.boolean({ summary: 'Replace the files of --save and --save-migration.' }),
};

type AllFlags = typeof taskFlags & typeof timeoutFlag & typeof keepRulesFlag & typeof findingFlags;

export function planOptions(flags: Partial<Interfaces.InferredFlags<AllFlags>>): PlanSynthesisOptions {
  const { project, invariants, schema, since, save, force } = flags;
  return {
    project,
    invariants,
    schema,
    since,
    save,
    force,
    saveMigration: flags['save-migration'],
    maxSteps: flags['max-steps'],
    maxNew: flags['max-new'],
    keepRules: flags['keep-rules'],
    timeoutSeconds: flags.timeout,
    signal: onInterrupt(),
    onProgress: showProgress,
  };
}
