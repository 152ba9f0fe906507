// Gives a suite a real solver, and a real Neo4j of its own.
const { Solver } = require('../../dist/src');
const { Database } = require('../neo4j/database');
const { startNeo4j } = require('../neo4j/server/start');

function sharedSolver() {
  const solver = new Solver();
  afterAll(() => solver.close());
  return solver;
}

/** `define` gets an object whose `database` is set once the tests run. */
function describeWithNeo4j(name, define) {
  (process.env.GRAPHMIG_NO_NEO4J ? describe.skip : describe)(name, () => {
    const neo4j = {};
    let server;
    beforeAll(async () => {
      server = await startNeo4j();
      neo4j.database = new Database(server.uri);
    });
    afterAll(async () => {
      await neo4j.database?.close();
      await server?.stop();
    });
    define(neo4j);
  });
}

module.exports = { describeWithNeo4j, sharedSolver };
