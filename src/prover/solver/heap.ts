// Tells when memory is about to run out, so that work can end as `unknown` before Node crashes.
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { LIMITS } from '../../base/limits';

/** The part of V8's heap that cannot hold anything for long. */
const YOUNG_BYTES = 48 * 2 ** 20;

function looksFull(): boolean {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used > LIMITS.memory.heapShare * (limit - YOUNG_BYTES);
}

export function isHeapFull(): boolean {
  if (!looksFull()) return false;
  // Much of it may be garbage, and Node hands out its collector only this way.
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc') as () => void;
  collectGarbage();
  return looksFull();
}
