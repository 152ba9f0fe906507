// Where the translation only approximates, the solver's database may be a near miss. This tries small changes to it.
import { descendants, type SyntaxNode } from '../cypher/walk';
import type { DlNode } from '../dl/ast';
import { GraphNode } from '../graph/graph';
import type { World } from '../graph/run';
import { conditionsIn, leafSteps, treeOf } from '../model/migration';
import { Random } from '../random';
import { isScalar, type Value } from '../values/value';
import type { Budget } from './budget';
import type { Stage } from './history';
import { paletteFor } from './palette';
import { SCHEDULES, type Trial, type Witness } from './trial';

const ATTEMPTS = 600;
const LARGEST_GRAPH = 14;

export interface Vocabulary {
  labels: string[];
  types: string[];
  keys: string[];
  literals: Value[];
}

export function vocabularyOf({ migration, given, wanted }: Stage): Vocabulary {
  const bodies = [...given, ...wanted, ...conditionsIn(migration.steps)].map(({ body }) => body);
  const nodes = descendants<SyntaxNode | DlNode>([...leafSteps(migration.steps), ...bodies].map(treeOf));
  const namesUnder = (kind: string): string[] =>
    nodes
      .flatMap((node) => (node.kind === kind && 'labels' in node ? descendants(node.labels) : []))
      .flatMap((each) => (each.kind === 'label' ? [each.name] : []));
  const own = (kind: string): string[] =>
    nodes.flatMap((node) => (node.kind === kind && 'name' in node ? [node.name] : []));
  const keys = nodes.flatMap((node) =>
    node.kind === 'property' ? [node.key] : node.kind === 'map' ? node.entries.map(({ key }) => key) : [],
  );
  return {
    labels: [...new Set([...namesUnder('node'), ...namesUnder('hasLabels'), ...own('named')])],
    types: [...new Set([...namesUnder('relationship'), ...own('type')])],
    keys: [...new Set(keys)],
    literals: nodes.flatMap((node) => (node.kind === 'literal' ? [node.value] : [])),
  };
}

function mutate(
  { graph, bindings }: World,
  { labels, types, keys }: Vocabulary,
  palette: Value[],
  random: Random,
): void {
  if (graph.nodes.size === 0) graph.addNode();
  const [node, other, entity] = [
    random.pick([...graph.nodes]),
    random.pick([...graph.nodes]),
    random.pick(graph.entities),
  ];
  const present = graph.entities.flatMap(({ properties }) => [...properties.values()]);
  const value = random.pick(present.length > 0 && random.chance(0.3) ? present : palette);
  const setProperty = (key: string): unknown =>
    value === null ? entity.properties.delete(key) : entity.properties.set(key, value);
  const parameters = [...bindings].filter(([, bound]) => isScalar(bound)).map(([name]) => name);
  const changes = [
    keys.length > 0 && (() => setProperty(random.pick(keys))),
    entity.properties.size > 0 && (() => setProperty(random.pick([...entity.properties.keys()]))),
    parameters.length > 0 && (() => bindings.set(random.pick(parameters), value)),
    labels.length > 0 &&
      (() => [random.pick(labels)].map((label) => node.labels.delete(label) || node.labels.add(label))),
    types.length > 0 && (() => graph.addRelationship(random.pick(types), node, other)),
    !(entity instanceof GraphNode) && (() => graph.delete(entity)),
    () => {
      const twin = graph.addNode(node.labels, new Map(node.properties));
      const moved = (end: GraphNode): GraphNode => (end === node ? twin : end);
      const copied = random.chance(0.6) ? [...node.relationships] : [];
      for (const { type, start, end, properties } of copied)
        graph.addRelationship(type, moved(start), moved(end), new Map(properties));
    },
  ];
  random.pick(changes.filter((change) => change !== false))();
}

export function searchNear(seeds: World[], trial: Trial, budget: Budget): Witness | undefined {
  const [random, vocabulary] = [new Random(1), vocabularyOf(trial.stage)];
  const palette = paletteFor(vocabulary.literals);
  const pool = [...seeds];
  for (let attempt = 0; attempt < ATTEMPTS && pool.length > 0 && !budget.isSpent; attempt++) {
    const parent = random.pick(random.chance(0.5) ? seeds : pool);
    const world = parent.graph.clone(parent.bindings);
    do mutate(world, vocabulary, palette, random);
    while (random.chance(0.4));
    if (world.graph.entities.length > LARGEST_GRAPH || trial.unmet(world).length > 0) continue;
    const witness = trial.confirm(world, [SCHEDULES[1], random.pick(SCHEDULES)]);
    if (witness) return witness;
    pool.push(world);
  }
  return undefined;
}
