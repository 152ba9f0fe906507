// Finds the matches of patterns in a concrete graph.
import { Unsupported } from '../../base/errors';
import { byObject } from '../../base/remembering';
import { spend } from '../../base/work';
import type { NodePattern, PathPattern, RelationshipPattern } from '../../language/cypher/ast';
import { constantOf, descendants, elementsOf, requiredLabels } from '../../language/cypher/walk';
import { equals } from '../../language/values/compare';
import { type Value, wrongType } from '../../language/values/value';
import { type Entity, GraphNode, Path, type Relationship } from '../store/graph';
import { type Context, extendRow, type Row } from './context';
import { evaluate, isTrue, propertiesOf, refuseDeleted, satisfiesLabels } from './evaluate';

type ElementPattern = NodePattern | RelationshipPattern;

/** A match so far. `deferred` tests may read variables that are bound further on. */
interface Partial {
  row: Row;
  used: Relationship[];
  deferred: [ElementPattern, Entity][];
  /** The hops of quantified path patterns, which are tested at the end too. */
  hops: [RelationshipPattern, Relationship, GraphNode, GraphNode][];
}

const MOST_MATCHES = 200_000;
const MOST_PER_NODE = 20;

const readsVariables = byObject(({ properties, where, labels }: ElementPattern) =>
  descendants([properties, where, labels]).some(({ kind }) => kind === 'variable' || kind === 'subquery'),
);

/** Leaves out the nodes that plainly do not fit. */
function candidatesFor({ labels, properties }: NodePattern, { graph, keyIndex }: Context): GraphNode[] {
  const [label] = requiredLabels(labels);
  const entries = properties?.kind === 'map' ? properties.entries : [];
  // Any other value might throw, even for a node that does not fit.
  const first = entries.every(({ value }) => value.kind === 'literal') ? entries.at(0) : undefined;
  const nodes = [...(first ? keyIndex.candidates(first.key, constantOf(first.value) ?? null) : graph.nodes)];
  spend(nodes.length >> 3);
  return label === undefined ? nodes : nodes.filter((node) => node.labels.has(label));
}

class Matcher {
  private steps = 0;

  constructor(private readonly context: Context) {}

  passes([pattern, entity]: [ElementPattern, Entity], row: Row): boolean {
    const { labels, properties, where, variable } = pattern;
    if (labels && !satisfiesLabels(entity, labels, row, this.context)) return false;
    const wanted = properties ? [...propertiesOf(evaluate(properties, row, this.context))] : [];
    if (!wanted.every(([key, value]) => equals(entity.properties.get(key) ?? null, value))) return false;
    return !where || isTrue(where, extendRow(row, variable, entity), this.context);
  }

  passesHop([step, ...entities]: Partial['hops'][number], outer: Row): boolean {
    const parts = [step, ...(step.ends ?? [])];
    const row = parts.reduce((own, { variable }, index) => extendRow(own, variable, entities[index]), outer);
    return parts.every((part, index) => this.passes([part, entities[index]], row));
  }

  private count(): void {
    spend();
    if (++this.steps > MOST_MATCHES + MOST_PER_NODE * this.context.graph.nodes.size) {
      throw new Unsupported('a pattern with this many matches');
    }
  }

  private test(partial: Partial, pattern: ElementPattern, entity: Entity): Partial | undefined {
    this.count();
    refuseDeleted(entity);
    if (readsVariables(pattern)) return { ...partial, deferred: [...partial.deferred, [pattern, entity]] };
    return this.passes([pattern, entity], partial.row) ? partial : undefined;
  }

  private bind(partial: Partial | undefined, { variable }: ElementPattern, value: Value): Partial | undefined {
    if (!partial || variable === undefined) return partial;
    if (!partial.row.has(variable)) return { ...partial, row: extendRow(partial.row, variable, value) };
    return equals(partial.row.get(variable) ?? null, value) ? partial : undefined;
  }

  private visit(partial: Partial | undefined, pattern: NodePattern, node: GraphNode): Partial | undefined {
    const bound = this.bind(partial, pattern, node);
    return bound && this.test(bound, pattern, node);
  }

  *path(pattern: PathPattern, partial: Partial): Generator<Partial> {
    if (pattern.exotic) throw new Unsupported(pattern.exotic);
    for (const { variable } of elementsOf(pattern)) refuseDeleted(partial.row.get(variable ?? '') ?? null);
    const bound = partial.row.get(pattern.nodes[0].variable ?? '');
    if (bound === null) return;
    if (bound !== undefined && !(bound instanceof GraphNode)) wrongType(bound, 'a node');
    for (const node of bound ? [bound] : candidatesFor(pattern.nodes[0], this.context)) {
      const started = this.visit(partial, pattern.nodes[0], node);
      if (started) yield* this.hop(pattern, 0, new Path([node], []), [], started);
    }
  }

  /** `taken` holds the relationships that the pattern's relationship number `index` has matched so far. */
  private *hop(
    pattern: PathPattern,
    index: number,
    walked: Path,
    taken: Relationship[],
    partial: Partial,
  ): Generator<Partial> {
    const step = pattern.relationships.at(index);
    if (!step) {
      yield { ...partial, row: extendRow(partial.row, pattern.variable, walked) };
      return;
    }
    const here = walked.nodes[walked.nodes.length - 1];
    const { min, max } = step.length ?? { min: 1, max: 1 };
    if (taken.length >= min && taken.length <= max) {
      const passed = walked.nodes.slice(-taken.length - 1);
      const listed = (step.ends ?? []).reduce<Partial | undefined>(
        (own, node, side) => this.bind(own, node, side === 0 ? passed.slice(0, -1) : passed.slice(1)),
        partial,
      );
      const arrived = this.visit(
        this.bind(listed, step, step.length ? taken : taken[0]),
        pattern.nodes[index + 1],
        here,
      );
      if (arrived) yield* this.hop(pattern, index + 1, walked, [], arrived);
    }
    if (taken.length >= max) return;
    for (const relationship of [...here.relationships]) {
      const { start, end } = relationship;
      if ((step.direction === 'right' && start !== here) || (step.direction === 'left' && end !== here)) continue;
      if (partial.used.includes(relationship)) continue;
      const moved = { ...partial, used: [...partial.used, relationship] };
      const tested = step.ends
        ? {
            ...moved,
            hops: [...moved.hops, [step, relationship, here, start === here ? end : start]] satisfies Partial['hops'],
          }
        : this.test(moved, step, relationship);
      if (step.ends) this.count();
      const further = new Path(
        [...walked.nodes, start === here ? end : start],
        [...walked.relationships, relationship],
      );
      if (tested) yield* this.hop(pattern, index, further, [...taken, relationship], tested);
    }
  }
}

/** Each way to extend `row` so that all the patterns match, with no relationship used twice. */
export function matchPatterns(patterns: PathPattern[], row: Row, context: Context): Row[] {
  const matcher = new Matcher(context);
  let partials: Partial[] = [{ row, used: [], deferred: [], hops: [] }];
  for (const pattern of patterns) partials = partials.flatMap((partial) => [...matcher.path(pattern, partial)]);
  return partials
    .filter((each) => each.deferred.every((test) => matcher.passes(test, each.row)))
    .filter((each) => each.hops.every((hop) => matcher.passesHop(hop, each.row)))
    .map((each) => each.row);
}
