// The plan commands, each loaded when it is called, so that no other command pays for them.
import type { PlanProofOptions } from './certify';
import type { PlanReachOptions } from './reach';
import type { PlanReplayOptions } from './replay';
import type { PlanReplayResult, PlanResult } from './task/result';
import type { PlanSearchOptions } from './search';
import type { PlanSynthesisOptions } from './synthesize';

export type { PlanProofOptions, PlanReachOptions, PlanReplayOptions, PlanSearchOptions, PlanSynthesisOptions };

/** Searches the graph that `graph` builds, or else the live database, which it only reads. */
export const searchPlan = async (file: string, options?: PlanSearchOptions): Promise<PlanResult> =>
  (await import('./search')).searchPlan(file, options);

export const reachGoal = async (file: string, options?: PlanReachOptions): Promise<PlanResult> =>
  (await import('./reach')).reachGoal(file, options);

export const certifyPlan = async (file: string, options?: PlanProofOptions): Promise<PlanResult> =>
  (await import('./certify')).certifyPlan(file, options);

export const synthesizePlan = async (file: string, options?: PlanSynthesisOptions): Promise<PlanResult> =>
  (await import('./synthesize')).synthesizePlan(file, options);

export const replayPlan = async (file: string, options?: PlanReplayOptions): Promise<PlanReplayResult> =>
  (await import('./replay')).replayPlan(file, options);
