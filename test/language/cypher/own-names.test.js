const { outline, verifyFiles } = require('../../support/project');

const RULES = 'invariants: { alone: { never: "(:B)-[:R]->()" } }';
const outlineOf = async (cypher) =>
  outline(await verifyFiles({ 'invariants.yaml': RULES, 'migrations/V1__a.cypher': cypher }));

test.each([
  'MATCH (` a`:B) WITH * CREATE (` a`)-[:R]->(:C)',
  'MATCH (b:B) WITH b AS ` a` WITH * CREATE (` a`)-[:R]->(:C)',
  'CALL apoc.cypher.doIt("MATCH (` a`:B) WITH * CREATE (` a`)-[:R]->(:C)", {})',
  "MATCH (`procedure node`:C) CALL apoc.create.node(['B'], {}) YIELD node RETURN node",
])("a variable that looks like one of graphmig's is never mistaken for it: %s", async (cypher) => {
  expect(await outlineOf(cypher)).toMatch(/^unknown/);
});

test('a key that starts with a space is no such variable', async () => {
  expect(await outlineOf('MATCH (`the b`:B) SET `the b`.` name` = 1')).toBe('safe');
});
