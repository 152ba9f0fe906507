// A node's type says which atoms hold of it: labels, names, and for each hop of each path in the rules, whether some
// neighbour goes on from there. Concepts are sets of types, and a hop is a set of (type, relationships, type).
import { shapeOf } from '../../language/cypher/walk';
import type { Concept, Role } from '../../language/dl/ast';
import { bindingName } from '../../language/dl/names';
import { ALL, type Bdd, type Diagrams, NONE } from './bdd';

/** The atom holds exactly if a pair in `hop` leads to a node in `onward`. */
export interface Demand {
  atom: Bdd;
  hop: Bdd;
  onward: Bdd;
  /** The path that it is a hop of, and the state that it leads to. */
  path: Automaton;
  target: number;
}

export interface Automaton {
  /** State 0 is the start, and state 1 the end, where `goal` must hold. */
  size: number;
  goal: Bdd;
  tests: { from: number; to: number; holds: Bdd }[];
  hops: { from: number; demand: Demand }[];
}

/** The atom holds exactly if at least `bound` pairs, or relationships of type `parallel`, are in `hop`. */
export interface Count {
  atom: Bdd;
  bound: number;
  hop: Bdd;
  parallel?: Bdd;
  /** The nodes at the far end of `hop`. */
  counted?: Bdd;
}

/** Variables below this are about the pair. Above it, each atom has one for the node and one for its neighbour. */
const FIRST_ATOM = 1000;
const IS_LOOP = 0;

export const isOfNode = (variable: number): boolean => variable >= FIRST_ATOM && variable % 2 === 0;

const isSimple = (role: Role): boolean =>
  role.kind !== 'star' &&
  role.kind !== 'sequence' &&
  ('role' in role ? isSimple(role.role) : !('left' in role) || (isSimple(role.left) && isSimple(role.right)));

export class Types {
  readonly atoms: number[] = [];
  /** The variable of each label and name, and that of each relationship type from the node to its neighbour. */
  readonly labels = new Map<string, number>();
  readonly names = new Map<string, number>();
  readonly edges = new Map<string, number>();
  readonly demands: Demand[] = [];
  readonly counts: Count[] = [];
  /** What it has taken as a bare atom, without its meaning. */
  readonly opaque = new Set<string>();
  /** Whether some hop says more about a pair than that one of some relationships joins it. */
  combinesRoles = false;
  usesLoops = false;
  private readonly concepts = new Map<string, Bdd>();
  private readonly simple = new Map<string, Bdd>();

  constructor(readonly sets: Diagrams) {}

  private newAtom(): number {
    return this.atoms[this.atoms.push(FIRST_ATOM + 2 * this.atoms.length) - 1];
  }

  private atomIn(table: Map<string, number>, key: string): Bdd {
    if (!table.has(key)) table.set(key, this.newAtom());
    return this.sets.variable(table.get(key) as number);
  }

  /** The same pairs from the other end; and so a set of nodes as a set of neighbours. */
  flipped(set: Bdd): Bdd {
    return this.sets.renamed(set, (variable) => (variable === IS_LOOP ? variable : variable ^ 1));
  }

  /** Whether both speak of some relationship type in the same direction. */
  sharesEdge(a: Bdd, b: Bdd): boolean {
    const { sets, edges } = this;
    const reads = (set: Bdd, variable: number): boolean => sets.project(set, ALL, (each) => each === variable) !== set;
    return [...edges.values()].some((each) => [each, each + 1].some((edge) => reads(a, edge) && reads(b, edge)));
  }

  get isLoop(): Bdd {
    this.usesLoops = true;
    return this.sets.variable(IS_LOOP);
  }

  concept(concept: Concept): Bdd {
    const key = shapeOf(concept);
    if (!this.concepts.has(key)) this.concepts.set(key, this.meaningOf(concept));
    return this.concepts.get(key) as Bdd;
  }

  private unknown(what: string): Bdd {
    this.opaque.add(what);
    return this.sets.variable(this.newAtom());
  }

  private meaningOf(concept: Concept): Bdd {
    const { not, and, or } = this.sets;
    switch (concept.kind) {
      case 'top':
      case 'bottom':
        return concept.kind === 'top' ? ALL : NONE;
      case 'named':
        return this.atomIn(this.labels, concept.name);
      case 'nominal':
        return this.atomIn(this.names, bindingName(concept.individual));
      case 'test':
        return this.unknown('a test of property values');
      case 'complement':
        return not(this.concept(concept.concept));
      case 'intersection':
      case 'union':
        return (concept.kind === 'union' ? or : and)(this.concept(concept.left), this.concept(concept.right));
      case 'exists':
        return this.along(concept.role, this.concept(concept.concept));
      case 'forall':
        return not(this.along(concept.role, not(this.concept(concept.concept))));
      case 'self':
        return isSimple(concept.role)
          ? this.some(and(this.hop(concept.role), this.isLoop), ALL)
          : this.unknown('a path that ends where it starts');
      case 'at':
        return this.some(this.flipped(this.concept({ ...concept, kind: 'nominal' })), this.concept(concept.concept));
      default:
        return concept.kind === 'atLeast'
          ? this.atLeast(concept.bound, concept)
          : not(this.atLeast(concept.bound + 1, concept));
    }
  }

  private atLeast(bound: number, { role, concept, countsParallel }: Extract<Concept, { bound: number }>): Bdd {
    if (bound <= 1) return bound === 1 ? this.along(role, this.concept(concept)) : ALL;
    const any = this.along(role, this.concept(concept));
    if (!isSimple(role)) return this.sets.and(any, this.unknown('a count of paths'));
    const atom = this.sets.variable(this.newAtom());
    const hop = this.hop(role);
    const counted = this.concept(concept);
    this.counts.push({
      atom,
      bound,
      counted,
      hop: this.sets.and(hop, this.flipped(counted)),
      parallel: countsParallel && hop,
    });
    return atom;
  }

  private hop(role: Role): Bdd {
    const { not, and, or } = this.sets;
    switch (role.kind) {
      case 'type':
        if (!this.edges.has(role.name)) this.edges.set(role.name, 2 + 2 * this.edges.size);
        return this.sets.variable(this.edges.get(role.name) as number);
      case 'inverse':
        return this.flipped(this.hop(role.role));
      case 'identity':
        return and(this.isLoop, this.concept(role.concept));
      case 'domain':
        return and(this.hop(role.role), this.concept(role.concept));
      case 'range':
        return and(this.hop(role.role), this.flipped(this.concept(role.concept)));
      case 'pair': {
        const [from, to] = [role.from, role.to].map((individual) => this.concept({ kind: 'nominal', individual }));
        return and(from, this.flipped(to));
      }
      default: {
        const [left, right] = 'left' in role ? [this.hop(role.left), this.hop(role.right)] : [NONE, NONE];
        this.combinesRoles ||= role.kind !== 'either';
        return role.kind === 'either' ? or(left, right) : and(left, role.kind === 'both' ? right : not(right));
      }
    }
  }

  /** One hop to a node in `goal`. */
  some(hop: Bdd, goal: Bdd): Bdd {
    const key = `${hop} ${goal}`;
    if (!this.simple.has(key)) {
      this.simple.set(
        key,
        this.walking(goal, (path) => this.addHop(path, 0, 1, hop)),
      );
    }
    return this.simple.get(key) as Bdd;
  }

  private addHop(path: Automaton, from: number, target: number, hop: Bdd): void {
    const demand = { atom: this.sets.variable(this.newAtom()), hop, onward: NONE, path, target };
    this.demands.push(demand);
    path.hops.push({ from, demand });
  }

  private walking(goal: Bdd, build: (path: Automaton) => void): Bdd {
    const path: Automaton = { size: 2, goal, tests: [], hops: [] };
    build(path);
    const states = this.statesOf(path, ({ atom }) => atom);
    for (const { demand } of path.hops) demand.onward = states[demand.target];
    return states[0];
  }

  /** For each state, the types from which the path can be finished, given those that can take each hop. */
  statesOf({ size, goal, tests, hops }: Automaton, takes: (demand: Demand) => Bdd): Bdd[] {
    const { and, or } = this.sets;
    const states = Array.from({ length: size }, (_, state) =>
      or(state === 1 ? goal : NONE, ...hops.filter(({ from }) => from === state).map(({ demand }) => takes(demand))),
    );
    for (let before = ''; before !== states.join();) {
      before = states.join();
      for (const { from, to, holds } of tests) states[from] = or(states[from], and(holds, states[to]));
    }
    return states;
  }

  private along(whole: Role, goal: Bdd): Bdd {
    if (isSimple(whole) && whole.kind !== 'identity') return this.some(this.hop(whole), goal);
    if (hidesPath(whole)) return this.unknown('a demand that two paths end at the same node');
    const add = (path: Automaton, role: Role, from: number, to: number, isInverse: boolean): void => {
      const test = (a: number, b: number, holds = ALL): void => void path.tests.push({ from: a, to: b, holds });
      if (role.kind === 'identity') return test(from, to, this.concept(role.concept));
      if (role.kind === 'inverse') return add(path, role.role, from, to, !isInverse);
      if (isSimple(role) && role.kind !== 'either') {
        return this.addHop(path, from, to, isInverse ? this.flipped(this.hop(role)) : this.hop(role));
      }
      if (role.kind === 'either') {
        return [role.left, role.right].forEach((each) => add(path, each, from, to, isInverse));
      }
      const middle = path.size++;
      if (role.kind === 'star') {
        test(from, middle);
        test(middle, to);
        return add(path, role.role, middle, middle, isInverse);
      }
      const guard: Role[] = 'concept' in role ? [{ kind: 'identity', concept: role.concept }] : [];
      const parts =
        'left' in role
          ? [role.left, role.right]
          : role.kind === 'domain'
            ? [...guard, role.role]
            : 'role' in role
              ? [role.role, ...guard]
              : [];
      const [first, second] = isInverse ? parts.toReversed() : parts;
      add(path, first, from, middle, isInverse);
      add(path, second, middle, to, isInverse);
    };
    return this.walking(goal, (path) => add(path, whole, 0, 1, false));
  }
}

function hidesPath(role: Role): boolean {
  if (role.kind === 'both' || role.kind === 'except') return !isSimple(role);
  return 'role' in role ? hidesPath(role.role) : 'left' in role && (hidesPath(role.left) || hidesPath(role.right));
}
