// These would never end if regression grew exponentially. bench/ measures how long they take.
const { LONG_MIGRATIONS } = require('../../bench/long-migrations');
const { verifyFiles } = require('../support/project');
const { sharedSolver } = require('../support/servers');

const solver = sharedSolver();

test.each(Object.entries(LONG_MIGRATIONS))('%s', async (_, make) => {
  expect((await verifyFiles(make(false), { solver })).verdict).toBe('safe');
  expect((await verifyFiles(make(true), { solver })).verdict).toBe('unsafe');
});
