// Generated calls of APOC, held to the real one.
const { describeWithNeo4j, sharedSolver } = require('../support/servers');
const { FIRST_APOC_CALL: first } = require('./apoc-calls');
const { checkAgreement, checkVerdict, runSeeds } = require('./checks');

const solver = sharedSolver();

describeWithNeo4j('calls of APOC', (neo4j) => {
  test.each([
    ['Neo4j, the interpreter and the regression agree', checkAgreement, 60],
    ['verdicts hold', checkVerdict, 30],
  ])('%s', async (_, check, count) => {
    const { disagreements } = await runSeeds(check, { first, count, solver, database: neo4j.database });
    expect(disagreements).toEqual([]);
  });
});
