// A graph part-way through a plan: the start, and what each update since has applied to. Nothing is ever copied.
import { type Entity, type Graph, GraphNode, Relationship } from '../../../interpreter/store/graph';
import { groupingKey } from '../../../language/values/compare';
import type { Value, ValueMap } from '../../../language/values/value';
import type { Update } from '../../../logic/terms/action';
import type { PropertyWrites, Site, StateOp, Term } from '../../../logic/terms/term';

/** One step of a plan. */
export interface Run {
  /** Its position in the plan. */
  index: number;
  constants: ValueMap;
  /** By the time within the step. */
  moments: Moment[];
  /** What its sites create, or would for a row that qualified. */
  made: Map<string, Entity>;
}

export interface Moment {
  previous?: Moment;
  run: Run;
  /** Absent at the start of a step, where another could be inserted. */
  update?: Update;
  /** What the update applied to; at the start of a step, the blank nodes among its arguments. */
  subjects: ReadonlySet<Entity>;
  /** The subjects of all moments so far, and the relationships among them that were created, by their ends. */
  touched: ReadonlySet<Entity>;
  added: ReadonlyMap<GraphNode, Relationship[]>;
}

export interface Origin {
  run: Run;
  site: Site;
  row: Value[];
}

export const origins = new WeakMap<Entity, Origin>();

export const isStored = (entity: Entity): boolean => entity.id >= 0 && !origins.has(entity);

export function momentAfter(previous: Moment | undefined, run: Run, subjects: Entity[], update?: Update): Moment {
  const before = previous?.touched ?? new Set<Entity>();
  const edges = previous?.added ?? new Map<GraphNode, Relationship[]>();
  const created = subjects.filter(
    (each) => each instanceof Relationship && update?.kind === 'create',
  ) as Relationship[];
  const added = created.length > 0 ? new Map(edges) : undefined;
  for (const each of created) {
    for (const end of new Set([each.start, each.end])) added?.set(end, [...(added.get(end) ?? []), each]);
  }
  const touched = subjects.every((each) => before.has(each)) ? before : new Set([...before, ...subjects]);
  return { previous, run, update, subjects: new Set(subjects), touched, added: added ?? edges };
}

/** What an atom is after the update has applied to its subject; undefined if the update has no say in it. */
export function truthAfter(update: Update, op: StateOp, type?: string): boolean | undefined {
  if (op.kind === 'property' || update.kind === 'properties') return undefined;
  if (update.kind === 'create') {
    const { sort, labels } = update.site;
    if (op.kind === 'edge') return (sort === 'relationship' && (op.type ?? labels[0]) === labels[0]) || undefined;
    return (sort === 'node' && (op.kind === 'alive' || labels.includes(op.label))) || undefined;
  }
  if (update.kind === 'label') return op.kind === 'label' && op.label === update.label ? update.present : undefined;
  if (update.kind === 'deleteNodes') return op.kind === 'edge' ? undefined : false;
  const covers = type === undefined || (update.types?.includes(type) ?? !update.except?.includes(type));
  return op.kind === 'edge' && covers ? false : undefined;
}

const written = new WeakMap<PropertyWrites, Map<string, Term | undefined>>();

/** What the update writes to a key of something of this sort. */
export function valueWritten(update: Update, sort: string, key: string): Term | undefined {
  const own =
    update.kind === 'create'
      ? update.site
      : update.kind === 'properties'
        ? { ...update, sort: update.subject.sort }
        : undefined;
  if (own?.sort !== sort) return undefined;
  const known = written.get(own.properties) ?? new Map<string, Term | undefined>();
  if (!known.has(key)) written.set(own.properties, known.set(key, own.properties.valueOf(key)));
  return known.get(key);
}

export const sortOf = (entity: Entity): 'node' | 'relationship' =>
  entity instanceof GraphNode ? 'node' : 'relationship';

/** Looks things up in the graph at the start. */
export class StartIndex {
  private readonly lists = new Map<string, Map<string, Entity[]>>();
  private readonly entities: Record<string, Entity[]>;

  constructor(graph: Graph) {
    this.entities = { node: [...graph.nodes], relationship: [...graph.relationships] };
  }

  all(sort: string): Entity[] {
    return this.entities[sort];
  }

  private by(sort: string, name: string, keysOf: (entity: Entity) => Iterable<string>): Map<string, Entity[]> {
    let lists = this.lists.get(sort + name);
    if (!lists) {
      this.lists.set(sort + name, (lists = new Map<string, Entity[]>()));
      for (const entity of this.all(sort)) {
        for (const key of keysOf(entity)) if (!lists.get(key)?.push(entity)) lists.set(key, [entity]);
      }
    }
    return lists;
  }

  labelled(sort: string, label: string): Entity[] {
    return this.by(sort, '', ({ labels }) => labels).get(label) ?? [];
  }

  private byValue(sort: string, key: string): Map<string, Entity[]> {
    return this.by(sort, `.${key}`, ({ properties }) => [groupingKey(properties.get(key) ?? null)]);
  }

  holding(sort: string, key: string, value: Value): Entity[] {
    return this.byValue(sort, key).get(groupingKey(value)) ?? [];
  }

  /** Of any one value of the key. */
  mostHolders(sort: string, key: string): number {
    const lacking = this.holding(sort, key, null);
    return [...this.byValue(sort, key).values()].reduce(
      (most, holders) => (holders === lacking ? most : Math.max(most, holders.length)),
      0,
    );
  }
}
