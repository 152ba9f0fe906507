// In a finite graph the numbers must add up: each pair that is counted from one end is there from the other. That is a
// linear problem over how many nodes and pairs there are of each kind, in which a bound of 1000 is just a number.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { type Bdd, type Diagrams, NONE } from './bdd';
import type { Elimination } from './elimination';
import type { Count, NodeTypes } from './node-types';

/** Which of the Boolean constants are true in some solution of these SMT-LIB lines; 'none', or undefined if it cannot tell. */
export type LinearSolver = (lines: string[], wanted: string[]) => Promise<string[] | 'none' | undefined>;

const total = (terms: string[]): string => `(+ 0 0 ${terms.join(' ')})`;

/** The number of nodes in a class, and whether it has any. */
const sizeName = (classIndex: number): string => `n${classIndex}`;
const presenceName = (classIndex: number): string => `has${classIndex}`;

const shareType = (types: NodeTypes, a: Bdd, b: Bdd): boolean =>
  types.sharesEdge(a, b) || types.sharesEdge(a, types.flipped(b));

/** The parts of `whole` on which all the tests agree. Throws TooLarge. */
function split({ and, not }: Diagrams, whole: Bdd, tests: Bdd[], most: number): Bdd[] {
  let parts = [whole];
  for (const test of new Set(tests)) {
    if (parts.length > most) throw new TooLarge();
    parts = parts.flatMap((part) => [and(part, test), and(part, not(test))]).filter((part) => part !== NONE);
  }
  return parts;
}

/** The counts of the rules, and as counts of 1 the demands on the same relationship types. */
function countsOf(types: NodeTypes): Count[] {
  const demanded = types.demands.map(({ atom, hop, onward }) => ({
    atom,
    bound: 1,
    hop: types.sets.and(hop, types.flipped(onward)),
  }));
  const isRelevant = ({ hop }: Count): boolean => types.counts.some((count) => shareType(types, hop, count.hop));
  return [...types.counts, ...demanded.filter(isRelevant)];
}

/** Sets of types that agree on every count and name. */
function classesOf(types: NodeTypes, kept: Bdd, counts: Count[]): Bdd[] {
  const coarse = split(
    types.sets,
    kept,
    [...counts.map(({ atom }) => atom), ...types.namedSets()],
    LIMITS.counting.classes,
  );
  if (coarse.length > LIMITS.counting.fineClasses) return coarse;
  // In a class that mixes counted nodes with others, those can make up for what the counted ones lack.
  const ends = counts.flatMap(({ counted }) => counted ?? []);
  const fine = coarse.flatMap((each) => split(types.sets, each, ends, LIMITS.counting.classes));
  return fine.length > LIMITS.counting.fineClasses ? coarse : fine;
}

/** Counts that share no relationship type get pairs of their own, which keeps the kinds of pairs few. */
function byRelationship(counts: Count[], types: NodeTypes): Count[][] {
  let groups: Count[][] = [];
  for (const count of counts) {
    const joined = groups.filter((group) => group.some(({ hop }) => shareType(types, hop, count.hop)));
    const others = groups.filter((group) => !joined.includes(group));
    groups = [...others, [...joined.flat(), count]];
  }
  return groups;
}

/** Pairs that agree on every hop of a group of counts. */
interface PairKind {
  pairs: Bdd;
  /** Tells its unknowns from those of other kinds. */
  id: string;
  /** The classes that such a pair can start at. */
  senders: number[];
  /** The hops of such a pair whose parallel relationships are counted. */
  weights: Bdd[];
}

/** The number of pairs of a kind that start in a class; with `weight`, that of the relationships in them. */
const flowName = (sender: number, { id }: PairKind, weight?: Bdd): string =>
  weight === undefined ? `e${sender}.${id}` : `m${sender}.${id}.${weight}`;

/** Writes the linear problem in SMT-LIB. */
class LinearProblem {
  readonly lines: string[] = [];

  constructor(
    private readonly types: NodeTypes,
    private readonly classes: Bdd[],
  ) {
    for (const index of classes.keys()) {
      const size = sizeName(index);
      const isPresent = presenceName(index);
      this.addLine(
        `(declare-const ${size} Real) (assert (or (= ${size} 0) (>= ${size} 1)))`,
        `(declare-const ${isPresent} Bool) (assert (= ${isPresent} (> ${size} 0)))`,
      );
    }
  }

  private addLine(...parts: string[]): void {
    this.lines.push(parts.join(' '));
  }

  /** The number of nodes in the classes that overlap the set. */
  sizeOf(set: Bdd): string {
    const { types, classes } = this;
    return total([...classes.keys()].filter((index) => types.sets.overlap(classes[index], set)).map(sizeName));
  }

  assert(claim: string): void {
    this.addLine(`(assert ${claim})`);
  }

  /** `possible` are the pairs that a graph can have. */
  addGroup(group: number, counts: Count[], possible: Bdd): void {
    const kinds = this.kindsFor(group, counts, possible);
    for (const kind of kinds) this.declareFlows(kind);
    for (const kind of kinds) this.balance(kind, kinds);
    for (const count of counts) this.bound(count, kinds);
  }

  private kindsFor(group: number, counts: Count[], possible: Bdd): PairKind[] {
    const { types, classes } = this;
    const { sets } = types;
    const bothWays = (hop: Bdd): Bdd[] => [hop, types.flipped(hop)];
    const hops = counts.flatMap(({ hop, parallel }) => (parallel ? [hop, parallel] : [hop])).flatMap(bothWays);
    const parts = split(sets, sets.and(possible, sets.or(...hops)), hops, LIMITS.counting.pairKinds);
    const weights = [...new Set(counts.flatMap(({ parallel }) => (parallel ? bothWays(parallel) : [])))];
    return parts.map((pairs, index) => ({
      pairs,
      id: `${group}.${index}`,
      senders: [...classes.keys()].filter((sender) => sets.overlap(pairs, classes[sender])),
      weights: weights.filter((weight) => sets.overlap(pairs, weight)),
    }));
  }

  /** An empty class starts no pairs. Each pair has at least one relationship, and there are none outside pairs. */
  private declareFlows(kind: PairKind): void {
    for (const sender of kind.senders) {
      const pairs = flowName(sender, kind);
      this.addLine(
        `(declare-const ${pairs} Real) (assert (>= ${pairs} 0))`,
        `(assert (or ${presenceName(sender)} (= ${pairs} 0)))`,
      );
      for (const weight of kind.weights) {
        const relationships = flowName(sender, kind, weight);
        this.addLine(
          `(declare-const ${relationships} Real) (assert (>= ${relationships} ${pairs}))`,
          `(assert (or (> ${pairs} 0) (= ${relationships} 0)))`,
        );
      }
    }
  }

  /** There are as many from one end as from the other. */
  private balance(kind: PairKind, kinds: PairKind[]): void {
    const { types } = this;
    const reversed = types.flipped(kind.pairs);
    const back = kinds.find(({ pairs }) => pairs === reversed) as PairKind;
    for (const weight of [undefined, ...kind.weights]) {
      const outward = kind.senders.map((sender) => flowName(sender, kind, weight));
      const inward = back.senders.map((sender) => flowName(sender, back, weight && types.flipped(weight)));
      this.assert(`(= ${total(outward)} ${total(inward)})`);
    }
  }

  /** Each node of a class has at least `bound`, or each has fewer. */
  private bound({ atom, bound, hop, parallel }: Count, kinds: PairKind[]): void {
    const { sets } = this.types;
    const counted = kinds.filter(({ pairs }) => sets.overlap(pairs, hop));
    for (const [sender, own] of this.classes.entries()) {
      const sent = counted.filter(({ senders }) => senders.includes(sender));
      const amount = total(sent.map((kind) => flowName(sender, kind, parallel)));
      if (sets.overlap(own, atom)) this.assert(`(>= ${amount} (* ${bound} ${sizeName(sender)}))`);
      else this.assert(`(<= ${amount} (* ${bound - 1} ${sizeName(sender)}))`);
    }
  }
}

/** The classes that are empty in every solution. None, if the solver cannot tell. */
async function emptyClasses(classes: Bdd[], lines: string[], solve: LinearSolver): Promise<Bdd[]> {
  let unseen = [...classes.keys()];
  for (let round = 0; round < LIMITS.counting.rounds && unseen.length > 0; round++) {
    const wanted = unseen.map(presenceName);
    const seen = await solve([...lines, `(assert (or false ${wanted.join(' ')}))`], wanted);
    if (seen === undefined) break;
    if (seen === 'none') return unseen.map((index) => classes[index]);
    unseen = unseen.filter((index) => !seen.includes(presenceName(index)));
  }
  return [];
}

/** The types that no finite graph has, among those `kept`; all of them if there is no such graph. Throws TooLarge. */
export async function impossibleTypes(
  { types, laws }: Elimination,
  kept: Bdd,
  needed: Bdd[],
  solve: LinearSolver,
): Promise<Bdd> {
  const { and, or } = types.sets;
  const possible = and(laws.ofPairs, kept, types.flipped(kept));
  const counts = countsOf(types);
  const classes = classesOf(types, kept, counts);
  const problem = new LinearProblem(types, classes);
  for (const [group, related] of byRelationship(counts, types).entries()) problem.addGroup(group, related, possible);
  for (const name of types.namedSets()) problem.assert(`(= ${problem.sizeOf(name)} 1)`);
  for (const set of needed) problem.assert(`(>= ${problem.sizeOf(set)} 1)`);
  if (problem.lines.length > LIMITS.counting.lines) throw new TooLarge();
  return or(...(await emptyClasses(classes, problem.lines, solve)));
}
