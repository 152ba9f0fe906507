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
