const { explain } = require('../../../dist/src');
const { errorOf, inFolder } = require('../../support/project');
const { ask, orcs, ARMY, STRONGER } = require('./support/ask');

const RANKED = { ranked: { every: '(n)', must: 'n.rank IS :: FLOAT NOT NULL' } };
const RISE = 'MATCH (a)-[:NEXT]->(b) WHERE a.rank <= b.rank RETURN true';
const MANAGED = { managed: { dl: 'Staff sub exists BOSS.Staff' } };
const [ANN, ORDER] = ["CREATE (:Staff {id: 'ann'})", 'CREATE (:Order {id: 1})'];
const placed = (must) => ({
  placed: { dl: 'Order sub exists BY.Customer' },
  customer: { every: '(c:Customer)', must },
});
const buyer = (where) => `MATCH (o)-[:BY]->(c) WHERE ${where} RETURN o.id`;

test.each([
  [
    'Lemos 1.0.1: a cycle rises somewhere',
    RANKED,
    'CREATE (a)-[:NEXT]->()-[:NEXT]->()-[:NEXT]->(a)',
    RISE,
    'complete [[true]]',
  ],
  ['Lemos 1.0.1: a chain need not', RANKED, 'CREATE ()-[:NEXT]->()-[:NEXT]->()', RISE, 'complete []'],
  ['Lemos 2.4.3: the orc is stronger', orcs(50), ARMY, STRONGER, 'complete [["b"]]'],
  ['Lemos 2.4.3: unless warriors may be weak', orcs(30), ARMY, STRONGER, 'complete []'],
  ['a stored value that breaks a rule', orcs(50), 'CREATE (:Orc {points: 1})', STRONGER, 'inconsistent []'],
  ['integers have gaps', placed('c.n IS :: INTEGER AND c.n > 1'), ORDER, buyer('c.n >= 2'), 'complete [[1]]'],
  ['numbers in general do not', placed('c.n > 1'), ORDER, buyer('c.n >= 2'), 'complete []'],
  ['an offset', placed('c.n IN [1, 2] AND c.m = c.n + 3'), ORDER, buyer('c.m > 3'), 'complete [[1]]'],
  [
    'a union covers a finite set',
    placed("c.k IN ['a', 'b']"),
    ORDER,
    `${buyer("c.k = 'a'")} UNION ${buyer("c.k = 'b'")}`,
    'complete [[1]]',
  ],
  ['a value that a rule fixes', placed("c.k = 'a'"), ORDER, 'MATCH (c:Customer) RETURN c.k', 'complete [["a"]]'],
  [
    'a placeholder is no answer',
    placed('true'),
    ORDER,
    'MATCH (n) RETURN n',
    'complete [[{"id":"n0","properties":{"id":1}}]]',
  ],
  [
    'an endless chain',
    MANAGED,
    ANN,
    'MATCH (a)-[:BOSS]->(b) MATCH (b)-[:BOSS]->(:Staff) RETURN a.id',
    'complete [["ann"]]',
  ],
  ['which need not loop', MANAGED, ANN, 'MATCH (a)-[:BOSS]->(a) RETURN true', 'complete []'],
  [
    'but may, and one MATCH takes a relationship once',
    MANAGED,
    ANN,
    'MATCH (a)-[:BOSS*2]->() RETURN a.id',
    'complete []',
  ],
  [
    'and must, in a finite graph',
    { ...MANAGED, tree: { acyclic: 'BOSS' } },
    ANN,
    'MATCH (a) RETURN a.id',
    'partial [["ann"]]',
  ],
  [
    'a label that comes back from far down',
    {
      down: { dl: 'Order sub exists R.exists R.A && A sub exists R.B && B sub exists R.C' },
      up: { dl: 'exists R.C sub C' },
    },
    ORDER,
    'MATCH (o:C) RETURN o.id',
    'complete [[1]]',
  ],
  [
    'a label for either value',
    {
      high: { every: '(n)', where: 'n.rank > 0', must: 'n:A' },
      low: { every: '(n)', where: 'n.rank <= 0', must: 'n:A' },
      ...RANKED,
    },
    ORDER,
    'MATCH (n:A) RETURN n.id',
    'complete [[1]]',
  ],
  [
    'exactly one',
    { one: { every: '(o:Order)', must: 'COUNT { (o)-[:BY]->() } = 1' } },
    ORDER,
    buyer('true'),
    'complete [[1]]',
  ],
])('%s', async (_, rules, graph, text, expected) => {
  const { verdict, rows } = await ask(rules, graph, text);
  expect(`${verdict} ${JSON.stringify(rows)}`).toBe(expected);
});

test('a rule that leaves a choice is named, and makes the answer partial', async () =>
  expect(await ask({ kind: { dl: 'Order sub A or B' } }, ORDER, 'MATCH (n:A) RETURN n.id')).toMatchObject({
    verdict: 'partial',
    message: expect.stringContaining('kind'),
    unusedRules: [{ name: 'kind' }],
  }));

test('placeholders get keys of their own, and stored keys must have them', async () => {
  const schema = 'CREATE CONSTRAINT k FOR (c:Customer) REQUIRE c.k IS UNIQUE';
  const on = (graph) => ask(placed('c.k IS NOT NULL'), graph, buyer('true'), { schema });
  expect(await on(`${ORDER}, (:Order {id: 2})`)).toMatchObject({ verdict: 'complete', rows: [[1], [2]] });
  expect((await on('CREATE (:Customer {k: 1}), (:Customer {k: 1})')).conflict.rules).toEqual(['k']);
});

test('a unique value that is missing is no answer, and spoils no other', async () => {
  const schema = 'CREATE CONSTRAINT k FOR (a:A) REQUIRE a.k IS UNIQUE';
  const result = await ask({}, "CREATE (:A {id: 1}), (:A {id: 2, k: 'x'})", 'MATCH (a:A) RETURN a.id, a.k', { schema });
  expect(result).toMatchObject({ verdict: 'complete', rows: [[2, 'x']] });
});

test('a relationship that is copied back and forth comes to an end', async () => {
  const rules = { mutual: { every: '(a)-[r:K]->(b)', must: 'EXISTS { (b)-[s:K]->(a) WHERE s.w = r.w }' } };
  const { verdict, rows } = await ask(
    rules,
    'CREATE ({id: 1})-[:K {w: 3}]->({id: 2})',
    'MATCH (a)-[r:K]->() RETURN a.id, r.w',
  );
  expect(`${verdict} ${rows.join(' ')}`).toBe('complete 1,3 2,3');
});

test('stored values need no solver', async () =>
  expect(
    await ask(
      orcs(50),
      `${ARMY}, (:Orc {id: 'c', points: 60})`,
      'MATCH (x:Warrior {id: "c"}) WHERE x.points > 55 RETURN x.id',
    ),
  ).toMatchObject({
    rows: [['c']],
    solverCalls: 0,
  }));

test.each([
  ['MATCH (n) RETURN count(*)', /1:11: .*an aggregate/],
  ['MATCH (n) OPTIONAL MATCH (n)-->(m) RETURN m.id', /1:11: .*OPTIONAL MATCH/],
  ['MATCH (n) WHERE NOT n:A RETURN n.id', /must be absent/],
  ['MATCH (n) SET n:A RETURN n.id', /1:11: .*this clause/],
  ['MATCH (n {id: $id}) RETURN n.id', /1:15: .*--param id=/],
  ['RETURN 1 AS a UNION RETURN 1 AS a, 2 AS b', /same columns/],
  ['RETURN 1; RETURN 2', /1:11: .*one query/],
])('%s is refused', async (text, message) => expect(await errorOf(ask({}, ORDER, text))).toMatch(message));

test.each([
  ['a.v <= b.v AND c.v >= a.v', 'tractable'],
  ['a.v <= b.v AND b.v <= a.v AND b.v <= c.v', 'tractable'],
  ['a.v <= b.v AND b.v <= c.v', 'hard'],
  ['(a.v <= b.v AND a.v <= c.v) OR (a.w <= c.w AND b.w <= c.w)', 'hard'],
  ['a.v < b.v', 'not-covered'],
])('explain says that %s is %s', async (where, expected) => {
  const files = { 'q.cypher': `MATCH (a)-->(b)-->(c) WHERE ${where} RETURN a.id` };
  expect((await inFolder(files, (cwd) => explain('q.cypher', { cwd }))).comparisons.class).toBe(expected);
});
