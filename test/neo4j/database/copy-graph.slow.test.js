const { query } = require('../../../dist/src');
const { LIMITS } = require('../../../dist/src/base/limits');
const { inFolder } = require('../../support/project');
const { describeWithNeo4j } = require('../../support/servers');

describeWithNeo4j('a copy of a live graph', (neo4j) => {
  test('has more nodes and relationships than one result keeps', async () => {
    const count = LIMITS.live.rows + 10;
    await neo4j.database.fill(`UNWIND range(1, ${count}) AS i CREATE (n:Item {id: i})-[:SELF]->(n)`);
    const files = { 'q.cypher': 'MATCH (n:Item)-[:SELF]->(n) RETURN n.id' };
    const { verdict, rows } = await inFolder(files, (cwd) => query('q.cypher', { cwd, uri: neo4j.uri }));
    expect(verdict).toBe('complete');
    expect(rows.length).toBe(count);
  });
});
