// Tells an error that only leaves one question about a graph unanswered from one that ends the run.
import { Unsupported } from '../../base/errors';
import { ValueError } from '../../language/values/value';
import { DatabaseError } from '../../neo4j/driver/errors';

/** Whether it comes of one question, and not of the connection or of a fault in graphmig. */
export function isObstacle(error: unknown): error is Error {
  if (error instanceof DatabaseError) return error.isRefusal || error.isTimeout;
  return error instanceof Unsupported || error instanceof ValueError;
}

/** Why a question about a graph has no answer. An error that should end the run is thrown on. */
export function obstacleOf(error: unknown): string {
  if (!isObstacle(error)) throw error;
  return error instanceof Unsupported ? `graphmig cannot evaluate ${error.message}` : error.message;
}
