// A node's type says which atoms hold of it: labels, names, and for each hop of each path in the rules, whether some
// neighbour goes on from there. Concepts are sets of types, and a hop is a set of (type, relationships, type).
import { shapeOf } from '../../language/cypher/walk';
import type { Concept, Role } from '../../language/dl/ast';
import { bindingName } from '../../language/dl/names';
import { ALL, type Bdd, type Diagrams, NONE } from './bdd';
import { halvesOf, hidesPath, isOneHop } from './roles';

/** The atom holds exactly if a pair in `hop` leads to a node in `onward`. */
export interface Demand {
  atom: Bdd;
  hop: Bdd;
  onward: Bdd;
  /** The path that it is a hop of, and the state that it leads to. */
  path: Automaton;
  target: number;
}

const START = 0;
export const END = 1;

/** A path, as states that are joined by tests of the node and by hops. */
export interface Automaton {
  /** The number of states. */
  size: number;
  /** What must hold at the end. */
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
/** That the neighbour is the node itself. */
export const IS_LOOP = 0;
/** Each relationship type has one variable for the way to the neighbour, and one for the way back. */
const FIRST_EDGE = 2;

export const isOfNode = (variable: number): boolean => variable >= FIRST_ATOM && variable % 2 === 0;

/** The variable that says the same from the other end of the pair. */
export const mirrorOf = (variable: number): number => (variable === IS_LOOP ? variable : variable ^ 1);

/** The part of an automaton between two states, and whether it is walked against its role. */
interface Stretch {
  from: number;
  to: number;
  isInverse: boolean;
}

export class NodeTypes {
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
  private readonly singleHops = new Map<string, Bdd>();

  constructor(readonly sets: Diagrams) {}

  private newAtom(): number {
    const atom = FIRST_ATOM + 2 * this.atoms.length;
    this.atoms.push(atom);
    return atom;
  }

  private atomIn(table: Map<string, number>, key: string): Bdd {
    const atom = table.get(key) ?? this.newAtom();
    table.set(key, atom);
    return this.sets.variable(atom);
  }

  private edge(type: string): Bdd {
    const edge = this.edges.get(type) ?? FIRST_EDGE + 2 * this.edges.size;
    this.edges.set(type, edge);
    return this.sets.variable(edge);
  }

  /** The variables of all relationship types, in both directions. */
  get edgesBothWays(): number[] {
    return [...this.edges.values()].flatMap((edge) => [edge, mirrorOf(edge)]);
  }

  /** For each name, the types that have it. */
  namedSets(): Bdd[] {
    return [...this.names.values()].map(this.sets.variable);
  }

  get paths(): Set<Automaton> {
    return new Set(this.demands.map(({ path }) => path));
  }

  /** The same pairs from the other end; and so a set of nodes as a set of neighbours. */
  flipped(set: Bdd): Bdd {
    return this.sets.renamed(set, mirrorOf);
  }

  /** Whether both speak of some relationship type in the same direction. */
  sharesEdge(a: Bdd, b: Bdd): boolean {
    const { sets } = this;
    const reads = (set: Bdd, variable: number): boolean => sets.project(set, ALL, (each) => each === variable) !== set;
    return this.edgesBothWays.some((edge) => reads(a, edge) && reads(b, edge));
  }

  /** The pairs of a node with itself. To ask for them sets `usesLoops`. */
  loops(): Bdd {
    this.usesLoops = true;
    return this.sets.variable(IS_LOOP);
  }

  concept(concept: Concept): Bdd {
    const key = shapeOf(concept);
    const meaning = this.concepts.get(key) ?? this.meaningOf(concept);
    this.concepts.set(key, meaning);
    return meaning;
  }

  private unknown(what: string): Bdd {
    this.opaque.add(what);
    return this.sets.variable(this.newAtom());
  }

  private meaningOf(concept: Concept): Bdd {
    const { not, and, or } = this.sets;
    switch (concept.kind) {
      case 'top':
        return ALL;
      case 'bottom':
        return NONE;
      case 'named':
        return this.atomIn(this.labels, concept.name);
      case 'nominal':
        return this.atomIn(this.names, bindingName(concept.individual));
      case 'test':
        return this.unknown('a test of property values');
      case 'complement':
        return not(this.concept(concept.concept));
      case 'intersection':
        return and(this.concept(concept.left), this.concept(concept.right));
      case 'union':
        return or(this.concept(concept.left), this.concept(concept.right));
      case 'exists':
        return this.along(concept.role, this.concept(concept.concept));
      case 'forall':
        return not(this.along(concept.role, not(this.concept(concept.concept))));
      case 'self':
        if (!isOneHop(concept.role)) return this.unknown('a path that ends where it starts');
        return this.some(and(this.hop(concept.role), this.loops()), ALL);
      case 'at': {
        const toNamed = this.flipped(this.concept({ ...concept, kind: 'nominal' }));
        return this.some(toNamed, this.concept(concept.concept));
      }
      case 'atLeast':
        return this.atLeast(concept.bound, concept);
      case 'atMost':
        return not(this.atLeast(concept.bound + 1, concept));
    }
  }

  private atLeast(bound: number, { role, concept, countsParallel }: Extract<Concept, { bound: number }>): Bdd {
    if (bound < 1) return ALL;
    const any = this.along(role, this.concept(concept));
    if (bound === 1) return any;
    if (!isOneHop(role)) return this.sets.and(any, this.unknown('a count of paths'));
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

  /** For a role that `isOneHop`. */
  private hop(role: Role): Bdd {
    const { not, and, or } = this.sets;
    switch (role.kind) {
      case 'type':
        return this.edge(role.name);
      case 'inverse':
        return this.flipped(this.hop(role.role));
      case 'identity':
        return and(this.loops(), this.concept(role.concept));
      case 'domain':
        return and(this.hop(role.role), this.concept(role.concept));
      case 'range':
        return and(this.hop(role.role), this.flipped(this.concept(role.concept)));
      case 'pair': {
        const [from, to] = [role.from, role.to].map((individual) => this.concept({ kind: 'nominal', individual }));
        return and(from, this.flipped(to));
      }
      case 'either':
        return or(this.hop(role.left), this.hop(role.right));
      case 'both':
        this.combinesRoles = true;
        return and(this.hop(role.left), this.hop(role.right));
      case 'except':
        this.combinesRoles = true;
        return and(this.hop(role.left), not(this.hop(role.right)));
      case 'star':
      case 'sequence':
        throw new Error(`a ${role.kind} is not one hop`);
    }
  }

  /** One hop to a node in `goal`. */
  some(hop: Bdd, goal: Bdd): Bdd {
    const key = `${hop} ${goal}`;
    const types = this.singleHops.get(key) ?? this.walking(goal, (path) => this.addHop(path, START, END, hop));
    this.singleHops.set(key, types);
    return types;
  }

  /** The types from which the role leads to a node in `goal`. */
  private along(role: Role, goal: Bdd): Bdd {
    if (isOneHop(role) && role.kind !== 'identity') return this.some(this.hop(role), goal);
    if (hidesPath(role)) return this.unknown('a demand that two paths end at the same node');
    return this.walking(goal, (path) => this.addRole(path, role, { from: START, to: END, isInverse: false }));
  }

  /** The types from which the path that `build` makes can be walked to a node in `goal`. */
  private walking(goal: Bdd, build: (path: Automaton) => void): Bdd {
    const path: Automaton = { size: 2, goal, tests: [], hops: [] };
    build(path);
    const states = this.statesOf(path, ({ atom }) => atom);
    for (const { demand } of path.hops) demand.onward = states[demand.target];
    return states[START];
  }

  /** For each state, the types from which the path can be finished, given those that can take each hop. */
  statesOf({ size, goal, tests, hops }: Automaton, takes: (demand: Demand) => Bdd): Bdd[] {
    const { and, or } = this.sets;
    const states = Array.from({ length: size }, (_, state) => {
      const byHop = hops.filter(({ from }) => from === state).map(({ demand }) => takes(demand));
      return or(state === END ? goal : NONE, ...byHop);
    });
    let before: string;
    do {
      before = states.join();
      for (const { from, to, holds } of tests) states[from] = or(states[from], and(holds, states[to]));
    } while (states.join() !== before);
    return states;
  }

  private addHop(path: Automaton, from: number, target: number, hop: Bdd): void {
    const demand = { atom: this.sets.variable(this.newAtom()), hop, onward: NONE, path, target };
    this.demands.push(demand);
    path.hops.push({ from, demand });
  }

  private addRole(path: Automaton, role: Role, stretch: Stretch): void {
    const { from, to, isInverse } = stretch;
    if (role.kind === 'identity') {
      path.tests.push({ from, to, holds: this.concept(role.concept) });
    } else if (role.kind === 'inverse') {
      this.addRole(path, role.role, { from, to, isInverse: !isInverse });
    } else if (role.kind === 'either') {
      this.addRole(path, role.left, stretch);
      this.addRole(path, role.right, stretch);
    } else if (isOneHop(role)) {
      const hop = this.hop(role);
      this.addHop(path, from, to, isInverse ? this.flipped(hop) : hop);
    } else if (role.kind === 'star') {
      const middle = addState(path);
      path.tests.push({ from, to: middle, holds: ALL }, { from: middle, to, holds: ALL });
      this.addRole(path, role.role, { from: middle, to: middle, isInverse });
    } else {
      const middle = addState(path);
      const [first, second] = isInverse ? halvesOf(role).toReversed() : halvesOf(role);
      this.addRole(path, first, { from, to: middle, isInverse });
      this.addRole(path, second, { from: middle, to, isInverse });
    }
  }
}

function addState(path: Automaton): number {
  path.size++;
  return path.size - 1;
}
