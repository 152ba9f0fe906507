// Type elimination. A type stays while each hop that it demands leads to a type that stays, and each path that it
// demands comes to an end. The types of any graph that keeps the rules stay; and without counting, those that stay
// make up such a graph.
import { ALL, type Bdd, NONE } from './bdd';
import { type Automaton, type Demand, isOfNode, type Types } from './types';

export class Elimination {
  /** What holds of every pair of nodes. */
  readonly pairs: Bdd;
  /** What holds of every type. */
  readonly always: Bdd;

  /** No atom may be added to `types` afterwards. */
  constructor(readonly types: Types) {
    const { and, or, not, iff, implies, variable } = types.sets;
    const names = [...types.names.values()].map(variable);
    const [always, pairs]: Bdd[][] = [[], []];
    for (const name of names) pairs.push(implies(and(name, types.flipped(name)), types.isLoop));
    // Such a pair is one and the same for all that the node demands of it.
    const anchors = [...names.map((name) => types.flipped(name)), ...(types.usesLoops ? [types.isLoop] : [])];
    const edges = [...types.edges.values()].flatMap((each) => [variable(each), variable(each + 1)]);
    for (const anchor of anchors) {
      always.push(types.some(anchor, ALL));
      for (const edge of types.combinesRoles ? edges : []) {
        pairs.push(implies(anchor, iff(edge, types.some(and(anchor, edge), ALL))));
      }
    }
    // With at most one such neighbour, what is demanded of one of them is true of all.
    const wishes = [...new Set(types.demands.map(({ hop, onward }) => and(hop, types.flipped(onward))))];
    for (const { atom, bound, hop } of types.counts) {
      always.push(implies(atom, types.some(hop, ALL)));
      const named = names.map((name) => and(hop, types.flipped(name)));
      for (const wish of bound === 2 ? [...wishes, ...named] : []) {
        if (types.sharesEdge(hop, wish)) {
          pairs.push(implies(and(not(atom), hop, types.some(and(hop, wish), ALL)), wish));
        }
      }
    }
    for (const { atom, hop, onward } of types.demands) pairs.push(or(atom, not(and(hop, types.flipped(onward)))));
    const alike = [...types.atoms, ...types.edges.values()]
      .toReversed()
      .map((each) => iff(variable(each), variable(each + 1)));
    if (types.usesLoops) pairs.push(implies(types.isLoop, and(...alike)));
    this.always = and(...always);
    this.pairs = and(...pairs.flatMap((each) => [each, types.flipped(each)]));
  }

  private readonly hops = new Map<Demand, Bdd>();

  /** The pairs that meet the demand with a neighbour from `targets`. */
  meeting(demand: Demand, targets: Bdd): [Bdd, Bdd] {
    if (!this.hops.has(demand)) this.hops.set(demand, this.types.sets.and(this.pairs, demand.hop));
    return [this.hops.get(demand) as Bdd, this.types.flipped(targets)];
  }

  /** For each number of hops and each state, the types that can finish the path within so many. */
  distances(path: Automaton, kept: Bdd): Map<Demand, Bdd>[] {
    const { sets } = this.types;
    const rounds = [new Map(path.hops.map(({ demand }) => [demand, NONE]))];
    for (;;) {
      const last = rounds[rounds.length - 1];
      const states = this.types.statesOf(path, (demand) => last.get(demand) as Bdd);
      const takes = (demand: Demand): Bdd =>
        sets.and(
          demand.atom,
          sets.project(...this.meeting(demand, sets.and(kept, states[demand.target])), (each) => !isOfNode(each)),
        );
      const next = new Map(path.hops.map(({ demand }) => [demand, takes(demand)]));
      if ([...next].every(([demand, set]) => set === last.get(demand))) return rounds;
      rounds.push(next);
      if (path.hops.every(({ demand }) => demand.target === 1)) return rounds;
    }
  }

  /** The types among these that stay. */
  surviving(start: Bdd): Bdd {
    const { and, implies } = this.types.sets;
    const paths = new Set(this.types.demands.map(({ path }) => path));
    let kept = and(start, this.always);
    for (let before = NONE; before !== kept;) {
      before = kept;
      for (const path of paths) {
        for (const [{ atom }, met] of this.distances(path, kept).at(-1) ?? []) kept = and(kept, implies(atom, met));
      }
    }
    return kept;
  }

  /** Narrows the types until each name has just one, and some type is in each of `needed`. Undefined if that cannot be. */
  settled(start: Bdd, needed: Bdd[]): Bdd | undefined {
    const { sets, atoms, names } = this.types;
    const { and, not, implies, variable } = sets;
    const kept = this.surviving(start);
    if (needed.some((each) => and(kept, each) === NONE)) return undefined;
    for (const name of [...names.values()].map(variable)) {
      const own = and(kept, name);
      const guess = sets.point(atoms, sets.member(own));
      if (own === guess) continue;
      const lucky = this.settled(and(kept, implies(name, guess)), needed);
      const open = atoms.map(variable).find((atom) => and(own, atom) !== NONE && and(own, not(atom)) !== NONE) as Bdd;
      const rest = and(kept, not(guess));
      return (
        lucky ??
        this.settled(and(rest, implies(name, not(open))), needed) ??
        this.settled(and(rest, implies(name, open)), needed)
      );
    }
    return kept;
  }
}
