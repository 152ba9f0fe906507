// Lets a proof in a late window assume that keys were free at the start of the migration.
import type { Proof } from '../problem/attempt';
import type { Condition } from '../problem/conditions';
import { premise } from '../problem/premises';
import type { Window } from '../problem/problem';
import type { Inquiry } from './inquiry';

/** What is left, at the start of a window, of the conditions on keys. */
export function carriedKeys({ ownConditions, shared }: Inquiry, { time }: Window): Condition[] {
  return ownConditions.flatMap((original) => {
    if (original.kind !== 'key-taken') return [];
    const fact = shared.keyHolders().factAbout(original.constraint, original.written, time);
    return fact ? { ...original, ...premise(original.name, fact, original.holdsIn), original } : [];
  });
}

/** The proof, with its conditions as they were at the start of the migration. */
export const withOriginalKeys = (proof: Proof): Proof => ({
  ...proof,
  needed: proof.needed.map((condition) => condition.original ?? condition),
});
