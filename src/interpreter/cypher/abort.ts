// How a statement fails for a reason other than a constraint.
import type { AbortName } from '../../language/model/operations';
import { ExpressionError } from './refusals';

/** Neo4j refuses the statement. */
export class Abort extends Error {
  override readonly name = 'Abort';

  constructor(
    readonly rule: AbortName,
    message: string,
    /** The property that it failed to read. */
    readonly read?: { id: number; key: string },
  ) {
    super(message);
  }
}

/** The abort that an error stands for, if any. */
export function abortOf(error: unknown): Abort | undefined {
  if (error instanceof ExpressionError) return new Abort('expression-error', error.message);
  return error instanceof Abort ? error : undefined;
}
