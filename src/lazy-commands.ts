// The commands other than `verify`, each loaded when it is called, so that no other command pays for them.

type Command = (...args: never[]) => Promise<unknown>;

const lazily = <Loaded extends Command>(load: () => Promise<Loaded>): Loaded =>
  (async (...args) => (await load())(...args)) as Loaded;

export const compile = lazily(async () => (await import('./compile/compile')).compile);
export const apply = lazily(async () => (await import('./live/apply')).apply);
export const check = lazily(async () => (await import('./live/check')).check);
export const preflight = lazily(async () => (await import('./live/preflight')).preflight);
export const preflightQueries = lazily(async () => (await import('./live/preflight')).preflightQueries);
export const verifyAndReplay = lazily(async () => (await import('./live/replay')).verifyAndReplay);
export const status = lazily(async () => (await import('./live/status')).status);
export const verifyLive = lazily(async () => (await import('./live/verify')).verifyLive);
export const checkSchema = lazily(async () => (await import('./rules/check')).checkSchema);
export const entails = lazily(async () => (await import('./rules/entails')).entails);
export const progress = lazily(async () => (await import('./progress/progress')).progress);
export const query = lazily(async () => (await import('./query/query')).query);
export const inferRules = lazily(async () => (await import('./live/schema-commands')).inferRules);
export const pullSchema = lazily(async () => (await import('./live/schema-commands')).pullSchema);
export const init = lazily(async () => (await import('./gate/init')).init);
