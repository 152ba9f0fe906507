// Runs once before the suites, so that they know whether there is a Neo4j to start.
const forgetDatabases = require('./forget-databases');
const { install } = require('./neo4j/server/start');

module.exports = () => {
  forgetDatabases();
  try {
    install();
  } catch (error) {
    const cause = `Neo4j could not be fetched (${error.message}). It needs Java 17 or 21, and Maven.`;
    if (process.env.CI && process.env.CI !== 'false') throw new Error(cause, { cause: error });
    process.env.GRAPHMIG_NO_NEO4J = cause;
  }
};
