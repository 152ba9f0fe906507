const { checksumsOf, historyKeyOf, mayTouchHistory } = require('../../../dist/src/neo4j/history/records');
const { fileSnippet } = require('../../../dist/src/base/source');
const { StatementReader } = require('../../../dist/src/project/readers/cypher-file');

const stepsOf = (text) => new StatementReader().statements(fileSnippet('a.cypher', text));

test('checksums are those that databases have stored', () => {
  const steps = stepsOf(":param x => 'a b'\nCREATE (:A {x: $x}); // why\nMATCH (n:A)\nSET n.y = 1;");
  expect(checksumsOf({ steps })).toEqual([
    '4f53cda18c2baa0c0354bb5f9a3ecbe5',
    'c0048a95228ea0322762f98ee7c22392',
    'b0efee208691de4d67cccc60f4921759',
  ]);
});

test.each([
  ['db/migrations/V1__a.cypher', undefined, 'V1__a.cypher'],
  ['migrations/0001_a/up.cypher', undefined, '0001_a/up.cypher'],
  ['db/log.xml::a/b', 'a/b', 'log.xml::a/b'],
])('the key of %s', (id, name, key) => {
  expect(historyKeyOf({ id, name })).toBe(key);
});

test.each([
  ['MATCH (n) DETACH DELETE n', true],
  ['MATCH (:A)-[*0..]->(n) SET n.x = 1', true],
  ['CALL some.procedure()', true],
  ['MATCH (n:A) DETACH DELETE n', false],
  ['MATCH (n)-->() SET n.x = 1', false],
  ['CREATE ()', false],
])('whether %s may touch the history', (text, may) => {
  expect(mayTouchHistory(stepsOf(text))).toBe(may);
});
