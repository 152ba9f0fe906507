// Generates a project whose rules, and often whose migration, are about paths.
const { Random } = require('../../dist/src/base/random');

/** Seeds from here on give these projects. */
const FIRST_HIERARCHY = 1_000_000_000;

const LENGTHS = ['*', '*', '*0..', '*0..', '*2..', '*1..2', '*0..3', '*2'];

function hop(random) {
  const [type, length] = [random.pick(['R', 'R', 'R', 'S', 'R|S']), random.pick(LENGTHS)];
  return random.pick([
    `-[:${type}${length}]->`,
    `-[:${type}${length}]->`,
    `<-[:${type}${length}]-`,
    `-[:${type}${length}]-`,
    `-[:${type}${length} {k: 1}]->`,
    `-[:${type}]->${random.pick(['+', '*', '{1,2}'])}`,
    ` (()-[:${type}]->(:A))${random.pick(['+', '*'])} `,
  ]);
}

const rule = (random) =>
  random.pick([
    () => ({ acyclic: 'R' }),
    () => ({ acyclic: random.pick(['R', ['R', 'S']]) }),
    () => ({ every: '(x:A)', must: 'EXISTS { (x)-[:R*0..]->(:B) }' }),
    () => ({
      every: '(x:A)',
      must: `${random.pick(['', 'NOT '])}EXISTS { (x)${hop(random)}(:${random.pick(['B', 'C'])}) }`,
    }),
    () => ({ every: '(x)', must: 'COUNT { (x)-[:R]->() } <= 1' }),
    () => ({ never: `(x:C)${hop(random)}(${random.pick(['x', ':B', 'y:C'])})` }),
    () => ({ every: '(x)-[:S]->(y)', must: `EXISTS { (x)${hop(random)}(y) }` }),
    () => ({ never: `(x:B)-[:R]->(y)${hop(random)}(x)` }),
  ])();

function statement(random) {
  const guard = (from, to) =>
    random.pick(['', ` WHERE ${random.pick(['NOT ', 'NOT ', ''])}EXISTS { (${from})${hop(random)}(${to}) }`]);
  const type = random.pick(['R', 'R', 'S']);
  return random.pick([
    () => `MATCH (x {k: 1})-[old:R]->(), (y {k: 2})${guard('y', 'x')} DELETE old CREATE (x)-[:R]->(y)`,
    () => `MATCH (x:A), (y:${random.pick(['A', 'B'])})${guard('y', 'x')} CREATE (x)-[:${type}]->(y)`,
    () => `MATCH (c)-[:R]->(x {k: 1})-[:R]->(p)${guard('x', ':C')} CREATE (c)-[:${type}]->(p) DETACH DELETE x`,
    () => `MATCH (x)${hop(random)}(y {k: 1}) DETACH DELETE x`,
    () => `MATCH (x:A)${guard('', 'x')} DETACH DELETE x`,
    () => `MATCH (x)${hop(random)}(y) WITH DISTINCT x, y CREATE (x)-[:${type}]->(y)`,
    () => `MATCH (x:A)${hop(random)}(y:B) ${random.pick(['SET x:B', 'SET y:C', 'REMOVE y:B', 'SET x:C'])}`,
    () =>
      `MATCH (x:A) CREATE (x)${random.pick(['<-[:R]-', '-[:R]->'])}(:A)${random.pick(['', '-[:R]->(x)', '-[:R]->(:B)'])}`,
    () => `MATCH (x)-[old:R]->(y)${guard('y', ':B')} DELETE old CREATE (x)-[:R]->(:A)-[:${type}]->(y)`,
    () => `MATCH (x)-[old:${type}]->(y)${guard('x', ':B')} DELETE old`,
    () =>
      `MATCH (x)-[old:S]->(y)${guard('y', 'x')} CREATE ${random.pick(['(x)-[:R]->(y)', '(y)-[:R]->(x)'])} DELETE old`,
  ])();
}

const SHAPES = [
  '(:A {k: 2})-[:R]->(:A)-[:R]->(:A {k: 1})-[:R]->(:B)',
  '(:A)-[:R]->(:A {k: 1})-[:R]->(p:A:B)<-[:R]-(:A {k: 2})',
  '(x:A {k: 1})-[:R]->(:C)-[:R]->(y:B {k: 2}), (x)-[:S]->(y)',
  '(:A {k: 1})-[:R]->(:B)',
  '(:C {k: 2})-[:S]->(:A)',
];

function generateHierarchy(seed, moreRules) {
  const random = new Random(seed);
  const rules = Array.from({ length: random.pick([1, 2, 2, 3]) }, (_, index) => [`rule${index}`, rule(random)]);
  const files = {
    'schema.cypher': random.chance(0.4) ? 'CREATE CONSTRAINT c0 FOR (x:A) REQUIRE x.k IS UNIQUE;' : '',
    'invariants.yaml': JSON.stringify({ invariants: { ...Object.fromEntries(rules), ...moreRules } }),
    'migrations/V1__m.cypher': `${statement(random)};\n`,
  };
  return { files, planted: SHAPES, transaction: 'per-migration', random };
}

module.exports = { FIRST_HIERARCHY, generateHierarchy };
