const { Graph } = require('../../../dist/src/interpreter/store/graph');
const { stagesOf } = require('../../../dist/src/project/history/stages');
const { premisesOf } = require('../../../dist/src/prover/problem/premises');
const { shrink } = require('../../../dist/src/prover/search/polish');
const { blameFor } = require('../../../dist/src/prover/trial/blame');
const { Trial } = require('../../../dist/src/prover/trial/trial');
const { projectOf } = require('../../support/project');

const NAMED = 'invariants: { named: { every: "(p:Person)", must: "p.name IS NOT NULL" } }';

async function trialOf(cypher) {
  const [stage] = stagesOf(await projectOf({ 'invariants.yaml': NAMED, 'migrations/V1__m.cypher': cypher }));
  return new Trial(stage, premisesOf(stage), () => [], { kind: 'any' });
}

/** One person with these properties, who owns a dog. */
function worldWith(properties) {
  const graph = new Graph();
  const person = graph.addNode(['Person', 'Vip'], new Map(Object.entries(properties)));
  graph.addRelationship('OWNS', person, graph.addNode(['Dog']));
  return { graph, bindings: new Map() };
}

test('a database that breaks a rule beforehand is no counterexample', async () => {
  const trial = await trialOf('MATCH (p:Person) REMOVE p.name');
  expect(trial.confirm(worldWith({ name: 'Ada' }))).toMatchObject({ kind: 'violation', rule: 'named' });
  expect(trial.confirm(worldWith({}))).toBeUndefined();
});

test('a run that Neo4j refuses breaks no rule', async () => {
  const trial = await trialOf('MATCH (p:Person) REMOVE p.name; MATCH (d:Dog) DELETE d');
  const world = worldWith({ name: 'Ada' });
  expect(trial.confirm(world).kind).toBe('abort');
  expect(trial.with({ kind: 'violation', broken: trial.stage.wanted[0] }).confirm(world)).toBeUndefined();
});

test('the blame is on the clause after which the rule last turned false', async () => {
  const trial = await trialOf(`MATCH (a:Person) REMOVE a.name; MATCH (b:Person) SET b.name = 'Ben';
    MATCH (c:Person) REMOVE c.name; MATCH (d:Person) SET d.age = 1`);
  const { source, at, end } = blameFor(trial.confirm(worldWith({ name: 'Ada' })), trial.stage);
  expect(source.text.slice(at, end)).toBe('REMOVE c.name');
});

test('shrinking keeps only what the failure and the premises need', async () => {
  const trial = await trialOf('MATCH (p:Person) WHERE p.age > 1 REMOVE p.name');
  const witness = trial.confirm(worldWith({ name: 'Ada', age: 2n, city: 'Quito' }));
  const { entities } = shrink(witness, trial).before.graph;
  expect(entities.map(({ labels, properties }) => [...labels, ...properties.keys()])).toEqual([
    ['Person', 'name', 'age'],
  ]);
});
