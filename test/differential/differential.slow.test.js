// Generated migrations. `npm run differential` runs the same checks on as many seeds as asked.
const { withConnection } = require('../../dist/src/neo4j/driver/connection');
const { checkAgreement, checkProofs, checkVerdict, runSeeds } = require('./checks');
const { checkCompiled, checkPreflight } = require('./live-checks');
const { FIRST_DETOUR } = require('./detours');
const { FIRST_LINKED_SEEDS } = require('./linked-seeds');
const { FIRST_TABLE } = require('./tables');
const { FIRST_SEED_FILE } = require('./seed-files');
const { checkSeedProofs, checkShortcuts, checkTableau } = require('./shortcuts');
const { describeWithNeo4j, sharedSolver } = require('../support/servers');

const solver = sharedSolver();

test('what fails on a small graph has no proof', async () => {
  const { counts, disagreements } = await runSeeds(checkProofs, { count: 300, solver });
  expect(disagreements).toEqual([]);
  expect(counts['failures tried against the prover']).toBeGreaterThan(100);
});

test('what the shortcuts decide, Z3 alone does not contradict', async () => {
  const { counts, disagreements } = await runSeeds(checkShortcuts, { count: 100, solver });
  expect(disagreements).toEqual([]);
  expect(counts['label types left out an obligation']).toBeGreaterThan(20);
  expect(Math.min(counts['proved without Z3'], counts['refuted without Z3'])).toBeGreaterThan(80);
});

test('the tableau refutes nothing that is true of a graph', async () => {
  const { counts, disagreements } = await runSeeds(checkTableau, { count: 500 });
  expect(disagreements).toEqual([]);
  expect(counts['with one turned round: refuted']).toBeGreaterThan(1000);
});

test('no small graph fails what the proofs for linked seed data prove', async () => {
  const { counts, disagreements } = await runSeeds(checkSeedProofs, { first: FIRST_LINKED_SEEDS, count: 150, solver });
  expect(disagreements).toEqual([]);
  expect(counts['new nodes only: proved']).toBeGreaterThan(8);
  expect(counts['all keys new: proved']).toBeGreaterThan(40);
});

test.each([
  ['file of seed data', FIRST_SEED_FILE, 80, 400],
  ['migration that breaks the typing of labels on its way', FIRST_DETOUR, 150, 800],
  ['list of literals', FIRST_TABLE, 50, 300],
])('no small graph fails a proved %s', async (_, first, count, leastGraphs) => {
  const { counts, disagreements } = await runSeeds(checkVerdict, { first, count, solver });
  expect(disagreements).toEqual([]);
  expect(counts['graphs tried against a proof']).toBeGreaterThan(leastGraphs);
});

describeWithNeo4j('with Neo4j', (neo4j) => {
  test('Neo4j, the interpreter and the regression agree', async () => {
    const { counts, disagreements } = await runSeeds(checkAgreement, { count: 300, solver, ...neo4j });
    expect(disagreements).toEqual([]);
    expect(counts.runs).toBeGreaterThan(800);
    expect(counts['runs that wrote or were refused'] / counts.runs).toBeGreaterThan(0.5);
  });

  test('preflight and rehearsal say what the real run does', async () => {
    const { counts, disagreements } = await withConnection({ uri: neo4j.uri }, {}, (connection) =>
      runSeeds(checkPreflight, { count: 60, solver, connection, ...neo4j }),
    );
    expect(disagreements).toEqual([]);
    expect(
      Math.min(counts['preflight: safe'], counts['preflight: unsafe'], counts['rehearsal: unsafe']),
    ).toBeGreaterThan(15);
  });

  test('compiled migrations do what the interpreter does', async () => {
    const { counts, disagreements } = await runSeeds(checkCompiled, { count: 100, ...neo4j });
    expect(disagreements).toEqual([]);
    expect(counts['runs that wrote']).toBeGreaterThan(60);
  });

  test('no small graph fails a safe migration, and counterexamples fail on Neo4j', async () => {
    const { counts, disagreements } = await runSeeds(checkVerdict, { count: 200, solver, ...neo4j });
    expect(disagreements).toEqual([]);
    expect(counts['graphs tried against a proof']).toBeGreaterThan(800);
    expect(counts['counterexamples replayed']).toBeGreaterThan(80);
  });
});
