// Generates a long file of seed data. Its literals come from a small pool, so that statements meet each other's keys.
const { Random } = require('../../dist/src/base/random');
const { numbered, seedProjectFiles } = require('./seed-project');

/** Seeds from here on give these projects. */
const FIRST_SEED_FILE = 2_000_000_000;

const CONSTRAINTS = [
  '(x:A) REQUIRE x.k IS UNIQUE',
  '(x:A) REQUIRE x.t IS UNIQUE',
  '(x:B) REQUIRE x.k IS UNIQUE',
  '(x:B) REQUIRE x.m IS UNIQUE',
  '(x:C) REQUIRE (x.k, x.m) IS UNIQUE',
];

const RULES = [
  { disjoint: ['A', 'B', 'C'] },
  { disjoint: ['A', 'B'] },
  { endpoints: '(:A)-[:R]->(:B)' },
  { every: '(x:A)', must: 'x.k IS NOT NULL' },
  { every: '(x:B)', where: 'x.m IS NOT NULL', must: 'x.m >= 1' },
  { every: '(x:C)', where: 'x.m IS NOT NULL', must: 'x.m < 30' },
  { never: '(x)-[:S]->(x)' },
];

/** Each takes a number, which decides all its literals, and another for the odd one out. */
const SHAPES = [
  (n) => `MERGE (:A {k: ${n}, t: 'a${n}'})`,
  (n, other) => `MERGE (:A {k: ${n}, t: 'a${other}'})`,
  (n) => `MERGE (x:A {k: ${n}}) SET x.t = 'a${n}'`,
  (n, other) => `MERGE (x:A {k: ${n}}) ON CREATE SET x.t = 'a${other}'`,
  (n, other) => `MERGE (x:B {k: ${n}}) SET x.m = ${other}`,
  (n) => `MERGE (x:B {k: ${n}}) ON CREATE SET x.m = ${n}, x.t = randomUUID()`,
  (n, other) => `MERGE (:C {k: ${n}, m: ${other}, t: 'c'})`,
  (n, other) => `MERGE (x:C {k: ${n}}) SET x.m = ${other}`,
  (n, other) => `MATCH (b:B {k: ${other}}) MERGE (a:A {k: ${n}, t: 'a${n}'}) MERGE (a)-[:R]->(b)`,
  (n, other) => `MERGE (a:A {k: ${n}}) WITH a MATCH (b:B {k: ${other}}) MERGE (a)-[:R]->(b)`,
];

/** Each of these takes away something that a shortcut might lean on. */
const DISTURBANCES = [
  (n) => `CREATE (:A {k: ${n}, t: 'a${n}'})`,
  (n) => `CREATE (:A:B {k: ${n}})`,
  (n) => `MERGE (:A {k: ${n}.0, t: 'a${n}'})`,
  (n) => `MATCH (x:B {k: ${n}}) SET x:A`,
  (n) => `MATCH (x:C {k: ${n}}) SET x:B`,
  (n) => `MATCH (x:A {k: ${n}}) REMOVE x:A`,
  (n) => `MATCH (x:A {k: ${n}}) REMOVE x.t`,
  (n) => `MATCH (x:A {k: ${n}}) SET x.k = ${n + 1}`,
  (n) => `MATCH (x:B {k: ${n}}) SET x.m = x.k - 1`,
  (n) => `MATCH (x:A {k: ${n}}) SET x = {k: ${n}}`,
  (n) => `MATCH (x:B {k: ${n}}) DETACH DELETE x`,
  (n) => `MATCH (x {k: ${n}})-[:R]->(y) SET y.m = ${n}`,
];

function generateSeedFile(seed, moreRules) {
  const random = new Random(seed);
  const shapes = random.shuffled(SHAPES).slice(0, 1 + random.below(3));
  const length = random.pick([6, 18, 22]);
  // The early statements keep to their own keys, so that the first that can fail is often a late one.
  const statements = Array.from({ length }, (_, index) => {
    const isLate = index >= length - 3;
    const n = isLate ? random.pick([1, 2, 10, 11, 12]) : 10 + (index % 8);
    return random.pick(shapes)(n, isLate && random.chance(0.4) ? random.pick([1, 10, 11]) : n);
  });
  while (random.chance(0.4))
    statements.splice(random.below(length), 0, random.pick(DISTURBANCES)(random.pick([1, 10, 11])));
  const rules = RULES.filter(() => random.chance(0.3));
  const files = seedProjectFiles({
    constraints: numbered(
      'c',
      CONSTRAINTS.filter(() => random.chance(0.6)),
    ),
    invariants: { ...numbered('rule', rules), ...moreRules },
    statements,
  });
  const planted = [
    '(:A {k: 10})',
    '(:B {k: 10})',
    '(:B {k: 11})',
    '(:C {k: 10})',
    "(:A {t: 'a11'})",
    '(:A)-[:R]->(:B)',
  ];
  return { files, planted, transaction: random.pick(['per-migration', 'per-statement']), random };
}

module.exports = { FIRST_SEED_FILE, generateSeedFile };
