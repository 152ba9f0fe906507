// Generates migrations that call APOC, often with null or odd arguments, and with texts that lack what they use.
const { Random } = require('../../dist/src/base/random');
const { LABELS, NUMBER_KEYS, TYPES } = require('./statements');

const FIRST_APOC_CALL = 2_130_000_000;

/** Each binds `a` and `b`, of which `b` may be null or come in several rows. */
const rowsOf = (pick) =>
  pick([
    `MATCH (a:${pick(LABELS)}) WITH a, a AS b`,
    `MATCH (a)-[:${pick(TYPES)}]->(b) WITH collect({a: a, b: b}) AS rows UNWIND rows AS row WITH row.a AS a, row.b AS b`,
    `MATCH (a:${pick(LABELS)}) OPTIONAL MATCH (a)-[:${pick(TYPES)}]->(b)`,
    `MATCH (a)-[:${pick(TYPES)}]->(b)`,
  ]);

function parts(pick) {
  const key = () => pick(NUMBER_KEYS);
  const label = () => pick([...LABELS.map((each) => `'${each}'`), "CASE WHEN a.k = 1 THEN 'A' END", 'null']);
  const value = () => pick(['1', '2', 'null', `a.${key()}`, `b.${key()}`, 'v', 'v']);
  return {
    value,
    key: () => pick([`'${key()}'`, `'${key()}'`, `'${key()}'`, "CASE WHEN a.m IS NULL THEN 'm' END"]),
    nodes: () => pick(['a', 'a', 'b', 'b', '[a, b]', '[]']),
    labels: () => pick([`[${label()}]`, `[${label()}]`, `[${label()}, ${label()}]`, '[]', 'null']),
    map: () => pick([`{${key()}: ${value()}}`, `{${key()}: ${value()}}`, '{}', 'null']),
    type: () => pick([...TYPES.map((each) => `'${each}'`), "CASE WHEN a.k = 1 THEN 'R' END"]),
    condition: () => pick(['a.k IS NULL', 'a.k = 1', 'b IS NULL', 'coalesce(a.m = 1, false)']),
    passed: () => pick(['{x: a, y: v}', '{x: a, y: v}', '{x: b, y: 1}', '{x: a}', '{}']),
    // A write that changes nothing may pass where only reads may, and the regression fears every write.
    readText: () => pick(['"CREATE (:C {k: $y})"', '"RETURN x.k AS k"', '"RETURN $y AS y"', '""']),
    text: () =>
      pick([
        `"SET x.${key()} = y RETURN 1 AS one"`,
        `"SET x.${key()} = $y"`,
        `"SET x:${pick(LABELS)}"`,
        `"CREATE (:${pick(LABELS)} {k: $y})"`,
        '"RETURN x.k AS k"',
        '""',
      ]),
  };
}

function callOn(pick) {
  const { value, key, nodes, labels, map, type, condition, passed, text, readText } = parts(pick);
  return pick([
    `create.${pick(['add', 'remove', 'set'])}Labels(${nodes()}, ${labels()}) YIELD node`,
    `create.setProperty(${nodes()}, ${key()}, ${value()}) YIELD node`,
    `create.setProperties(${nodes()}, ['k', ${key()}], [${value()}${pick([`, ${value()}`, `, ${value()}`, ''])}]) YIELD node`,
    `create.removeProperties(${nodes()}, ${pick([`[${key()}]`, `[${key()}]`, 'null'])}) YIELD node`,
    `create.node(${labels()}, ${map()}) YIELD node`,
    `create.nodes(${labels()}, [${map()}, ${map()}]) YIELD node`,
    `create.relationship(a, ${type()}, ${map()}, b) YIELD rel`,
    `merge.node(${labels()}, {k: ${value()}}, {m: ${value()}}, {m: ${value()}}) YIELD node`,
    `merge.relationship(a, ${type()}, ${map()}, ${map()}, b, ${map()}) YIELD rel`,
    `do.when(${condition()}, ${text()}, ${text()}, ${passed()}) YIELD value`,
    `do.case([${condition()}, ${text()}, ${condition()}, ${text()}], ${text()}, ${passed()}) YIELD value`,
    `cypher.doIt(${text()}, ${passed()}) YIELD value`,
    `${pick([`when(${condition()}, ${readText()}, `, `case([${condition()}, ${readText()}], `, 'cypher.run('])}${readText()}, ${passed()}) YIELD value`,
  ]);
}

function batches(pick) {
  const before = pick(['', '', `${pick(['MERGE', 'CREATE'])} (:C {k: 2}) WITH count(*) AS made `]);
  const action = pick([
    `SET a.m = ${pick(['v', '$v', '$w', 'w'])}`,
    'WITH $a AS a SET a.m = 2',
    'MATCH (c:C {k: 2}) CREATE (a)-[:S]->(c)',
    "CALL apoc.create.addLabels(a, ['B']) YIELD node RETURN node",
  ]);
  const config = pick(['{}', '{params: {w: 1}}', '{batchSize: 1, params: {w: 2}}', '{batchSize: 0}']);
  return `${before}CALL apoc.periodic.iterate("MATCH (a:A) RETURN a, a.k AS v", "${action}", ${config}) YIELD total RETURN total`;
}

function functionCall(pick) {
  const call = 'apoc.text.capitalize(b.t)';
  const use = pick([
    call,
    `coalesce(a.t, ${call})`,
    `CASE WHEN ${pick(['a', 'b'])}.t IS NULL THEN 'a' ELSE ${call} END`,
  ]);
  return `${rowsOf(pick)} ${pick([`SET ${pick(['a', 'b'])}.u = ${use}`, `CREATE (:C {u: ${use}})`])}`;
}

const ruleOf = (pick) => ({
  every: `(x:${pick(LABELS)})`,
  must: pick([
    `x.${pick(NUMBER_KEYS)} IS NOT NULL`,
    'coalesce(x.m, 0) < 3',
    `NOT x:${pick(LABELS)} OR x.k = 1`,
    `apoc.node.degree(x, '${pick(['R>', '<S', 'R|S>', ''])}') <= 1`,
  ]),
});

function generateApocCalls(seed, moreRules) {
  const random = new Random(seed);
  const pick = (options) => random.pick(options);
  const onRows = () =>
    `${rowsOf(pick)} WITH a, b, ${pick(['a.k', 'b.m + 1', '1'])} AS v CALL apoc.${callOn(pick)} RETURN count(*)`;
  const statement = pick([onRows, onRows, onRows, onRows, onRows, onRows, batches, functionCall])(pick);
  const files = {
    'invariants.yaml': JSON.stringify({ invariants: { rule0: ruleOf(pick), ...moreRules } }),
    'migrations/V1__m.cypher': `${statement};\n`,
  };
  return { files, planted: ['(:A {k: 1})-[:R]->(:B {m: 1})'], transaction: 'per-statement', random };
}

module.exports = { FIRST_APOC_CALL, generateApocCalls };
