// Keeps the values of unknowns clear of the rules that the chase did not see. Most of those ask for unique values.
import { GraphNode } from '../../../interpreter/store/graph';
import { groupingKey } from '../../../language/values/compare';
import { sampleOf } from '../../../language/values/structured';
import { Structured, type Value } from '../../../language/values/value';
import { anyMeet } from '../../../logic/terms/action';
import { literal, valueOf } from '../../../logic/terms/atoms';
import type { Term } from '../../../logic/terms/term';
import type { Filling } from './filling';
import type { UnusedRule } from './horn';

/** Values of the same type, which differ for each `serial`. */
function variantsOf(value: Value, serial: number): Value[] {
  if (typeof value === 'string') return [`${value}-${serial}`, `${serial}-${value}`];
  if (typeof value === 'bigint') return [1_000_000_000, 0].map((far) => value + BigInt(far + serial));
  if (typeof value === 'number') return [value + 1e9 + serial, value + serial / 2 ** 20];
  if (Array.isArray(value)) return value.slice(0, 1).flatMap((item) => variantsOf(item, serial).map((each) => [each]));
  return value instanceof Structured ? [sampleOf(value.type, serial)] : [];
}

export class Unseen {
  /** The values that are in use, by their `groupingKey`. */
  private taken?: Set<string>;
  private serial = 0;

  constructor(
    private readonly filling: Filling,
    private readonly unused: UnusedRule[],
  ) {}

  private rulesOn(unknown: Term): UnusedRule[] {
    const gap = this.filling.gaps.get(unknown);
    if (!gap) return this.unused;
    const sort = gap.entity instanceof GraphNode ? 'node' : 'relationship';
    return this.unused.filter(({ reads }) => anyMeet([`${sort}:${gap.key}`], reads));
  }

  /** Says that no later value may be this one. */
  take(value: Term): void {
    this.taken?.add(groupingKey(valueOf(value) ?? null));
  }

  /** Values like this one that nothing else has; none if no unseen rule reads the unknown. */
  ownValues(unknown: Term, value: Term): Term[] {
    if (this.rulesOn(unknown).length === 0) return [];
    this.taken ??= this.storedValues();
    this.serial++;
    const own: Term[] = [];
    for (const variant of variantsOf(valueOf(value) ?? null, this.serial)) {
      const key = groupingKey(variant);
      if (this.taken.has(key)) continue;
      this.taken.add(key);
      own.push(literal(variant));
    }
    return own;
  }

  private storedValues(): Set<string> {
    return new Set(this.filling.graph.entities.flatMap(({ properties }) => [...properties.values()].map(groupingKey)));
  }

  /** Whether a graph that keeps those rules still does once the unknown has this value. */
  allows(unknown: Term, value: Term, offers: Term[]): boolean {
    const isOwn = valueOf(value) === null || offers.includes(value);
    return this.rulesOn(unknown).every(({ rule }) => isOwn && !('body' in rule));
  }
}
