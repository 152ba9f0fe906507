// Where the translation only approximates, the solver's database may be a near miss. This tries small changes to it.
import { LIMITS } from '../../base/limits';
import { Random } from '../../base/random';
import { CSV_COLUMNS, csvBinding, csvLinesOf } from '../../interpreter/cypher/csv';
import { type Entity, type Graph, GraphNode } from '../../interpreter/store/graph';
import { PLAIN_SCHEDULE, type World } from '../../interpreter/world';
import type { ClauseOf } from '../../language/cypher/ast';
import { findAll } from '../../language/cypher/walk';
import { leafSteps, treeOf } from '../../language/model/migration';
import type { Vocabulary } from '../../language/model/vocabulary';
import { paletteFor } from '../../language/values/palette';
import { isScalar, type Value } from '../../language/values/value';
import type { Stage } from '../../project/history/stages';
import type { Budget } from '../solver/budget';
import type { Trial, Witness } from '../trial/trial';
import { vocabularyOf } from './vocabulary';

function setProperty({ properties }: Entity, key: string, value: Value): void {
  if (value === null) properties.delete(key);
  else properties.set(key, value);
}

function toggleLabel({ labels }: GraphNode, label: string): void {
  if (labels.has(label)) labels.delete(label);
  else labels.add(label);
}

/** Makes random changes to databases, from the names and values that a migration uses. */
class Mutator {
  private readonly vocabulary: Vocabulary;
  private readonly palette: Value[];
  private readonly files: ClauseOf<'loadCsv'>[];

  constructor(
    stage: Stage,
    private readonly random: Random,
  ) {
    this.vocabulary = vocabularyOf(stage);
    this.palette = paletteFor(this.vocabulary.literals);
    this.files = findAll(leafSteps(stage.migration.steps).map(treeOf), 'loadCsv');
  }

  /** A copy with one change or a few. */
  variantOf(parent: World): World {
    const { random, files } = this;
    const world = parent.graph.clone(parent.bindings);
    do {
      if (files.length === 0 || random.chance(0.3)) this.changeData(world);
      else this.addLine(world, random.pick(files));
    } while (random.chance(0.4));
    return world;
  }

  private changeData({ graph, bindings }: World): void {
    const { random } = this;
    const { labels, types, keys } = this.vocabulary;
    if (graph.nodes.size === 0) graph.addNode();
    const node = random.pick([...graph.nodes]);
    const other = random.pick([...graph.nodes]);
    const entity = random.pick(graph.entities);
    const value = this.pickValue(graph);
    const ownKeys = [...entity.properties.keys()];
    const parameters = [...bindings].filter(([, bound]) => isScalar(bound)).map(([name]) => name);

    const changes: (() => void)[] = [];
    if (keys.length > 0) changes.push(() => setProperty(entity, random.pick(keys), value));
    if (ownKeys.length > 0) changes.push(() => setProperty(entity, random.pick(ownKeys), value));
    if (parameters.length > 0) changes.push(() => bindings.set(random.pick(parameters), value));
    if (labels.length > 0) changes.push(() => toggleLabel(node, random.pick(labels)));
    if (types.length > 0) changes.push(() => graph.addRelationship(random.pick(types), node, other));
    if (!(entity instanceof GraphNode)) changes.push(() => graph.delete(entity));
    changes.push(() => this.addTwin(graph, node));
    const change = random.pick(changes);
    change();
  }

  /** Sometimes one that is stored already, since many failures need two equal values. */
  private pickValue(graph: Graph): Value {
    const stored = graph.entities.flatMap(({ properties }) => [...properties.values()]);
    const repeats = stored.length > 0 && this.random.chance(0.3);
    return this.random.pick(repeats ? stored : this.palette);
  }

  private addTwin(graph: Graph, node: GraphNode): void {
    const twin = graph.addNode(node.labels, new Map(node.properties));
    const copiesRelationships = this.random.chance(0.6);
    if (!copiesRelationships) return;
    const moved = (end: GraphNode): GraphNode => (end === node ? twin : end);
    for (const { type, start, end, properties } of [...node.relationships]) {
      graph.addRelationship(type, moved(start), moved(end), new Map(properties));
    }
  }

  /** Adds a line to a CSV file: a copy of another, or one in which some fields are empty. */
  private addLine({ bindings }: World, file: ClauseOf<'loadCsv'>): void {
    const { random } = this;
    const lines = csvLinesOf(file, bindings);
    const texts = this.palette.filter((value) => typeof value === 'string' && value !== '');
    const field = (): Value => (random.chance(0.2) ? null : random.pick(texts));
    const fresh = file.headers
      ? new Map(this.vocabulary.keys.map((key) => [key, field()]))
      : Array.from({ length: CSV_COLUMNS }, field);
    const repeats = lines.length > 0 && random.chance(0.4);
    bindings.set(csvBinding(file), [...lines, repeats ? random.pick(lines) : fresh]);
  }
}

/** The changes are seeded, so the result is the same each time. */
export function searchNear(nearMisses: World[], trial: Trial, budget: Budget): Witness | undefined {
  const random = new Random(1);
  const mutator = new Mutator(trial.stage, random);
  const pool = [...nearMisses];
  for (let tries = 0; tries < LIMITS.search.mutations && pool.length > 0 && !budget.isSpent; tries++) {
    const parent = random.pick(random.chance(0.5) ? nearMisses : pool);
    const world = mutator.variantOf(parent);
    if (world.graph.entities.length > LIMITS.search.mutatedEntities || trial.unmet(world).length > 0) continue;
    const witness = trial.confirm(world, [PLAIN_SCHEDULE, random.pick(trial.schedules)]);
    if (witness) return witness;
    pool.push(world);
  }
  return undefined;
}
