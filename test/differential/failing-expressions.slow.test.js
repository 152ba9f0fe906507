const { runSeeds } = require('./checks');
const { checkFailingExpressions } = require('./failing-expressions');
const { describeWithNeo4j, sharedSolver } = require('../support/servers');

const solver = sharedSolver();

describeWithNeo4j('on expressions that can fail', (neo4j) => {
  test('Neo4j, the interpreter and the verdicts agree', async () => {
    const { counts, disagreements } = await runSeeds(checkFailingExpressions, { count: 40, solver, ...neo4j });
    expect(disagreements).toEqual([]);
    expect(Math.min(counts['verdict: safe'], counts['verdict: unsafe'])).toBeGreaterThan(4);
  });
});
