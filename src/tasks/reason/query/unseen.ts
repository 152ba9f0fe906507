// Keeps the values of unknowns clear of the rules that the chase did not see. Most of those ask for unique values.
import { GraphNode } from '../../../interpreter/store/graph';
import { groupingKey } from '../../../language/values/compare';
import { sampleOf } from '../../../language/values/structured';
import { Structured, type Value } from '../../../language/values/value';
import { anyMeet } from '../../../logic/terms/action';
import { literal, valueOf } from '../../../logic/terms/atoms';
import type { Term } from '../../../logic/terms/term';
import type { Filling } from './filling';
import type { Unused } from './horn';

function variantsOf(value: Value, serial: number): Value[] {
  if (typeof value === 'string') return [`${value}-${serial}`, `${serial}-${value}`];
  if (typeof value === 'bigint') return [1_000_000_000, 0].map((far) => value + BigInt(far + serial));
  if (typeof value === 'number') return [value + 1e9 + serial, value + serial / 2 ** 20];
  if (Array.isArray(value)) return value.slice(0, 1).flatMap((item) => variantsOf(item, serial).map((each) => [each]));
  return value instanceof Structured ? [sampleOf(value.type, serial)] : [];
}

export class Unseen {
  private taken?: Set<string>;
  private serial = 0;

  constructor(
    private readonly filling: Filling,
    private readonly unused: Unused[],
  ) {}

  private rulesOn(unknown: Term): Unused[] {
    const gap = this.filling.gaps.get(unknown);
    const symbol = gap && `${gap.entity instanceof GraphNode ? 'node' : 'relationship'}:${gap.key}`;
    return this.unused.filter(({ reads }) => !symbol || anyMeet([symbol], reads));
  }

  /** Says that no later value may be this one. */
  take(value: Term): void {
    this.taken?.add(groupingKey(valueOf(value) ?? null));
  }

  /** Values like this one that nothing else has; none if no unseen rule reads the unknown. */
  ownValues(unknown: Term, value: Term): Term[] {
    if (this.rulesOn(unknown).length === 0) return [];
    const stored = (): string[] =>
      this.filling.graph.entities.flatMap(({ properties }) => [...properties.values()].map(groupingKey));
    const taken = (this.taken ??= new Set(stored()));
    return variantsOf(valueOf(value) ?? null, ++this.serial)
      .filter((each) => taken.size < taken.add(groupingKey(each)).size)
      .map(literal);
  }

  /** Whether a graph that keeps those rules still does once the unknown has this value. */
  allows(unknown: Term, value: Term, offers: Term[]): boolean {
    const isOwn = valueOf(value) === null || offers.includes(value);
    return this.rulesOn(unknown).every(({ rule }) => isOwn && !('body' in rule));
  }
}
