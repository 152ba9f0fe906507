// Every model is listed and works, and a call is left alone wherever its model might miss something.
const fs = require('node:fs');
const { join } = require('node:path');
const { fileSnippet } = require('../../../dist/src/base/source');
const { parseStatement } = require('../../../dist/src/language/cypher/parse');
const { SemanticChecker } = require('../../../dist/src/language/semantics/checker');
const { findAll, writesData } = require('../../../dist/src/language/cypher/walk');
const { expandProcedures, modelOf } = require('../../../dist/src/language/procedures/expand');
const models = require('../../../dist/src/language/procedures/models');

const FOLDER = join(__dirname, '../../../dist/src/language/procedures/apoc');

function expand(text, declarations = {}) {
  const source = fileSnippet('V1.cypher', text);
  const query = parseStatement(source);
  new SemanticChecker(source).statement(query);
  return expandProcedures(query, source, new Map(Object.entries(declarations)));
}

const callsIn = (query) => findAll(query, 'callProcedure').map(({ name }) => name);

test.each(fs.readdirSync(FOLDER).filter((file) => file.endsWith('.js')))('models.ts lists %s', (file) => {
  const own = Object.entries(require(join(FOLDER, file)));
  expect(own).not.toEqual([]);
  expect(own.filter(([name, model]) => models[name] !== model).map(([name]) => name)).toEqual([]);
});

test('no two models share a name', () => {
  const names = Object.values(models).flatMap((model) => model.names.map((name) => name.toLowerCase()));
  expect(names).toEqual([...new Set(names)]);
});

test.each(Object.entries(models))('the example of %s calls it, and expands to clauses that write', (_, model) => {
  const [name] = callsIn(parseStatement(fileSnippet('', model.example)));
  expect(modelOf(name)).toBe(model);
  const expanded = expand(model.example);
  expect(callsIn(expanded)).toEqual([]);
  expect(writesData(expanded)).toBe(true);
});

test.each([
  `MATCH (n) CALL apoc.create.addLabels(n, ['A']) YIELD node MATCH (m:A) SET m.x = 1`,
  `MATCH (n) CALL apoc.create.setProperty(n, 'x', 1) YIELD node SET node.y = n.x`,
  `MATCH ()-[r]->() CALL apoc.refactor.invert(r) YIELD output MERGE (:A)-[:T]->(:B)`,
  `MATCH (n) CALL apoc.create.setProperty(n, 'x', 1) YIELD node SET node.y = n['x']`,
  `MATCH (n) CALL apoc.create.setProperty(n, 'x', 1) YIELD node CREATE (m) SET m = properties(n)`,
  `MATCH (n) CALL apoc.create.addLabels(n, ['A']) YIELD node SET node.y = labels(n)`,
  `MATCH (n) CALL (n) { CALL apoc.create.addLabels(n, ['A']) YIELD node RETURN node } MATCH (m:A) SET m.x = 1`,
  `MATCH (n) CALL apoc.create.addLabels(n, ['']) YIELD node RETURN node`,
  `MATCH (n) CALL apoc.create.setProperty(n, 'x', [1, 2.5]) YIELD node RETURN node`,
  `MATCH (n) CALL apoc.do.when(true, 'DELETE n', '', {n: n}) YIELD value RETURN n.x`,
  `CALL apoc.refactor.rename.type('A', 'B', [], $config)`,
  `CALL apoc.cypher.run($text, {})`,
  `CALL apoc.merge.node(['A'], {}) YIELD node RETURN node`,
  `CALL apoc.periodic.iterate($rows, 'SET n.x = 1', {})`,
  `CALL apoc.periodic.iterate('MATCH (n:A) RETURN n', 'CREATE (:A)', {})`,
  `CALL apoc.periodic.iterate('MATCH (n:A) RETURN n', 'WITH n LIMIT 1 SET n.x = 1', {})`,
  `CALL apoc.cypher.doIt('CREATE (:A)', {}) YIELD value CREATE (:B)`,
  `MATCH (n) WITH {n: n} AS given CALL apoc.cypher.doIt('SET n.x = 1', given) YIELD value RETURN value`,
  `MATCH (a), (b) CALL apoc.nodes.link([a, b], 'T', {avoidDuplicates: true})`,
  `MATCH (a) CALL apoc.nodes.link([a], a.type)`,
  `MATCH (a), (b) CALL apoc.nodes.link([a, b], '')`,
  `MATCH (a), (b) CALL apoc.nodes.link([a, b], 'T') MERGE (b)-[:T]->(a)`,
  `CALL apoc.refactor.rename.unheardOf('A', 'B')`,
])('the call is left in %s', (text) => {
  expect(callsIn(expand(text))).toHaveLength(1);
});

test('a call in the text that another runs is expanded too', () => {
  const text = `CALL apoc.cypher.doIt("CALL apoc.create.node(['A'], {}) YIELD node RETURN node", {})`;
  expect(callsIn(expand(text))).toEqual([]);
});

test('a declared procedure writes what it declares and no more', () => {
  const expanded = expand('CALL acme.Score()', { 'acme.score': { properties: ['score'] } });
  expect(findAll(expanded, 'setProperty').map(({ key }) => key)).toEqual(['score', 'score']);
  expect(findAll(expanded, 'create')).toEqual([]);
  expect(writesData(expand('CALL acme.read()', { 'acme.read': {} }))).toBe(false);
});
