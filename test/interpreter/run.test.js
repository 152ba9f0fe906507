const { Unsupported } = require('../../dist/src/base/errors');
const { fileSnippet } = require('../../dist/src/base/source');
const { writeRace } = require('../../dist/src/interpreter/cypher/races');
const { runMigration, runQuery } = require('../../dist/src/interpreter/run');
const { Graph } = require('../../dist/src/interpreter/store/graph');
const { parseStatement } = require('../../dist/src/language/cypher/parse');
const { printValue } = require('../../dist/src/language/values/print');

const UNIQUE_K = { name: 'unique-k', entity: 'node', label: 'A', keys: ['k'], requirement: 'unique' };

const parse = (text) => parseStatement(fileSnippet('test', text));
const column = (text, world) => printValue(runQuery(parse(text), world).map((row) => [...row.values()][0]));

function worldOf(patterns) {
  const world = { graph: new Graph(), bindings: new Map() };
  runQuery(parse(`CREATE ${patterns}`), world);
  return world;
}

function migrate(text, world, schedule) {
  const step = { kind: 'cypher', source: fileSnippet('test', text), statement: parse(text) };
  const operations = ['write', 'commit'].map((kind) => ({ kind, step, constraints: [UNIQUE_K] }));
  return runMigration(operations, world, schedule);
}

const failedRules = (...args) => migrate(...args).failures.map(({ rule }) => rule);

test.each([
  ['MATCH ({k: 1})-[*]->(n) RETURN n.k ORDER BY n.k DESC', '[3, 2]'],
  ['MATCH ({k: 1})--()--(n) RETURN n.k', '[3]'],
  ['MATCH ({k: 1}) ((a)-->(b) WHERE a.k < b.k){2} () RETURN [n IN b | n.k]', '[[2, 3]]'],
  ['MATCH (a {k: b.k - 2}), (b) RETURN a.k', '[1]'],
  ['MATCH (a) OPTIONAL MATCH (a)-->(b) RETURN b.k', '[2, 3, null]'],
  ['MATCH (n:Absent) RETURN count(*)', '[0]'],
  ['UNWIND [[1, null], [1, 1, null], [1, 2]] AS l RETURN single(i IN l WHERE i = 1)', '[null, false, true]'],
])('%s gives %s on a chain', (text, expected) => {
  expect(column(text, worldOf('({k: 1})-[:R]->({k: 2})-[:R]->({k: 3})'))).toBe(expected);
});

test('a run leaves the world that it was given as it is', () => {
  const before = worldOf('(:A {k: 1})');
  const { world } = migrate('MATCH (n) SET n.k = 2', before);
  expect(column('MATCH (n) RETURN n.k', world)).toBe('[2]');
  expect(column('MATCH (n) RETURN n.k', before)).toBe('[1]');
});

test('uniqueness is checked at each write, so the order of the rows matters', () => {
  const world = worldOf('(:A {k: 1}), (:A {k: 2})');
  const shift = 'MATCH (n:A) SET n.k = n.k + 1';
  expect(failedRules(shift, world, { rowOrder: 0, waits: 'everywhere' })).toEqual(['unique-k']);
  expect(failedRules(shift, world, { rowOrder: 1, waits: 'everywhere' })).toEqual([]);
});

test('it also matters whether the rows wait for each other between clauses', () => {
  const world = worldOf('(:B), (:B)');
  const passThrough = 'MATCH (n:B) SET n:A SET n.k = 1 REMOVE n.k';
  expect(failedRules(passThrough, world, { rowOrder: 0, waits: 'everywhere' })).toEqual(['unique-k']);
  expect(failedRules(passThrough, world, { rowOrder: 0, waits: 'nowhere' })).toEqual([]);
});

test.each([
  ['MATCH (n:A) DELETE n', 'delete-connected'],
  ['MERGE (:A {k: null})', 'merge-null'],
  ['OPTIONAL MATCH (n:Absent) CREATE (n)-[:R]->()', 'null-endpoint'],
  ['MATCH (n:A) DETACH DELETE n CREATE ({k: n.k})', 'deleted-entity'],
])('%s fails by %s', (text, rule) => {
  expect(failedRules(text, worldOf('(:A {k: 1})-[:R]->()'))).toEqual([rule]);
});

test.each([
  ['CONTINUE', '[2, 3, 5, 6]'],
  ['BREAK', '[2, 3]'],
])('a batch that fails ON ERROR %s is undone as a whole', (onError, keys) => {
  const call = `CALL (k) { CREATE (:A {k: k}) } IN TRANSACTIONS OF 2 ROWS ON ERROR ${onError}`;
  const { world, failures } = migrate(`UNWIND [2, 3, 4, 1, 5, 6] AS k ${call}`, worldOf('(:A {k: 1})'));
  expect(failures).toEqual([]);
  expect(column('MATCH (n) WHERE n.k > 1 RETURN n.k', world)).toBe(keys);
});

test("it gives up where the result depends on Neo4j's plan", () => {
  expect(() => migrate('MATCH (n) DELETE n WITH n WHERE n:A CREATE ()', worldOf('(:A)'))).toThrow(Unsupported);
});

test.each([
  ['MATCH (a)-->(b) SET a.k = 1 SET b.m = 2', 'none'],
  ['MATCH (a)-->(b) SET a.k = 1 SET b.k = b.m', 'certain'],
  ['MATCH (a)-->(b) SET a.k = 1 SET b.k = b.k + 1', 'possible'],
  ['MATCH (a)-->(b) SET a.k = 1 CREATE () SET b += {m: 2}', 'possible'],
])('the race in %s is %s', (text, race) => {
  expect(writeRace(parse(text))).toBe(race);
});
