// Evaluation that may have no answer.
import { Unsupported } from '../../base/errors';
import { ValueError } from './value';

/** Undefined if the interpreter cannot tell, or meets an error that proofs assume away. */
export function ifConclusive<Result>(run: () => Result, note?: (reason: Error) => void): Result | undefined {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof ValueError) && !(error instanceof Unsupported)) throw error;
    note?.(error);
    return undefined;
  }
}
