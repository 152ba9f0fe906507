// The ways in which work fails: wrong input, input without a model, and a limit that is met.

/** A place in a user's file. Lines and columns start at 1. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

export const formatLocation = ({ file, line, column }: Location): string => `${file}:${line}:${column}`;

/** The user's files or options are wrong. The message says where and why, and is fit to print. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    readonly reason: string,
    readonly location?: Location,
  ) {
    super(location ? `${formatLocation(location)}: ${reason}` : reason);
  }
}

/** The input is valid, but graphmig cannot tell what it does. This leads to `unknown`, never to `safe`. */
export class Unsupported extends Error {
  override readonly name = 'Unsupported';
}

export const isStackOverflow = (error: unknown): boolean =>
  error instanceof RangeError && error.message.includes('call stack');

/** `size` is that of one formula or table. Only `time` and `memory` can depend on the machine. */
export type Limit = 'size' | 'work' | 'stack' | 'memory' | 'time';

/** Some work outgrew a limit. This leads to `unknown`, unless another way answers. */
export class TooLarge extends Error {
  override readonly name = 'TooLarge';

  constructor(readonly limit: Limit = 'size') {
    super(`the limit on ${limit}`);
  }
}

/** The limit that an error stands for. Throws any error that is not about a limit. */
export function limitBehind(error: unknown): Limit {
  if (error instanceof TooLarge) return error.limit;
  if (isStackOverflow(error)) return 'stack';
  if (error instanceof RangeError && /Invalid (string|array) length|maximum size/i.test(error.message)) return 'memory';
  throw error;
}
