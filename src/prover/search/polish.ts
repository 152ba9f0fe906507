// Makes a counterexample small and believable. Each change is kept only if the migration still fails in the same way.
import { LIMITS } from '../../base/limits';
import { csvFileOf } from '../../interpreter/cypher/csv';
import { type Entity, GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { targetOf, type Trial, type Witness } from '../trial/trial';
import { realisticValues } from './realistic';
import { vocabularyOf } from './vocabulary';

/** A property of an entity, or without one a parameter. */
interface Place {
  entity?: Entity;
  key: string;
}

/** Takes something away from an entity. */
type Removal = (entity: Entity, world: World) => void;

/** A copy of a database keeps the ids. */
const entityWithId = ({ graph }: World, id: number): Entity | undefined =>
  graph.entities.find((entity) => entity.id === id);

/** The entity's properties in this copy of the database, or without an entity the parameters. */
function valuesOf(entity: Entity | undefined, world: World): Map<string, Value> {
  const twin = entity && entityWithId(world, entity.id);
  return twin?.properties ?? world.bindings;
}

/** The entity itself, each of its labels, and each of its properties. */
function removalsFor(original: Entity): Removal[] {
  const removals: Removal[] = [(entity, { graph }) => graph.delete(entity, true)];
  if (original instanceof GraphNode) {
    for (const label of original.labels) removals.push((node) => (node as GraphNode).labels.delete(label));
  }
  for (const key of original.properties.keys()) removals.push(({ properties }) => properties.delete(key));
  return removals;
}

const isSameValue = (a: Value, b: Value): boolean => groupingKey(a) === groupingKey(b);

const isBareEmail = (key: string, value: Value): value is string =>
  /mail/i.test(key) && typeof value === 'string' && !value.includes('@');

/** Edits the database `before` of something that was found, for as long as `confirm` finds it again. */
export class Polisher<Found extends { before: World }> {
  constructor(
    public witness: Found,
    private readonly confirm: (world: World) => Found | undefined,
    /** Then no edit can be confirmed any more. */
    private readonly isSpent = (): boolean => false,
  ) {}

  /** `edit` works on a copy. Says whether the edit was kept. */
  tryEdit(edit: (world: World) => void): boolean {
    if (this.isSpent()) return false;
    const world = this.world.graph.clone(this.world.bindings);
    edit(world);
    const confirmed = this.confirm(world);
    if (!confirmed) return false;
    this.witness = confirmed;
    return true;
  }

  /** Removes all that the failure can do without. */
  shrink(): void {
    for (const file of [...this.world.bindings.keys()].filter(csvFileOf)) this.shrinkFile(file);
    let hasShrunk = true;
    while (hasShrunk) {
      hasShrunk = false;
      for (const entity of this.world.graph.entities) {
        if (this.shrinkEntity(entity)) hasShrunk = true;
      }
    }
  }

  /** Gives each place a realistic value. `named` are the literals of the migration and its rules. */
  beautify(named: Value[]): void {
    const chosen = new Set<string>();
    for (const entity of [undefined, ...this.world.graph.entities]) {
      for (const key of valuesOf(entity, this.world).keys()) {
        if (this.isSpent()) return;
        const old = valuesOf(entity, this.world).get(key) ?? null;
        const isFile = !entity && csvFileOf(key);
        if (old instanceof GraphNode || isFile || chosen.has(groupingKey(old))) continue;
        const value = this.beautifyPlace({ entity, key }, old, named);
        if (value !== undefined) chosen.add(groupingKey(value));
      }
    }
    this.completeEmails();
  }

  private get world(): World {
    return this.witness.before;
  }

  /** Drops each line of a CSV file, or else its fields. */
  private shrinkFile(name: string): void {
    const lines = (): Value[] => this.world.bindings.get(name) as Value[];
    const tryLines = (changed: Value[]): boolean => this.tryEdit(({ bindings }) => bindings.set(name, changed));
    for (let index = lines().length - 1; index >= 0; index--) {
      if (tryLines(lines().toSpliced(index, 1))) continue;
      const line = lines()[index];
      if (!(line instanceof Map)) continue;
      let kept = line;
      for (const key of line.keys()) {
        const shorter = new Map(kept);
        shorter.delete(key);
        if (tryLines(lines().with(index, shorter))) kept = shorter;
      }
    }
  }

  /** Says whether it removed anything. */
  private shrinkEntity(original: Entity): boolean {
    let hasShrunk = false;
    for (const remove of removalsFor(original)) {
      if (!entityWithId(this.world, original.id)) break;
      const isRemoved = this.tryEdit((world) => remove(entityWithId(world, original.id) as Entity, world));
      if (isRemoved) hasShrunk = true;
    }
    return hasShrunk;
  }

  /** Values that happen to be equal in the model come apart first, so that only the equalities that matter remain. */
  private beautifyPlace(place: Place, old: Value, named: Value[]): Value | undefined {
    const options = this.optionsFor(place, old);
    for (const value of options) {
      if (this.tryEdit((world) => valuesOf(place.entity, world).set(place.key, value))) return value;
    }
    const isNamed = typeof old !== 'bigint' && named.some((each) => isSameValue(each, old));
    if (isNamed) return undefined;
    for (const value of options) {
      if (this.tryReplacing((_, each) => (isSameValue(each, old) ? value : each))) return value;
    }
    return undefined;
  }

  /** Realistic values that the database does not have yet, and then a plainer form of the old one. */
  private optionsFor({ entity, key }: Place, old: Value): Value[] {
    const taken = new Set(this.holdings.map(([, value]) => groupingKey(value)));
    const realistic = realisticValues(key.replace(/^\$/, ''), [...(entity?.labels ?? [])]);
    const options = realistic.filter((value) => !taken.has(groupingKey(value))).slice(0, LIMITS.search.realisticValues);
    if (typeof old === 'number' && Number.isInteger(old)) options.push(BigInt(old));
    if (Array.isArray(old)) options.push(true);
    return options;
  }

  private completeEmails(): void {
    if (!this.holdings.some(([key, value]) => isBareEmail(key, value))) return;
    this.tryReplacing((key, value) => (isBareEmail(key, value) ? `${value}@example.com` : value));
  }

  /** Every value that is stored or given, with the key or parameter that holds it. */
  private get holdings(): [key: string, value: Value][] {
    const { graph, bindings } = this.world;
    return [
      ...graph.entities.flatMap(({ properties }) => [...properties]),
      ...[...bindings].filter(([, value]) => !(value instanceof GraphNode)),
    ];
  }

  private tryReplacing(replace: (key: string, value: Value) => Value): boolean {
    return this.tryEdit(({ graph, bindings }) => {
      for (const values of [bindings, ...graph.entities.map(({ properties }) => properties)]) {
        for (const [key, value] of values) {
          if (!(value instanceof GraphNode)) values.set(key, replace(key, value));
        }
      }
    });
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

/** Without all that the failure does not need. */
export function shrink(witness: Witness, trial: Trial): Witness {
  const polisher = polisherFor(witness, trial);
  polisher.shrink();
  return polisher.witness;
}

/** With realistic values, and under the first schedule on which it fails. */
export function polish(witness: Witness, trial: Trial): Witness {
  const polisher = polisherFor(witness, trial);
  const read = witness.kind === 'abort' ? witness.failure.read : undefined;
  // Neo4j notices a read of something deleted only if some node or relationship has had that key.
  if (read) {
    polisher.tryEdit((world) => {
      const holder = entityWithId(world, read.id);
      if (holder && !holder.properties.has(read.key)) holder.properties.set(read.key, 1n);
    });
  }
  polisher.beautify(vocabularyOf(trial.stage).literals);
  return trial.with(targetOf(witness)).confirm(polisher.witness.before, trial.schedules) ?? polisher.witness;
}
