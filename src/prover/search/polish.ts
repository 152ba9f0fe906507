// Makes a counterexample small and believable. Each change is kept only if the migration still fails in the same way.
import { LIMITS } from '../../base/limits';
import { csvFileOf } from '../../interpreter/cypher/csv';
import { type Entity, GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { groupingKey } from '../../language/values/compare';
import type { Value, ValueMap } from '../../language/values/value';
import { targetOf, type Trial, type Witness } from '../trial/trial';
import { vocabularyOf } from './mutate';
import { realisticValues } from './realistic';

export class Polisher<Found extends { before: World }> {
  constructor(
    public witness: Found,
    private readonly confirm: (world: World) => Found | undefined,
    /** Then no edit can be confirmed any more. */
    private readonly isSpent = (): boolean => false,
  ) {}

  /** `edit` works on a copy, in which `find` gives the twin of an entity. */
  tryEdit(edit: (world: World, find: (original: Entity) => Entity | undefined) => void): boolean {
    if (this.isSpent()) return false;
    const { before } = this.witness;
    const world = before.graph.clone(before.bindings);
    edit(world, ({ id }) => world.graph.entities.find((each) => each.id === id));
    const confirmed = this.confirm(world);
    this.witness = confirmed ?? this.witness;
    return confirmed !== undefined;
  }

  private shrinkFiles(): void {
    for (const name of [...this.witness.before.bindings.keys()].filter(csvFileOf)) {
      const lines = (): Value[] => this.witness.before.bindings.get(name) as Value[];
      for (let index = lines().length - 1; index >= 0; index--) {
        if (this.tryEdit(({ bindings }) => bindings.set(name, lines().toSpliced(index, 1)))) continue;
        for (const key of lines()[index] instanceof Map ? (lines()[index] as ValueMap).keys() : []) {
          const shorter = new Map([...(lines()[index] as ValueMap)].filter(([other]) => other !== key));
          this.tryEdit(({ bindings }) => bindings.set(name, lines().with(index, shorter)));
        }
      }
    }
  }

  shrink(): void {
    this.shrinkFiles();
    for (let changed = true; changed;) {
      changed = false;
      for (const entity of this.witness.before.graph.entities) {
        const edits: ((twin: Entity, world: World) => unknown)[] = [
          (twin, { graph }) => graph.delete(twin, true),
          ...(entity instanceof GraphNode ? [...entity.labels] : []).map(
            (label) => (twin: Entity) => (twin as GraphNode).labels.delete(label),
          ),
          ...[...entity.properties.keys()].map((key) => (twin: Entity) => twin.properties.delete(key)),
        ];
        for (const edit of edits) {
          if (!this.witness.before.graph.entities.some(({ id }) => id === entity.id)) break;
          changed = this.tryEdit((world, find) => edit(find(entity) as Entity, world)) || changed;
        }
      }
    }
  }

  /** Every value that is stored or given, with the key or parameter that holds it. */
  private get holdings(): [string, Value][] {
    const { graph, bindings } = this.witness.before;
    return [
      ...graph.entities.flatMap(({ properties }) => [...properties]),
      ...[...bindings].filter(([, value]) => !(value instanceof GraphNode)),
    ];
  }

  private tryReplacing(replace: (key: string, value: Value) => Value): boolean {
    return this.tryEdit(({ graph, bindings }) => {
      for (const map of [bindings, ...graph.entities.map(({ properties }) => properties)]) {
        for (const [key, value] of map) if (!(value instanceof GraphNode)) map.set(key, replace(key, value));
      }
    });
  }

  /** Values that happen to be equal in the model come apart first, so that only the equalities that matter remain. */
  beautify(named: Value[]): void {
    const fresh = (key: string, labels: Iterable<string>): Value[] => {
      const taken = new Set(this.holdings.map(([, value]) => groupingKey(value)));
      return realisticValues(key, [...labels])
        .filter((value) => !taken.has(groupingKey(value)))
        .slice(0, 4);
    };
    const isNamed = (value: Value): boolean =>
      typeof value !== 'bigint' && named.some((each) => groupingKey(each) === groupingKey(value));
    const places = [undefined, ...this.witness.before.graph.entities];
    const settled = new Set<string>();
    for (const entity of places) {
      const holder = (world: World): Map<string, Value> =>
        world.graph.entities.find(({ id }) => id === entity?.id)?.properties ?? world.bindings;
      for (const key of holder(this.witness.before).keys()) {
        if (this.isSpent()) return;
        const old = holder(this.witness.before).get(key) ?? null;
        if (old instanceof GraphNode || (!entity && csvFileOf(key)) || settled.has(groupingKey(old))) continue;
        const whole = typeof old === 'number' && Number.isInteger(old) ? [BigInt(old)] : [];
        const options = [
          ...fresh(key.replace(/^\$/, ''), entity?.labels ?? []),
          ...whole,
          ...(Array.isArray(old) ? [true] : []),
        ];
        const everywhere = (value: Value): boolean =>
          this.tryReplacing((_, each) => (groupingKey(each) === groupingKey(old) ? value : each));
        const chosen =
          options.find((value) => this.tryEdit((world) => holder(world).set(key, value))) ??
          (isNamed(old) ? undefined : options.find(everywhere));
        if (chosen !== undefined) settled.add(groupingKey(chosen));
      }
    }
    const isBareEmail = (key: string, value: Value): boolean =>
      /mail/i.test(key) && typeof value === 'string' && !value.includes('@');
    if (this.holdings.some(([key, value]) => isBareEmail(key, value))) {
      this.tryReplacing((key, value) => (isBareEmail(key, value) ? `${value as string}@example.com` : value));
    }
  }
}

function polisherFor(witness: Witness, trial: Trial): Polisher<Witness> {
  const same = trial.with(targetOf(witness)).within(LIMITS.work.polishing);
  return new Polisher(
    witness,
    (world) => same.confirm(world, [witness.schedule]),
    () => same.isSpent,
  );
}

export function shrink(witness: Witness, trial: Trial): Witness {
  const polisher = polisherFor(witness, trial);
  polisher.shrink();
  return polisher.witness;
}

export function polish(witness: Witness, trial: Trial): Witness {
  const polisher = polisherFor(witness, trial);
  const read = witness.kind === 'abort' ? witness.failure.read : undefined;
  // Neo4j notices a read of something deleted only if some node or relationship has had that key.
  if (read) {
    polisher.tryEdit(({ graph }) => {
      const holder = graph.entities.find(({ id }) => id === read.id);
      if (holder && !holder.properties.has(read.key)) holder.properties.set(read.key, 1n);
    });
  }
  polisher.beautify(vocabularyOf(trial.stage).literals);
  return trial.with(targetOf(witness)).confirm(polisher.witness.before, trial.schedules) ?? polisher.witness;
}
