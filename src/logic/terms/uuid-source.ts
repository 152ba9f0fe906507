// The `source` of a UUID term. It spells out the text around the UUID, so that two ways to build one string agree.
import { nextId } from './term';

export interface UuidSource {
  before: string;
  /** Tells one generator of UUIDs from another. */
  origin: string;
  after: string;
}

export const writeUuidSource = ({ before, origin, after }: UuidSource): string =>
  JSON.stringify([before, origin, after]);

export function readUuidSource(source: string): UuidSource {
  const [before, origin, after] = JSON.parse(source) as string[];
  return { before, origin, after };
}

export const newUuidSource = (): string => writeUuidSource({ before: '', origin: String(nextId()), after: '' });
