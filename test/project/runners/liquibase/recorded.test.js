const { checksumsOf } = require('../../../../dist/src/neo4j/history/records');
const { projectOf } = require('../../../support/project');

const checksumOf = async (change) => {
  const log = `databaseChangeLog: [{ changeSet: { id: 1, author: ann, changes: [{ ${change} }] } }]`;
  return checksumsOf((await projectOf({ 'migrations/log.yaml': log })).migrations[0]);
};

test.each([
  [
    'mergeNodes: { fragment: (n:Vat), outputVariable: n, propertyPolicy: { nameMatcher: ".*", mergeStrategy: KEEP_LAST } }',
    "MATCH (n:Vat) WITH n AS x WITH collect(x) AS nodes CALL apoc.refactor.mergeNodes(nodes, {properties: 'overwrite'}) YIELD node RETURN node",
  ],
  [
    'extractProperty: { property: k, fromNodes: (n:Vat), nodesNamed: n, toNodes: { withLabel: K, withProperty: v, linkedFromSource: { withType: HAS, withDirection: OUTGOING } } }',
    'MATCH (n:Vat) WITH n AS x MERGE (made:K {v: x.k}) CREATE (x)-[:HAS]->(made) REMOVE x.k',
  ],
])('the checksum that histories hold for %s', async (change, recorded) => {
  expect(await checksumOf(change)).toEqual(await checksumOf(`cypher: "${recorded}"`));
});
