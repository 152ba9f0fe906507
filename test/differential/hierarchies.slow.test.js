const { withConnection } = require('../../dist/src/neo4j/driver/connection');
const { checkAgreement, checkProofs, runSeeds } = require('./checks');
const { FIRST_HIERARCHY: first } = require('./hierarchies');
const { checkPreflight } = require('./live-checks');
const { describeWithNeo4j, sharedSolver } = require('../support/servers');

const solver = sharedSolver();

test('no induction proves what fails on a small hierarchy', async () => {
  const { counts, disagreements } = await runSeeds(checkProofs, { first, count: 20, solver });
  expect(disagreements).toEqual([]);
  expect(counts['failures tried against the prover']).toBeGreaterThan(4);
});

describeWithNeo4j('on hierarchies', (neo4j) => {
  test('Neo4j, the interpreter and the regression agree', async () => {
    const { counts, disagreements } = await runSeeds(checkAgreement, { first, count: 40, solver, ...neo4j });
    expect(disagreements).toEqual([]);
    expect(counts['runs that wrote or were refused']).toBeGreaterThan(60);
  });

  test('preflight says what the real run does', async () => {
    const { counts, disagreements } = await withConnection({ uri: neo4j.uri }, {}, (connection) =>
      runSeeds(checkPreflight, { first, count: 15, solver, connection, ...neo4j }),
    );
    expect(disagreements).toEqual([]);
    expect(Math.min(counts['preflight: safe'], counts['preflight: unsafe'])).toBeGreaterThan(2);
  });
});
