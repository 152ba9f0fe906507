// How a statement fails for a reason other than a constraint.
import type { AbortName } from '../../language/model/operations';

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
