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

/** Formulas for the walks to one node. `used` are the relationships of the demanded hops so far. */
class Walks {
  constructor(
    private readonly hop: Hop,
    private readonly end: Term,
    /** Whether a hop has to be kept from taking a relationship again. */
    private readonly mayRepeat: boolean,
  ) {}

  /** Exactly `demanded` hops, and then at most `further`. */
  onward(from: Term, demanded: number, further: number, used: Term[]): Term {
    if (demanded === 0) return this.within(from, further, used);
    const next = freshVariable('node');
    const rest = (taken: Term): Term => this.onward(next, demanded - 1, further, [...used, taken]);
    return exists([next], this.step(from, next, used, rest));
  }

  /** At most `hops`, or any number if those are too many to spell out. */
  private within(from: Term, hops: number, used: Term[]): Term {
    const here = freshVariable('node');
    const next = freshVariable('node');
    if (hops > LIMITS.translation.pathHops) {
      return reach(stepOf([here, next], this.step(here, next, used)), from, this.end);
    }
    const hasArrived = same(from, this.end);
    const goesOn =
      hops > 0 ? exists([next], and(this.step(from, next, used), this.within(next, hops - 1, used))) : FALSE;
    return or(hasArrived, goesOn);
  }

  private step(from: Term, to: Term, used: Term[], rest?: (taken: Term) => Term): Term {
    const taken = freshVariable('relationship');
    const conditions = [this.hop(from, to, taken)];
    if (this.mayRepeat) conditions.push(...used.map((each) => not(same(taken, each))));
    if (rest) conditions.push(rest(taken));
    return exists([taken], allOf(conditions));
  }
}

/** If it is not exact, the formula holds wherever the pattern matches, and perhaps elsewhere. */
export function joinedBy(
  pattern: RelationshipPattern,
  hop: Hop,
  left: Term,
  right: Term,
): { formula: Term; isExact: boolean } {
  const { min, max } = pattern.length ?? { min: 1, max: 1 };
  const [start, end] = inArrowOrder(pattern, left, right);
  const demanded = Math.min(min, LIMITS.translation.pathHops);
  const further = max - demanded;
  // A shortest cycle in one direction cannot come back to its first relationship.
  const mayRepeat = min > 1 || pattern.direction === 'either';
  return {
    formula: min > max ? FALSE : new Walks(hop, end, mayRepeat).onward(start, demanded, further, []),
    isExact: min === demanded && (further <= LIMITS.translation.pathHops || max === Infinity),
  };
}

/** The nodes on either side of a relationship pattern, from the tail of its arrow to the head. */
export const inArrowOrder = ({ direction }: RelationshipPattern, left: Term, right: Term): [from: Term, to: Term] =>
  direction === 'left' ? [right, left] : [left, right];
