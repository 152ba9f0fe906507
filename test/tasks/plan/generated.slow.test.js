const { runSeeds } = require('../../differential/checks');
const { checkPlanProofs, checkPlans } = require('./support/checks');
const { sharedSolver } = require('../../support/servers');

const solver = sharedSolver();

test('plans are as short as those of plain breadth-first search', async () => {
  const { counts, disagreements } = await runSeeds(checkPlans, { count: 100 });
  expect(disagreements).toEqual([]);
  expect(Math.min(counts['length 2'], counts['length 3'], counts['length none'])).toBeGreaterThan(5);
  expect(counts['searched by repair']).toBeGreaterThan(80);
});

test('no proof rules out what a small graph shows', async () => {
  const { counts, disagreements } = await runSeeds(checkPlanProofs, { first: 4, count: 10, solver });
  expect(disagreements).toEqual([]);
  expect(counts['reach: reachable']).toBeGreaterThan(3);
});
