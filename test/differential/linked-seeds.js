// Generates seed data that creates its nodes first, and then finds them by their keys to link them. Now and then a
// link is left out, made twice, or closes a cycle.
const { Random } = require('../../dist/src/base/random');
const { seedProjectFiles } = require('./seed-project');

/** Seeds from here on give these projects. */
const FIRST_LINKED_SEEDS = 2_110_000_000;

const link = (from, type, to) => `MATCH (x:${from}), (y:${to}) CREATE (x)-[:${type}]->(y)`;
const unlink = (key) => `MATCH (x:A {k: ${key}})-[r:R]->() DELETE r`;

/** Each rule comes with statements that can break it. They take a key of the file; 1 is the key of an old node. */
const THEMES = [
  [{ every: '(x:A)', must: 'EXISTS { (x)-[:R]->() }' }, unlink, () => unlink(1), () => 'MATCH (x:C {k: 1}) SET x:A'],
  [
    { every: '(x:A)', must: 'COUNT { (x)-[:R]->() } = 1' },
    (n) => link(`A {k: ${n}.0}`, 'R', 'B {k: 10}'),
    (n) => link(`A {k: ${n}}`, 'R', 'B {k: 1}'),
    (n) => link('A {k: 1}', 'R', `B {k: ${n}}`),
    (n) =>
      `MATCH (x:A {k: ${n}}) SET x.k = 40; MATCH (x:A {k: 1}) SET x.k = ${n}; ${link(`A {k: ${n}}`, 'R', 'B {k: 10}')}`,
  ],
  [
    { every: '(x:A)', must: 'EXISTS { (x)-[:R]->(y) WHERE y.m >= 1 }' },
    (n) => `MATCH (x:B {k: ${n}}) SET x.m = 0`,
    () => 'MATCH (x:B {k: 1}) SET x.m = 0',
  ],
  [{ every: '(x:B)', must: 'COUNT { (x)-[:S]->() } <= 1' }, (n) => link(`B {k: ${n}}`, 'S', 'B {k: 11}')],
  [{ every: '(x:B)', must: 'EXISTS { (x)<-[:R]-() }' }, unlink, () => 'MATCH (x:B {k: 10}) SET x.k = 1'],
  [{ acyclic: 'S' }, (n) => link('B {k: 10}', 'S', `B {k: ${n}}`)],
  [{ endpoints: '(:A)-[:R]->(:B)' }, (n) => `MATCH (x:B {k: ${n}}) REMOVE x:B`, (n) => link('C', 'R', `B {k: ${n}}`)],
  [{ endpoints: '(:A&!C)-[:R]->(:B)' }, (n) => link('A', 'R', `B {k: ${n}}`)],
];

function generateLinkedSeeds(seed, moreRules) {
  const random = new Random(seed);
  const keys = Array.from({ length: random.pick([3, 9, 10]) }, (_, index) => 10 + index);
  const [create, join] = [0, 1].map(() => random.pick(['CREATE', 'CREATE', 'MERGE']));
  const linking = (from, to, type) => `MATCH (x:${from}), (y:${to}) ${join} (x)-[:${type}]->(y)`;
  const statements = [
    ...keys.map((n) => `${create} (:A {k: ${n}})`),
    ...keys.map((n) => (create === 'MERGE' ? `MERGE (x:B {k: ${n}}) SET x.m = 1` : `CREATE (:B {k: ${n}, m: 1})`)),
    ...keys.map((n) => linking(`A {k: ${n}}`, `B {k: ${n}}`, 'R')),
    ...keys.slice(1).map((n) => linking(`B {k: ${n}}`, `B {k: ${10 + random.below(n - 10)}}`, 'S')),
  ];
  const [rule, ...mistakes] = random.pick(THEMES);
  if (random.chance(0.15)) statements.splice(random.below(statements.length), 1);
  if (random.chance(0.5))
    statements.splice(statements.length - random.below(3), 0, random.pick(mistakes)(random.pick(keys)));
  const files = seedProjectFiles({
    constraints: { keyA: '(x:A) REQUIRE x.k IS UNIQUE', keyB: '(x:B) REQUIRE x.k IS UNIQUE' },
    invariants: { rule, ...moreRules },
    statements,
  });
  const planted = [
    '(:A {k: 1})-[:R]->(:B {k: 1})',
    '(:A {k: 10})-[:R]->(:B)',
    '(:B {k: 10})-[:S]->(:B {k: 11})',
    '(:C {k: 1})',
  ];
  return { files, planted, transaction: 'per-statement', random };
}

module.exports = { FIRST_LINKED_SEEDS, generateLinkedSeeds };
