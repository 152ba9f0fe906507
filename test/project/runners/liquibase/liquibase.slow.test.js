// `node scripts/liquibase.js` does the same on as many seeds as asked.
const { describeWithNeo4j, sharedSolver } = require('../../../support/servers');
const { judgeSeeds } = require('./judge');

const solver = sharedSolver();

describeWithNeo4j('the real Liquibase', (neo4j) => {
  test('succeeds, fails and skips where graphmig says', async () => {
    const { counts, disagreements } = await judgeSeeds({ ...neo4j, solver, count: 40 });
    expect(disagreements).toEqual([]);
    expect(Math.min(counts.safe, counts.fault)).toBeGreaterThan(5);
  });
});
