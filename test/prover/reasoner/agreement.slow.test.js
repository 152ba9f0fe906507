const { runSeeds } = require('../../differential/checks');
const { checkReasoners } = require('../../tasks/reason/support/checks');
const { sharedSolver } = require('../../support/servers');

const solver = sharedSolver();

test('type elimination, induction and all small graphs agree', async () => {
  const { counts, disagreements } = await runSeeds(checkReasoners, { count: 60, solver });
  expect(disagreements).toEqual([]);
  expect(
    Math.min(counts['elimination: possible'], counts['elimination: impossible'], counts['refuted by Z3']),
  ).toBeGreaterThan(5);
});
