// Digests, by which caches and baselines know a thing again.
import { createHash } from 'node:crypto';

/** A short name for plain data, the same on every machine. */
export const digestOf = (data: unknown): string =>
  createHash('sha256').update(JSON.stringify(data)).digest('hex').slice(0, 32);
