// Where the candidates for a variable can come from, and which source is likely to give the fewest.
import { flatParts } from '../../logic/terms/flatten';
import type { StateOp, Term } from '../../logic/terms/term';

export type EdgeOp = StateOp & { kind: 'edge' };

/** The relationships that may fit an edge atom. `open` are those of its arguments that have no value yet. */
export type EdgeSource = { kind: 'edge'; atom: Term; op: EdgeOp; open: readonly Term[] };

/** A source that the graph itself answers. */
export type Scan =
  | EdgeSource
  | { kind: 'label'; variable: Term; atom: Term; op: StateOp & { kind: 'label' } }
  /** `atom` reads a property of the variable, which must equal `other`. */
  | { kind: 'value'; variable: Term; atom: Term; op: StateOp & { kind: 'property' }; other: Term }
  /** The variable is one end of the path, and the other is known. */
  | { kind: 'path'; variable: Term; atom: Term }
  | { kind: 'all'; variable: Term };

export type Source = Scan | { kind: 'same'; variable: Term; other: Term };

/** The sources that only some graphs offer. */
export interface Indexes {
  readonly followsPaths: boolean;
  /** How many things share one value of this property. Undefined if they cannot be looked up by it. */
  holdersOf(property: Term): 'few' | 'many' | undefined;
}

/** Lower is better. With both ends found by name, a missing relationship is asked of those two nodes alone. */
const RANKS = {
  same: 0,
  ends: 1,
  name: 1.5,
  neighbours: 2,
  path: 2.5,
  value: 3,
  /** A literal such as a status is shared by more nodes than a parameter's value is. */
  literal: 3.5,
  label: 4,
  edges: 5,
};

/** An `or` ranks just behind the worst of its sides. */
const RANK_OF_SPLITTING = 0.25;

interface Ranked {
  source: Source;
  rank: number;
}

/** The sources at one point of a search, where the `bound` variables have values. */
export class Sources {
  constructor(
    private readonly bound: ReadonlySet<Term>,
    private readonly indexes: Indexes,
  ) {}

  readonly isKnown = (term: Term): boolean => term.free.every((each) => this.bound.has(each));

  private readonly isOpen = (term: Term): boolean => term.op.kind === 'variable' && !this.bound.has(term);

  /** The first of the parts with the best rank. It is an `or`, or it offers a source. */
  bestOf(parts: readonly Term[]): Term | undefined {
    const ranks = parts.map((part) => this.rankOf(part));
    const best = Math.min(...ranks);
    return best < Infinity ? parts[ranks.indexOf(best)] : undefined;
  }

  private rankOf(part: Term): number {
    if (this.isKnown(part)) return Infinity;
    if (part.op.kind !== 'or') return this.offeredBy(part)?.rank ?? Infinity;
    const rankOfSide = (side: Term): number => Math.min(...flatParts(side).map((each) => this.rankOf(each)));
    return Math.max(...part.args.map(rankOfSide)) + RANK_OF_SPLITTING;
  }

  offeredBy(atom: Term): Ranked | undefined {
    const { op, args } = atom;
    if (op.kind === 'label' && this.isOpen(args[0])) {
      return { source: { kind: 'label', variable: args[0], atom, op }, rank: RANKS.label };
    }
    if (op.kind === 'edge') return this.alongEdge(atom, op);
    if (op.kind === 'reach') return this.alongPath(atom);
    if (op.kind === 'same' || op.kind === 'equal') {
      return this.equalTo(args[0], args[1]) ?? this.equalTo(args[1], args[0]);
    }
    return undefined;
  }

  private alongEdge(atom: Term, op: EdgeOp): Ranked | undefined {
    const { args } = atom;
    if (!args.every((arg) => this.isKnown(arg) || this.isOpen(arg))) return undefined;
    const source: Source = { kind: 'edge', atom, op, open: atom.free.filter(this.isOpen) };
    if (this.isKnown(args[2])) return { source, rank: RANKS.ends };
    return { source, rank: args.some(this.isKnown) ? RANKS.neighbours : RANKS.edges };
  }

  private alongPath(atom: Term): Ranked | undefined {
    const [step, ...ends] = atom.args;
    const variable = ends.find(this.isOpen);
    if (!this.indexes.followsPaths || !variable || !this.isKnown(step) || !ends.some(this.isKnown)) return undefined;
    return { source: { kind: 'path', variable, atom }, rank: RANKS.path };
  }

  private equalTo(own: Term, other: Term): Ranked | undefined {
    if (!this.isKnown(other)) return undefined;
    if (this.isOpen(own)) return { source: { kind: 'same', variable: own, other }, rank: RANKS.same };
    const { op, args } = own;
    if (op.kind !== 'property' || !this.isOpen(args[0])) return undefined;
    const holders = this.indexes.holdersOf(own);
    if (!holders) return undefined;
    const source: Source = { kind: 'value', variable: args[0], atom: own, op, other };
    if (holders === 'few') return { source, rank: RANKS.name };
    return { source, rank: other.op.kind === 'literal' ? RANKS.literal : RANKS.value };
  }
}
