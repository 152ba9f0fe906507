const { cases, inProject } = require('./support/commands');

test.each(cases)('on a graph file: %s', async (_, { command, files, options, expect: verdict }) => {
  expect((await inProject(command, files, options)).verdict).toBe(verdict);
});
