// Says which nodes a plan's moves are about, in words that find the same nodes when the plan is replayed.
import { Graph, GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { equals } from '../../language/values/compare';
import type { ValueMap } from '../../language/values/value';
import { nodesFitting, type Start } from './start';
import { type Argument, asPattern, type PatternArgument, type PlanStep } from './task/file';
import { patternOf } from './task/outcome';
import { type Move, nodeFor } from './task/run';

/** Whether a node with these labels and properties fits. */
function fits(pattern: PatternArgument, labels: GraphNode['labels'], properties: ValueMap): boolean {
  const graph = new Graph();
  graph.addNode(labels, properties);
  return nodesFitting(pattern, { graph, bindings: new Map() }).length > 0;
}

export class NodeDescriber {
  /** The first pattern of an argument that another node fits too. */
  ambiguous?: string;

  constructor(
    /** The whole graph, of which `world` is the part that the search has read. */
    private readonly start: Start,
    private readonly world: World,
    private readonly nameKey: string,
  ) {}

  /** `before` is the world just before the move. */
  async stepFor({ action, args }: Move, before: World): Promise<PlanStep> {
    const own: Argument[] = [];
    for (const value of args) {
      own.push(value instanceof GraphNode ? await this.describe(value, before) : { kind: 'value', value });
    }
    return { action, args: own };
  }

  /** The stored properties that the search had no use for. */
  private async unreadProperties(node: GraphNode): Promise<ValueMap> {
    const stored = await this.start.propertiesOf(node);
    return new Map([...stored].filter(([key]) => !node.properties.has(key)));
  }

  /** By its name, or else by the fewest properties that only it has just before the step. */
  private async describe(node: GraphNode, before: World): Promise<Argument> {
    if (node.id < 0) return { kind: 'new', number: -node.id };
    const now = nodeFor(node, before) as GraphNode;
    const original = nodeFor(node, this.world);
    const unread = original ? await this.unreadProperties(original) : [];
    const originalProperties = new Map([...unread, ...(original?.properties ?? [])]);
    const labels = [...now.labels];
    const properties = new Map([...unread, ...now.properties]);
    // The whole graph is counted as it was at the start, and then corrected by what the plan has changed.
    const isUnique = async (pattern: PatternArgument): Promise<boolean> => {
      const othersIn = (world: World): number => nodesFitting(pattern, world).filter(({ id }) => id !== node.id).length;
      const own = original && fits(pattern, original.labels, originalProperties) ? 1 : 0;
      const othersAtStart = (await this.start.count(pattern)) - own;
      return othersAtStart - othersIn(this.world) + othersIn(before) === 0;
    };

    const name = properties.get(this.nameKey);
    if (name !== undefined && (await isUnique(asPattern({ kind: 'name', value: name }, this.nameKey)))) {
      const isLate = !original || !equals(originalProperties.get(this.nameKey) ?? null, name);
      return { kind: 'name', value: name, isLate };
    }
    for (const entry of properties) {
      const pattern: PatternArgument = { kind: 'pattern', labels, properties: new Map([entry]) };
      if (await isUnique(pattern)) return pattern;
    }
    const whole: PatternArgument = { kind: 'pattern', labels, properties };
    if (!(await isUnique(whole))) this.ambiguous ??= patternOf(whole);
    return whole;
  }
}
