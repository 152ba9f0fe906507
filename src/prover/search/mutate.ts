// Where the translation only approximates, the solver's database may be a near miss. This tries small changes to it.
import { LIMITS } from '../../base/limits';
import { Random } from '../../base/random';
import { byObject } from '../../base/remembering';
import { CSV_COLUMNS, csvBinding, csvLinesOf } from '../../interpreter/cypher/csv';
import { GraphNode } from '../../interpreter/store/graph';
import { PLAIN_SCHEDULE, type World } from '../../interpreter/world';
import type { ClauseOf } from '../../language/cypher/ast';
import { findAll } from '../../language/cypher/walk';
import { conditionsIn, leafSteps, treeOf } from '../../language/model/migration';
import { type Vocabulary, vocabularyIn } from '../../language/model/vocabulary';
import { paletteFor } from '../../language/values/palette';
import { isScalar, type Value } from '../../language/values/value';
import type { Stage } from '../../project/history/stages';
import type { Budget } from '../solver/budget';
import type { Trial, Witness } from '../trial/trial';

export const vocabularyOf = byObject(({ migration, given, wanted }: Stage): Vocabulary => {
  const bodies = [...new Set([...given, ...wanted, ...conditionsIn(migration.steps)])].map(({ body }) => body);
  return vocabularyIn([...leafSteps(migration.steps), ...bodies].map(treeOf));
});

function mutate(
  { graph, bindings }: World,
  { labels, types, keys }: Vocabulary,
  palette: Value[],
  random: Random,
): void {
  if (graph.nodes.size === 0) graph.addNode();
  const node = random.pick([...graph.nodes]);
  const other = random.pick([...graph.nodes]);
  const entity = random.pick(graph.entities);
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
      for (const { type, start, end, properties } of copied) {
        graph.addRelationship(type, moved(start), moved(end), new Map(properties));
      }
    },
  ];
  random.pick(changes.filter((change) => change !== false))();
}

/** Adds a line to a CSV file: a copy of another, or one in which some fields are empty. */
function addLine(
  { bindings }: World,
  file: ClauseOf<'loadCsv'>,
  keys: string[],
  palette: Value[],
  random: Random,
): void {
  const lines = csvLinesOf(file, bindings);
  const texts = palette.filter((value) => typeof value === 'string' && value !== '');
  const field = (): Value => (random.chance(0.2) ? null : random.pick(texts));
  const fresh = file.headers ? new Map(keys.map((key) => [key, field()])) : Array.from({ length: CSV_COLUMNS }, field);
  bindings.set(csvBinding(file), [...lines, lines.length > 0 && random.chance(0.4) ? random.pick(lines) : fresh]);
}

export function searchNear(seeds: World[], trial: Trial, budget: Budget): Witness | undefined {
  const random = new Random(1);
  const vocabulary = vocabularyOf(trial.stage);
  const palette = paletteFor(vocabulary.literals);
  const pool = [...seeds];
  const files = findAll(leafSteps(trial.stage.migration.steps).map(treeOf), 'loadCsv');
  for (let attempt = 0; attempt < LIMITS.search.mutations && pool.length > 0 && !budget.isSpent; attempt++) {
    const parent = random.pick(random.chance(0.5) ? seeds : pool);
    const world = parent.graph.clone(parent.bindings);
    do {
      if (files.length === 0 || random.chance(0.3)) mutate(world, vocabulary, palette, random);
      else addLine(world, random.pick(files), vocabulary.keys, palette, random);
    } while (random.chance(0.4));
    if (world.graph.entities.length > LIMITS.search.mutatedEntities || trial.unmet(world).length > 0) continue;
    const witness = trial.confirm(world, [PLAIN_SCHEDULE, random.pick(trial.schedules)]);
    if (witness) return witness;
    pool.push(world);
  }
  return undefined;
}
