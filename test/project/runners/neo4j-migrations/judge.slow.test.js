// `node scripts/neo4j-migrations.js` does the same on as many seeds as asked.
const { describeWithNeo4j, sharedSolver } = require('../../../support/servers');
const { judgeSeeds } = require('./judge');

const solver = sharedSolver();

describeWithNeo4j('the real neo4j-migrations', (neo4j) => {
  test('succeeds, fails and skips where graphmig says', async () => {
    const { counts, disagreements } = await judgeSeeds({ ...neo4j, solver, count: 50 });
    expect(disagreements).toEqual([]);
    expect(Math.min(counts.succeeded, counts.failed)).toBeGreaterThan(5);
  });
});
