// Binary decision diagrams: sets of truth assignments, each as one number. No kept npm package has quantification.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';

export type Bdd = number;
export const [NONE, ALL] = [0, 1];

const CACHE_SIZE = 1 << 17;

const STEPS_BETWEEN_LOOKS = 16_384;

export class Diagrams {
  private readonly variables = [Infinity, Infinity];
  private readonly lows = [NONE, ALL];
  private readonly highs = [NONE, ALL];
  private readonly unique: Map<number, Bdd>[] = [];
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
    if (--this.stepsLeft % STEPS_BETWEEN_LOOKS === 0 && this.mustStop()) this.stepsLeft = -1;
    if (this.stepsLeft < 0) throw new TooLarge();
  }

  private node(variable: number, low: Bdd, high: Bdd): Bdd {
    if (low === high) return low;
    const known = (this.unique[variable] ??= new Map<number, Bdd>());
    const key = low * LIMITS.memory.diagramNodes + high;
    let node = known.get(key);
    if (node === undefined) {
      if (this.variables.length === LIMITS.memory.diagramNodes) throw new TooLarge();
      known.set(key, (node = this.variables.push(variable) - 1));
      this.lows.push(low);
      this.highs.push(high);
    }
    return node;
  }

  variable = (index: number): Bdd => this.node(index, NONE, ALL);
  not = (a: Bdd): Bdd => this.ite(a, NONE, ALL);
  and = (...all: Bdd[]): Bdd => all.reduce((a, b) => this.ite(a, b, NONE), ALL);
  or = (...all: Bdd[]): Bdd => all.reduce((a, b) => this.ite(a, ALL, b), NONE);
  implies = (a: Bdd, b: Bdd): Bdd => this.ite(a, b, ALL);
  iff = (a: Bdd, b: Bdd): Bdd => this.ite(a, b, this.not(b));

  private branch(node: Bdd, variable: number, side: Bdd[]): Bdd {
    return this.variables[node] === variable ? side[node] : node;
  }

  ite(a: Bdd, b: Bdd, c: Bdd): Bdd {
    if (a === ALL || b === c) return b;
    if (a === NONE) return c;
    if (b === ALL && c === NONE) return a;
    const { cache, lows, highs } = this;
    const slot = 4 * ((Math.imul(a, 12582917) + Math.imul(b, 4256249) + Math.imul(c, 741457)) & (CACHE_SIZE - 1));
    if (cache[slot] === a && cache[slot + 1] === b && cache[slot + 2] === c) return cache[slot + 3];
    this.step();
    const top = Math.min(this.variables[a], this.variables[b], this.variables[c]);
    const low = this.ite(this.branch(a, top, lows), this.branch(b, top, lows), this.branch(c, top, lows));
    const result = this.node(
      top,
      low,
      this.ite(this.branch(a, top, highs), this.branch(b, top, highs), this.branch(c, top, highs)),
    );
    cache[slot] = a;
    cache[slot + 1] = b;
    cache[slot + 2] = c;
    cache[slot + 3] = result;
    return result;
  }

  /** What the other variables can be, where both hold for some values of the hidden ones. */
  project(first: Bdd, second: Bdd, isHidden: (variable: number) => boolean): Bdd {
    const known = new Map<number, Bdd>();
    const visit = (a: Bdd, b: Bdd): Bdd => {
      if (a === NONE || b === NONE || (a === ALL && b === ALL)) return Math.min(a, b);
      let result = known.get(a * LIMITS.memory.diagramNodes + b);
      if (result !== undefined) return result;
      this.step();
      const top = Math.min(this.variables[a], this.variables[b]);
      const low = visit(this.branch(a, top, this.lows), this.branch(b, top, this.lows));
      const high =
        low === ALL && isHidden(top) ? ALL : visit(this.branch(a, top, this.highs), this.branch(b, top, this.highs));
      known.set(
        a * LIMITS.memory.diagramNodes + b,
        (result = isHidden(top) ? this.ite(low, ALL, high) : this.node(top, low, high)),
      );
      return result;
    };
    return visit(first, second);
  }

  renamed(root: Bdd, rename: (variable: number) => number): Bdd {
    const known = new Map([NONE, ALL].map((leaf) => [leaf, leaf]));
    const visit = (node: Bdd): Bdd => {
      if (!known.has(node)) {
        known.set(
          node,
          this.ite(this.variable(rename(this.variables[node])), visit(this.highs[node]), visit(this.lows[node])),
        );
      }
      return known.get(node) as Bdd;
    };
    return visit(root);
  }

  /** The variables that are true in one member, which has as few early ones as can be. */
  member(set: Bdd): Set<number> {
    const chosen = new Set<number>();
    for (let node = set; node > ALL;) {
      if (this.lows[node] === NONE) chosen.add(this.variables[node]);
      node = this.lows[node] === NONE ? this.highs[node] : this.lows[node];
    }
    return chosen;
  }

  /** The one assignment to `variables` in which just these are true. */
  point(variables: number[], truths: ReadonlySet<number>): Bdd {
    return variables
      .toSorted((a, b) => b - a)
      .reduce((rest, each) => (truths.has(each) ? this.node(each, NONE, rest) : this.node(each, rest, NONE)), ALL);
  }
}
