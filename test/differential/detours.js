// Generates a migration that breaks `disjoint` or `endpoints`, writes, and then mends the breach. Those rules hold at
// both ends, so a prover that trusts them in between calls a harmful write safe.
const { Random } = require('../../dist/src/base/random');
const { LABELS } = require('./statements');

/** Seeds from here on give these projects. */
const FIRST_DETOUR = 2_100_000_000;

const NEW_VALUES = "{k: 9, m: 1, t: 'new'}";

/** Each takes two labels, and gives a breach and what mends it. */
const DETOURS = [
  (own, other) => [`MATCH (x:${own}) SET x:${other}`, `MATCH (x:${own}:${other}) REMOVE x:${other}`],
  (own, other) => [`MATCH (x:${own} {k: 1}) SET x:${other}`, `MATCH (x:${own}:${other}) REMOVE x:${own}`],
  (own, other) => [`CREATE (:${own}:${other} ${NEW_VALUES})`, `MATCH (x:${own}:${other}) REMOVE x:${other}`],
  (own, other) => [`CREATE (:${own} ${NEW_VALUES})`, `MATCH (x:${own} {t: 'new'}) SET x:${other} REMOVE x:${own}`],
  (own, other) => [
    `MATCH (x:${own}), (y:${other}) CREATE (x)-[:R {t: 'new'}]->(y)`,
    `MATCH (:${own})-[r:R {t: 'new'}]->(:${other}) DELETE r`,
  ],
];

function write(random) {
  const match = random.pick([...LABELS.map((label) => `(x:${label})`), '(x)-[:R]->()', '()-[:R]->(x)']);
  return `MATCH ${match} ${random.pick(['SET x.m = 0', 'SET x.m = 0', 'SET x.m = 2', 'SET x.k = 1', 'REMOVE x.m'])}`;
}

function generateDetour(seed, moreRules) {
  const random = new Random(seed);
  const [breach, mending] = random.pick(DETOURS)(...random.shuffled(LABELS));
  const writes = Array.from({ length: random.pick([1, 1, 2]) }, () => write(random));
  const invariants = {
    ...(random.chance(0.9) && { kinds: { disjoint: LABELS } }),
    ...(random.chance(0.6) && { ends: { endpoints: '(:A)-[:R]->(:B)' } }),
    positive: { every: `(x:${random.pick(LABELS)})`, must: 'x.m >= 1' },
    ...moreRules,
  };
  const unique = `CREATE CONSTRAINT c0 FOR (x:${random.pick(LABELS)}) REQUIRE x.k IS UNIQUE;\n`;
  const files = {
    'schema.cypher': random.chance(0.3) ? unique : '',
    'invariants.yaml': JSON.stringify({ invariants }),
    'migrations/V1__m.cypher': [breach, ...writes, mending].map((each) => `${each};\n`).join(''),
  };
  const planted = ['(:A {k: 1})', '(:B {k: 1})', '(:C {k: 1})', '(:C)', '(:A)-[:R]->(:B)'];
  return { files, planted, transaction: random.pick(['per-migration', 'per-statement']), random };
}

module.exports = { FIRST_DETOUR, generateDetour };
