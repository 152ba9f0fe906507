const { stagesOf } = require('../../dist/src/project/history/stages');
const { judge } = require('../../dist/src/prover/judge');
const { LabelTypes } = require('../../dist/src/prover/problem/label-types');
const { problemOf } = require('../../dist/src/prover/problem/problem');
const { Stopwatch } = require('../../dist/src/prover/stopwatch');
const { STRATEGIES } = require('../../dist/src/prover/strategies');
const { projectOf } = require('../support/project');

const WITHOUT_SOLVER = STRATEGIES.filter(({ asksSolver }) => !asksSolver);
const NAMED = 'invariants: { named: { every: "(p:Person)", must: "p.name IS NOT NULL" } }';
const UNIQUE_ID = 'CREATE CONSTRAINT id FOR (p:Person) REQUIRE p.id IS UNIQUE';

/** Judges the last migration, and names the strategies that settled something. */
async function judged(files, options, stageOptions) {
  const stage = { ...[...stagesOf(await projectOf(files))].at(-1), ...stageOptions };
  const stopwatch = new Stopwatch();
  const problem = problemOf(stage, new LabelTypes(stage.given));
  const judgement = await judge(problem, { seconds: 60, stopwatch, strategies: WITHOUT_SOLVER, ...options });
  const settledBy = stopwatch.timings.strategies.filter(({ settled }) => settled > 0).map(({ name }) => name);
  return { ...judgement, settledBy };
}

const underNamed = (cypher) => ({ 'invariants.yaml': NAMED, 'migrations/V1__m.cypher': cypher });

test('the strategies have the names that --stats shows, in the order in which they are tried', () => {
  expect(STRATEGIES.map(({ name }) => name)).toEqual([
    'labels apart',
    'own statement',
    'simplification',
    'tableau proof',
    'tableau search',
    'empty database',
    'quick proof',
    'step by step',
    'new nodes only',
    'known new keys',
    'small search',
    'all keys new',
    'path proof',
    'hasty proof',
    'brief reasoning',
    'patient proof',
    'long reasoning',
    'large search',
    'last proof',
  ]);
});

test('a broken rule comes with a smallest database', async () => {
  const { refuted, settledBy } = await judged(underNamed('MATCH (p:Person)-[:KNOWS]->(:Dog) REMOVE p.name'));
  expect(settledBy).toEqual(['tableau search']);
  expect(refuted.map(({ witness }) => [witness.rule, witness.before.graph.nodes.size])).toEqual([['named', 2]]);
});

test('a literal key is assumed free, unless the stage is strict', async () => {
  const files = { 'migrations/V1__a.cypher': UNIQUE_ID, 'migrations/V2__b.cypher': 'CREATE (:Person {id: 1})' };
  const lenient = await judged(files);
  expect(lenient.refuted).toEqual([]);
  expect(lenient.conditional).toMatchObject([{ rule: 'id', conditions: [{ kind: 'key-taken' }] }]);
  const strict = await judged(files, {}, { isStrict: true });
  expect(strict.conditional).toEqual([]);
  expect(strict.refuted).toMatchObject([{ witness: { kind: 'abort', rule: 'id' } }]);
});

test('what no strategy decides stays open', async () => {
  const { open, refuted } = await judged(underNamed('MATCH (p:Person) REMOVE p.name'), { strategies: [] });
  expect(refuted).toEqual([]);
  expect(open).toMatchObject([{ obligation: { rule: 'named' } }]);
});

test.each([
  ['hasty', ['hasty']],
  ['brief', ['hasty', 'brief']],
  ['full', ['hasty', 'brief', 'full']],
])('%s patience tries the strategies that need %j', async (patience, expected) => {
  const tried = [];
  const strategies = ['hasty', 'brief', 'full'].map((needs) => ({
    name: needs,
    needs,
    decide() {
      tried.push(needs);
    },
  }));
  await judged(underNamed('MATCH (p:Person) REMOVE p.name'), { patience, strategies });
  expect(tried).toEqual(expected);
});
