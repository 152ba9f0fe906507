const { describeWithNeo4j } = require('../../support/servers');
const { compareCompiling } = require('./judge');

const STATEMENTS = [
  "MATCH (b:Bike) WHERE b.colour IS NULL SET b.colour = 'red'",
  'MATCH (b:Bike)-[r:AT]->(s:Station) WITH s, count(b) AS bikes SET s.bikes = bikes',
  'MATCH (b:Bike) WITH b.code AS code, collect(b) AS same FOREACH (extra IN tail(same) | DETACH DELETE extra)',
  "UNWIND ['north', 'south'] AS name MERGE (s:Station {name: name}) ON CREATE SET s.opened = date()",
  'MATCH (b:Bike) CALL (b) { MATCH (b)-[r:AT]->() DELETE r } IN TRANSACTIONS OF 100 ROWS',
  "MATCH ()-[r:AT]->() CALL apoc.refactor.setType(r, 'DOCKED') YIELD output RETURN count(output)",
  'MATCH p = (a:Station)-[:NEXT*1..3]->(b) WITH a, b, length(p) AS hops ORDER BY hops LIMIT 5 CREATE (a)-[:NEAR]->(b)',
  'MATCH (s:Station) WHERE NOT EXISTS { (s)<-[:AT]-() } REMOVE s:Open RETURN s.name AS name UNION RETURN 1 AS name',
];

describeWithNeo4j('on statements with a slip in them', (neo4j) => {
  test('graphmig refuses what Neo4j does not compile, and nothing else', async () => {
    const tally = await compareCompiling([STATEMENTS], { count: 800, database: neo4j.database });
    expect(tally).toMatchObject({ missed: [], wronglyRefused: [] });
    expect(Math.min(tally.accepted, tally.refused)).toBeGreaterThan(60);
  });
});
