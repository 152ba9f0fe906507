module.exports = {
  roots: ['test'],
  // The tests run the build in dist/, as users do.
  transform: {},
  globalSetup: './test/support/fetch-neo4j.js',
  setupFiles: ['./test/support/freeze-trees.js'],
  reporters: ['default', './test/support/reporter.js'],
  maxWorkers: 2,
  // Looking these up through Jest's sandbox would be most of the run.
  sandboxInjectedGlobals: ['Array', 'BigInt', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Set', 'String'],
  // Only a guard against hangs. Speed is for benchmarks to judge.
  testTimeout: 1_800_000,
};
