// The exit code of every verdict of every command.

/** A command that could not run. */
export const EXIT_ERROR = 2;

const EXIT_CODES = {
  safe: 0,
  conditional: 0,
  holds: 0,
  applied: 0,
  ready: 0,
  current: 0,
  pending: 0,
  found: 0,
  unreachable: 0,
  certified: 0,
  passed: 0,
  committed: 0,
  entailed: 0,
  consistent: 0,
  complete: 0,
  inconsistent: 1,
  none: 1,
  reachable: 1,
  refuted: 1,
  unsafe: 1,
  violated: 1,
  failed: 1,
  attention: 1,
  unknown: 3,
  partial: 3,
};

/** For the verdict of any command. With `strict`, one that rests on assumptions about the data fails too. */
export const exitCodeFor = (verdict: keyof typeof EXIT_CODES, strict = false): number =>
  EXIT_CODES[strict && verdict === 'conditional' ? 'unsafe' : verdict];
