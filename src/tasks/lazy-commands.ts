// The commands other than `verify`, each loaded when it is called, so that no other command pays for them.

type Command = (...args: never[]) => Promise<unknown>;

const lazily = <Loaded extends Command>(load: () => Promise<Loaded>): Loaded =>
  (async (...args) => (await load())(...args)) as Loaded;

export const compile = lazily(async () => (await import('./deploy/compile')).compile);
export const apply = lazily(async () => (await import('./deploy/apply')).apply);
export const check = lazily(async () => (await import('./inspect/check')).check);
export const preflight = lazily(async () => (await import('./inspect/preflight')).preflight);
export const preflightQueries = lazily(async () => (await import('./inspect/preflight')).preflightQueries);
export const verifyAndReplay = lazily(async () => (await import('./deploy/replay')).verifyAndReplay);
export const status = lazily(async () => (await import('./deploy/status')).status);
export const verifyLive = lazily(async () => (await import('./deploy/verify-live')).verifyLive);
export const checkSchema = lazily(async () => (await import('./reason/rules/check')).checkSchema);
export const entails = lazily(async () => (await import('./reason/rules/entails')).entails);
export const progress = lazily(async () => (await import('./reason/progress/progress')).progress);
export const query = lazily(async () => (await import('./reason/query/query')).query);
export const inferRules = lazily(async () => (await import('./inspect/schema-commands')).inferRules);
export const pullSchema = lazily(async () => (await import('./inspect/schema-commands')).pullSchema);
export const init = lazily(async () => (await import('./gate/init')).init);

/** Searches the graph that `graph` builds, or else the live database, which it only reads. */
export const searchPlan = lazily(async () => (await import('./plan/search')).searchPlan);
export const reachGoal = lazily(async () => (await import('./plan/reach')).reachGoal);
export const certifyPlan = lazily(async () => (await import('./plan/certify')).certifyPlan);
export const synthesizePlan = lazily(async () => (await import('./plan/synthesize')).synthesizePlan);
export const replayPlan = lazily(async () => (await import('./plan/replay')).replayPlan);
