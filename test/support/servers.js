// Gives a suite a real solver, and a real Neo4j of its own.
const { Solver } = require('../../dist/src');
const { Database, setFirstPassword } = require('./neo4j/database');
const { startNeo4j } = require('./neo4j/server/start');

function sharedSolver() {
  const solver = new Solver();
  afterAll(() => solver.close());
  return solver;
}

/** `define` gets an object whose `server`, `uri` and `database` are set once the tests run. */
function describeWithNeo4j(name, define, { password } = {}) {
  (process.env.GRAPHMIG_NO_NEO4J ? describe.skip : describe)(name, () => {
    const neo4j = {};
    let server;
    beforeAll(async () => {
      server = await startNeo4j({ hasAuthentication: password !== undefined });
      if (password) await setFirstPassword(server.uri, password);
      Object.assign(neo4j, { server, uri: server.uri, database: new Database(server.uri, password) });
    });
    afterAll(async () => {
      await neo4j.database?.close();
      await server?.stop();
    });
    define(neo4j);
  });
}

module.exports = { describeWithNeo4j, sharedSolver };
