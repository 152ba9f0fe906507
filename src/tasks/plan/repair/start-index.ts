// Looks things up in the graph at the start of a plan. Each index is built when it is first asked for.
import type { Entity, Graph } from '../../../interpreter/store/graph';
import { groupingKey } from '../../../language/values/compare';
import type { Value } from '../../../language/values/value';

type Index = Map<string, Entity[]>;

export class StartIndex {
  private readonly indexes = new Map<string, Index>();
  private readonly entities: Record<string, Entity[]>;

  constructor(graph: Graph) {
    this.entities = { node: [...graph.nodes], relationship: [...graph.relationships] };
  }

  all(sort: string): Entity[] {
    return this.entities[sort];
  }

  /** The label of a relationship is its type. */
  labelled(sort: string, label: string): Entity[] {
    return this.indexBy(sort, '', ({ labels }) => labels).get(label) ?? [];
  }

  holding(sort: string, key: string, value: Value): Entity[] {
    return this.byValue(sort, key).get(groupingKey(value)) ?? [];
  }

  /** Of any one value of the key. */
  mostHolders(sort: string, key: string): number {
    const lacking = this.holding(sort, key, null);
    let most = 0;
    for (const holders of this.byValue(sort, key).values()) {
      if (holders !== lacking) most = Math.max(most, holders.length);
    }
    return most;
  }

  private byValue(sort: string, key: string): Index {
    return this.indexBy(sort, `.${key}`, ({ properties }) => [groupingKey(properties.get(key) ?? null)]);
  }

  private indexBy(sort: string, name: string, keysOf: (entity: Entity) => Iterable<string>): Index {
    const known = this.indexes.get(sort + name);
    if (known) return known;
    const index: Index = new Map();
    for (const entity of this.all(sort)) {
      for (const key of keysOf(entity)) {
        const list = index.get(key);
        if (list) list.push(entity);
        else index.set(key, [entity]);
      }
    }
    this.indexes.set(sort + name, index);
    return index;
  }
}
