// Type elimination. A type stays while each hop that it demands leads to a type that stays, and each path that it
// demands comes to an end. The types of any graph that keeps the rules stay; and without counting, those that stay
// make up such a graph.
import { type Bdd, NONE } from './bdd';
import { type Laws, lawsOf } from './laws';
import { type Automaton, type Demand, END, isOfNode, type NodeTypes } from './node-types';

/** For each hop of a path, the types that can take it and then finish the path. */
type Progress = Map<Demand, Bdd>;

export class Elimination {
  readonly laws: Laws;
  private readonly lawfulHops = new Map<Demand, Bdd>();

  /** No atom may be added to `types` afterwards. */
  constructor(readonly types: NodeTypes) {
    this.laws = lawsOf(types);
  }

  /** The pairs that can be the demand's hop. */
  pairsFor(demand: Demand): Bdd {
    const pairs = this.lawfulHops.get(demand) ?? this.types.sets.and(this.laws.ofPairs, demand.hop);
    this.lawfulHops.set(demand, pairs);
    return pairs;
  }

  /** For each state of the path, the types from which it can be finished. */
  statesAfter(path: Automaton, progress: Progress): Bdd[] {
    return this.types.statesOf(path, (demand) => progress.get(demand) ?? NONE);
  }

  /** The types that have the demand, and can meet it with a neighbour from `targets`. */
  private meeting(demand: Demand, targets: Bdd): Bdd {
    const { sets } = this.types;
    const withNeighbour = sets.project(this.pairsFor(demand), this.types.flipped(targets), (each) => !isOfNode(each));
    return sets.and(demand.atom, withNeighbour);
  }

  /** The progress that is possible within no hops, one hop, and so on until more hops add nothing. */
  distances(path: Automaton, kept: Bdd): Progress[] {
    const { and } = this.types.sets;
    const demands = path.hops.map(({ demand }) => demand);
    const rounds: Progress[] = [new Map(demands.map((demand) => [demand, NONE]))];
    for (;;) {
      const last = rounds[rounds.length - 1];
      const states = this.statesAfter(path, last);
      const next = new Map(demands.map((demand) => [demand, this.meeting(demand, and(kept, states[demand.target]))]));
      if (demands.every((demand) => next.get(demand) === last.get(demand))) return rounds;
      rounds.push(next);
      if (demands.every(({ target }) => target === END)) return rounds;
    }
  }

  /** The types among these that stay. */
  surviving(start: Bdd): Bdd {
    const { and, implies } = this.types.sets;
    const { paths } = this.types;
    let kept = and(start, this.laws.ofTypes);
    let before = NONE;
    while (kept !== before) {
      before = kept;
      for (const path of paths) {
        const utmost = this.distances(path, kept).at(-1) ?? [];
        for (const [{ atom }, met] of utmost) kept = and(kept, implies(atom, met));
      }
    }
    return kept;
  }

  /** Narrows the types until each name has just one, and some type is in each of `needed`. Undefined if that cannot be. */
  settled(start: Bdd, needed: Bdd[]): Bdd | undefined {
    const { sets, atoms } = this.types;
    const kept = this.surviving(start);
    if (needed.some((each) => sets.and(kept, each) === NONE)) return undefined;
    for (const name of this.types.namedSets()) {
      const own = sets.and(kept, name);
      const guess = sets.point(atoms, sets.member(own));
      if (own !== guess) return this.settledByCases(kept, needed, { name, own, guess });
    }
    return kept;
  }

  /** The name has the `own` types. Tries one of them, and then the two halves of the others. */
  private settledByCases(
    kept: Bdd,
    needed: Bdd[],
    { name, own, guess }: Record<'name' | 'own' | 'guess', Bdd>,
  ): Bdd | undefined {
    const { and, not, implies, variable } = this.types.sets;
    const lucky = this.settled(and(kept, implies(name, guess)), needed);
    const isOpen = (atom: Bdd): boolean => and(own, atom) !== NONE && and(own, not(atom)) !== NONE;
    const open = this.types.atoms.map(variable).find(isOpen) as Bdd;
    const rest = and(kept, not(guess));
    return (
      lucky ??
      this.settled(and(rest, implies(name, not(open))), needed) ??
      this.settled(and(rest, implies(name, open)), needed)
    );
  }
}
