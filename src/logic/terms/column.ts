// One field of a long list of literals. A test on which all its cells agree needs no proof about each of them.
import { spend } from '../../base/work';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';

/** A position outside the list is taken to have the first cell, so every position has one of them. */
export class Column {
  private knownKeys?: Set<string>;
  private readonly answers = new Map<string, boolean | undefined>();
  private readonly images = new Map<string, Column | undefined>();

  constructor(readonly cells: readonly Value[]) {}

  private get keys(): Set<string> {
    this.knownKeys ??= new Set(this.cells.map(groupingKey));
    return this.knownKeys;
  }

  /** Whether a cell equals the value, if that is the same for all. */
  equals(value: Value): boolean | undefined {
    if (!this.keys.has(groupingKey(value))) return false;
    return this.keys.size === 1 ? true : undefined;
  }

  sharesValueWith(other: Column): boolean {
    if (other.keys.size < this.keys.size) return other.sharesValueWith(this);
    for (const key of this.keys) {
      spend();
      if (other.keys.has(key)) return true;
    }
    return false;
  }

  /** What the test says of a cell, if it says the same of all. Equal names must mean equal tests. */
  answer(name: string, test: (cell: Value) => boolean): boolean | undefined {
    if (!this.answers.has(name)) {
      spend(this.cells.length);
      const first = test(this.cells[0]);
      const allAgree = this.cells.every((cell) => test(cell) === first);
      this.answers.set(name, allAgree ? first : undefined);
    }
    return this.answers.get(name);
  }

  /** Undefined if the function has no result for some cell. Equal names must mean equal functions. */
  image(name: string, change: (cell: Value) => Value | undefined): Column | undefined {
    if (!this.images.has(name)) {
      spend(this.cells.length);
      const cells = this.cells.map(change);
      const isTotal = cells.every((cell) => cell !== undefined);
      this.images.set(name, isTotal ? new Column(cells) : undefined);
    }
    return this.images.get(name);
  }
}
