// Seeded choices, so that a run gives the same result every time.
import { unsafeUniformIntDistribution, xoroshiro128plus } from 'pure-rand';

export class Random {
  private readonly generator;

  constructor(seed: number) {
    this.generator = xoroshiro128plus(seed);
    // Neighbouring seeds start alike.
    for (let skipped = 0; skipped < 8; skipped++) this.generator.unsafeNext();
  }

  /** A whole number from 0 to `limit - 1`. */
  below(limit: number): number {
    return unsafeUniformIntDistribution(0, limit - 1, this.generator);
  }

  chance(probability: number): boolean {
    return this.below(1000) < probability * 1000;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const result = [...items];
    for (let index = result.length - 1; index > 0; index--) {
      const other = this.below(index + 1);
      [result[index], result[other]] = [result[other], result[index]];
    }
    return result;
  }
}
