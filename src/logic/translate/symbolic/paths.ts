// Whether a variable-length pattern joins two nodes. A Cypher path never repeats a relationship, but the shortest walk
// does not either; so only the hops that the lower bound demands have to be told apart.
import { LIMITS } from '../../../base/limits';
import type { RelationshipPattern } from '../../../language/cypher/ast';
import { same } from '../../terms/atoms';
import { allOf, and, not, or } from '../../terms/boolean';
import { exists, reach, stepOf } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term } from '../../terms/term';

/** One hop in the direction of its arrow, if it has one. */
export type Hop = (from: Term, to: Term, relationship: Term) => Term;

/** If it is not exact, the formula holds wherever the pattern matches, and perhaps elsewhere. */
export function joinedBy(
  pattern: RelationshipPattern,
  hop: Hop,
  left: Term,
  right: Term,
): { formula: Term; isExact: boolean } {
  const { min, max } = pattern.length ?? { min: 1, max: 1 };
  const [start, end] = pattern.direction === 'left' ? [right, left] : [left, right];
  const demanded = Math.min(min, LIMITS.translation.pathHops);
  const further = max - Math.min(min, LIMITS.translation.pathHops);
  // A shortest cycle in one direction cannot come back to its first relationship.
  const mayRepeat = min > 1 || pattern.direction === 'either';
  const taking = (from: Term, to: Term, used: Term[], then?: (own: Term) => Term): Term => {
    const own = freshVariable('relationship');
    return exists(
      [own],
      allOf([
        hop(from, to, own),
        ...(mayRepeat ? used : []).map((each) => not(same(own, each))),
        ...(then ? [then(own)] : []),
      ]),
    );
  };
  const within = (hops: number, from: Term, used: Term[]): Term => {
    const u = freshVariable('node');
    const v = freshVariable('node');
    if (hops > LIMITS.translation.pathHops) return reach(stepOf([u, v], taking(u, v, used)), from, end);
    return or(same(from, end), hops > 0 ? exists([v], and(taking(from, v, used), within(hops - 1, v, used))) : FALSE);
  };
  const onward = (from: Term, used: Term[]): Term => {
    if (used.length === demanded) return within(further, from, used);
    const next = freshVariable('node');
    return exists(
      [next],
      taking(from, next, used, (own) => onward(next, [...used, own])),
    );
  };
  return {
    formula: min > max ? FALSE : onward(start, []),
    isExact: min === demanded && (further <= LIMITS.translation.pathHops || max === Infinity),
  };
}
