// Ends a run with its totals, and makes skipped Neo4j suites hard to miss.
module.exports = class {
  onRunComplete(_, { numPassedTests, numFailedTests, numRuntimeErrorTestSuites, numPendingTests }) {
    const [cause, rule] = [process.env.GRAPHMIG_NO_NEO4J, '!'.repeat(100)];
    if (cause) console.error(`\n${rule}\nNOTHING WAS TESTED AGAINST NEO4J. ${cause}\n${rule}\n`);
    const failed = numFailedTests + numRuntimeErrorTestSuites;
    console.log(
      `${numPassedTests} passed, ${failed} failed${numPendingTests > 0 ? `, ${numPendingTests} skipped` : ''}`,
    );
  }
};
