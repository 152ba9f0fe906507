// Starts the tests' Neo4j server for trying things by hand.
const { startNeo4j } = require('../test/support/neo4j/server/start');

startNeo4j().then(
  ({ uri, stop }) => {
    console.log(`Neo4j is listening on ${uri}, with no password. Ctrl-C stops it and deletes its data.`);
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, stop);
  },
  (error) => {
    console.error(`${error.message}\nThe server needs Java 17 or 21, and Maven.`);
    process.exitCode = 1;
  },
);
