// Generates small graphs that contain a migration's patterns and satisfy its rules. Blind random graphs rarely do either.
const { parseStatement } = require('../../dist/src/language/cypher/parse');
const { Graph } = require('../../dist/src/interpreter/store/graph');
const { runQuery } = require('../../dist/src/interpreter/run');
const { fileSnippet } = require('../../dist/src/base/source');
const { bindingTypes, premisesOf } = require('../../dist/src/prover/problem/premises');
const { ifConclusive } = require('../../dist/src/language/values/conclusive');
const { KEYS, LABELS, TYPES } = require('./statements');

const REPAIRS = 80;

const valueFor = (key, random) =>
  random.pick(key === 't' ? ['a', 'b', 'A', ' a', 'B'] : [1n, 2n, 3n, 1n, 2n, 0n, 1, 2.5]);

function plant(patterns, random) {
  const graph = new Graph();
  for (const pattern of random.shuffled([...patterns, ...patterns])) {
    if (graph.nodes.size >= 3) break;
    runQuery(parseStatement(fileSnippet('plant', `CREATE ${pattern}`)), { graph, bindings: new Map() });
  }
  while (graph.nodes.size < 2) graph.addNode([random.pick(LABELS)]);
  const nodes = [...graph.nodes];
  for (const node of nodes)
    if (random.chance(node.labels.size === 0 ? 0.7 : 0.25)) node.labels.add(random.pick(LABELS));
  for (const { type, start, end } of [...graph.relationships]) {
    if (random.chance(0.25)) graph.addRelationship(type, start, random.chance(0.5) ? end : random.pick(nodes));
  }
  if (random.chance(0.5)) graph.addRelationship(random.pick(TYPES), random.pick(nodes), random.pick(nodes));
  for (const { properties } of graph.entities) {
    for (const key of KEYS) if (!properties.has(key) && random.chance(0.75)) properties.set(key, valueFor(key, random));
  }
  return graph;
}

function edit({ graph }, random) {
  const [node, other, entity] = [
    random.pick([...graph.nodes]),
    random.pick([...graph.nodes]),
    random.pick(graph.entities),
  ];
  const [key, label] = [random.pick(KEYS), random.pick(LABELS)];
  random.pick([
    () => entity.properties.set(key, valueFor(key, random)),
    () => entity.properties.set(key, valueFor(key, random)),
    () => entity.properties.delete(key),
    () => node.labels.delete(label) || node.labels.add(label),
    () => graph.relationships.size < 5 && graph.addRelationship(random.pick(TYPES), node, other),
    () => graph.relationships.size > 0 && graph.delete(random.pick([...graph.relationships])),
  ])();
}

/** Returns a function that makes a graph, or undefined when the repairs run out. */
function graphMaker(stage, planted, random) {
  const premises = premisesOf(stage);
  const faults = (world) => premises.filter((each) => !ifConclusive(() => each.holdsIn(world))).length;
  return () => {
    const graph = plant(planted, random);
    const bound = [...bindingTypes(stage)].map(([name, type]) => [
      name,
      random.pick(type === 'NODE' ? [...graph.nodes] : [1n, 2n, 3n]),
    ]);
    let world = { graph, bindings: new Map(bound) };
    for (let left = faults(world), tries = 0; left > 0; tries++) {
      if (tries === REPAIRS) return undefined;
      const changed = world.graph.clone(world.bindings);
      edit(changed, random);
      const now = faults(changed);
      if (now <= left) [world, left] = [changed, now];
    }
    return world;
  };
}

module.exports = { graphMaker };
