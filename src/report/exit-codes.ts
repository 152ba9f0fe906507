import type { Verdict } from '../verify/result';

/** A command that could not run. */
export const EXIT_ERROR = 2;

const EXIT_CODES: Record<Verdict, number> = { safe: 0, conditional: 0, unsafe: 1, unknown: 3 };

/** With `strict`, a verdict that rests on assumptions about the data fails too. */
export const exitCodeFor = (verdict: Verdict, strict = false): number =>
  EXIT_CODES[strict && verdict === 'conditional' ? 'unsafe' : verdict];
