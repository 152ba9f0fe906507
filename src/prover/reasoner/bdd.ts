// Binary decision diagrams: sets of truth assignments, each as one number. No kept npm package has quantification.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';

/** Equal sets are the same number. */
export type Bdd = number;
export const NONE: Bdd = 0;
export const ALL: Bdd = 1;

/** The results of `ite` that are remembered. A power of two. */
const CACHE_SIZE = 1 << 17;

const STEPS_BETWEEN_LOOKS = 16_384;

const keyOfPair = (a: Bdd, b: Bdd): number => a * LIMITS.memory.diagramNodes + b;

export class Diagrams {
  /** For each node: the variable that it tests, and where it leads if that is false or true. Smaller variables come first. */
  private readonly variables = [Infinity, Infinity];
  private readonly lows = [NONE, ALL];
  private readonly highs = [NONE, ALL];
  /** For each variable, its nodes by their two branches. */
  private readonly unique: Map<number, Bdd>[] = [];
  /** Four numbers for each entry: the arguments of `ite`, and its result. */
  private readonly cache = new Int32Array(4 * CACHE_SIZE);
  private stepsLeft: number;

  /** Every method throws TooLarge after this many steps in all. */
  constructor(
    steps: number,
    /** Or sooner, once this says so. */
    private readonly mustStop = (): boolean => false,
  ) {
    this.stepsLeft = steps;
  }

  private step(): void {
    this.stepsLeft--;
    if (this.stepsLeft % STEPS_BETWEEN_LOOKS === 0 && this.mustStop()) this.stepsLeft = -1;
    if (this.stepsLeft < 0) throw new TooLarge();
  }

  private node(variable: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    this.unique[variable] ??= new Map<number, Bdd>();
    const known = this.unique[variable];
    const key = keyOfPair(low, high);
    const old = known.get(key);
    if (old !== undefined) return old;
    const node = this.variables.length;
    if (node === LIMITS.memory.diagramNodes) throw new TooLarge();
    this.variables.push(variable);
    this.lows.push(low);
    this.highs.push(high);
    known.set(key, node);
    return node;
  }

  variable = (index: number): Bdd => this.node(index, NONE, ALL);
  not = (a: Bdd): Bdd => this.ite(a, NONE, ALL);
  and = (...all: Bdd[]): Bdd => all.reduce((a, b) => this.ite(a, b, NONE), ALL);
  or = (...all: Bdd[]): Bdd => all.reduce((a, b) => this.ite(a, ALL, b), NONE);
  implies = (a: Bdd, b: Bdd): Bdd => this.ite(a, b, ALL);
  iff = (a: Bdd, b: Bdd): Bdd => this.ite(a, b, this.not(b));

  /** What is left of the set on one side of a variable that is at or above its top. */
  private branch(node: Bdd, variable: number, side: Bdd[]): Bdd {
    return this.variables[node] === variable ? side[node] : node;
  }

  /** `b` where `a` holds, and `c` elsewhere. */
  ite(a: Bdd, b: Bdd, c: Bdd): Bdd {
    if (a === ALL || b === c) return b;
    if (a === NONE) return c;
    if (b === ALL && c === NONE) return a;
    const { cache, lows, highs } = this;
    const hash = Math.imul(a, 12582917) + Math.imul(b, 4256249) + Math.imul(c, 741457);
    const slot = 4 * (hash & (CACHE_SIZE - 1));
    if (cache[slot] === a && cache[slot + 1] === b && cache[slot + 2] === c) return cache[slot + 3];
    this.step();
    const top = Math.min(this.variables[a], this.variables[b], this.variables[c]);
    const low = this.ite(this.branch(a, top, lows), this.branch(b, top, lows), this.branch(c, top, lows));
    const high = this.ite(this.branch(a, top, highs), this.branch(b, top, highs), this.branch(c, top, highs));
    const result = this.node(top, low, high);
    cache[slot] = a;
    cache[slot + 1] = b;
    cache[slot + 2] = c;
    cache[slot + 3] = result;
    return result;
  }

  /** What the other variables can be, where both hold for some values of the hidden ones. */
  project(first: Bdd, second: Bdd, isHidden: (variable: number) => boolean): Bdd {
    const { variables, lows, highs } = this;
    const known = new Map<number, Bdd>();
    const visit = (a: Bdd, b: Bdd): Bdd => {
      if (a === NONE || b === NONE) return NONE;
      if (a === ALL && b === ALL) return ALL;
      const key = keyOfPair(a, b);
      const old = known.get(key);
      if (old !== undefined) return old;
      this.step();
      const top = Math.min(variables[a], variables[b]);
      const hides = isHidden(top);
      const low = visit(this.branch(a, top, lows), this.branch(b, top, lows));
      const high = hides && low === ALL ? ALL : visit(this.branch(a, top, highs), this.branch(b, top, highs));
      const result = hides ? this.ite(low, ALL, high) : this.node(top, low, high);
      known.set(key, result);
      return result;
    };
    return visit(first, second);
  }

  /** Whether the sets share a member. Unlike `and`, this makes no nodes. */
  overlap(a: Bdd, b: Bdd): boolean {
    return this.project(a, b, () => true) !== NONE;
  }

  renamed(root: Bdd, rename: (variable: number) => number): Bdd {
    const known = new Map([NONE, ALL].map((leaf) => [leaf, leaf]));
    const visit = (node: Bdd): Bdd => {
      const old = known.get(node);
      if (old !== undefined) return old;
      const test = this.variable(rename(this.variables[node]));
      const result = this.ite(test, visit(this.highs[node]), visit(this.lows[node]));
      known.set(node, result);
      return result;
    };
    return visit(root);
  }

  /** The variables that are true in one member, which has as few early ones as can be. */
  member(set: Bdd): Set<number> {
    const truths = new Set<number>();
    let node = set;
    while (node > ALL) {
      const mustHold = this.lows[node] === NONE;
      if (mustHold) truths.add(this.variables[node]);
      node = mustHold ? this.highs[node] : this.lows[node];
    }
    return truths;
  }

  /** The one assignment to `variables` in which just these are true. */
  point(variables: number[], truths: ReadonlySet<number>): Bdd {
    let point = ALL;
    for (const variable of variables.toSorted((a, b) => b - a)) {
      point = truths.has(variable) ? this.node(variable, NONE, point) : this.node(variable, point, NONE);
    }
    return point;
  }
}
