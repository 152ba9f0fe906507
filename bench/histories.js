// Generates histories over a schema of a given size. All kinds of node share their keys, as in real schemas, so that
// a write to one kind looks like a threat to the rules of every other.
const { Random } = require('../dist/src/base/random');

const RULES_PER_KIND = 5;
const UNSAFE_EVERY = 10;
/** Each kind must have a parent of the next kind, except the last of each four. A counterexample needs the whole chain. */
const LONGEST_CHAIN = 4;

const kindAt = (index, kinds) => ({
  label: `Kind${index}`,
  link: `IN_${index}`,
  parent: `Kind${(index + 1) % kinds}`,
  parents: index % LONGEST_CHAIN === LONGEST_CHAIN - 1 ? '<= 1' : '= 1',
});

function rulesFor({ label, link, parent, parents }) {
  return {
    [`${label}-id`]: { every: `(x:${label})`, must: 'x.id IS NOT NULL' },
    [`${label}-stock`]: { every: `(x:${label})`, where: 'x.stock IS NOT NULL', must: 'x.stock >= 0' },
    [`${label}-parent`]: { every: `(x:${label})`, must: `COUNT { (x)-[:${link}]->() } ${parents}` },
    [`${label}-ends`]: { endpoints: `(:${label})-[:${link}]->(:${parent})` },
  };
}

/** `n` makes new names and literals. Most of these write something that a rule or a constraint reads. */
const SAFE = [
  ({ label }, n) => `MATCH (x:${label}) WHERE x.flag${n} IS NULL SET x.flag${n} = false`,
  ({ label }, n) => `MATCH (x:${label}) SET x.new${n} = x.old${n} REMOVE x.old${n}`,
  ({ parent, link }, n) => `MATCH (g:${parent} {expired: ${n}}) WHERE NOT (g)<-[:${link}]-() DETACH DELETE g`,
  ({ label }, n) => `MATCH (x:${label}) WHERE x.stock >= ${n} SET x.stock = x.stock - ${n}`,
  ({ label, link, parent }, n) =>
    `MATCH (x:${label} {batch: ${n}})-[r:${link}]->(), (g:${parent} {id: ${n}}) DELETE r CREATE (x)-[:${link}]->(g)`,
  ({ label }, n) => `MATCH (x:${label} {batch: ${n}}) SET x.id = randomUUID()`,
  ({ label }, n) =>
    `MATCH (x:${label}) WHERE x.city${n} IS NOT NULL MERGE (c:City${n} {name: x.city${n}}) MERGE (x)-[:AT]->(c)`,
  ({ label, link }, n) => `MATCH (x:${label})-[:${link}]->(g) SET x.group${n} = g.id`,
  ({ label }, n) => `MATCH (x:${label} {batch: ${n}}) SET x:Archived${n}`,
  ({ label }, n) => `MATCH (x:${label}) WHERE x.stock IS NULL SET x.stock = ${n}`,
  (_, n) => `MATCH (a)-[old:WAS_${n}]->(b) CREATE (b)-[new:IS_${n}]->(a) SET new = properties(old) DELETE old`,
];

/** The first breaks a rule and a constraint at once, and its fix takes three edits. */
const UNSAFE = [
  ({ label }, n) => `MATCH (x:${label}) SET x.id = x.code${n}`,
  ({ label }, n) => `MATCH (x:${label}) SET x.id = x.code${n} REMOVE x.code${n}`,
  ({ label }, n) => `MATCH (x:${label}) SET x.id = x.legacy${n}, x.stock = x.count${n}`,
  ({ label, link, parent }, n) =>
    `MATCH (x:${label} {batch: ${n}}), (g:${parent} {id: ${n}}) CREATE (x)-[:${link}]->(g)`,
];

/** The files of a project. Every tenth migration is unsafe. */
function history({ migrations, rules }) {
  const random = new Random(1);
  const kinds = Array.from({ length: rules / RULES_PER_KIND }, (_, index) => kindAt(index, rules / RULES_PER_KIND));
  const invariants = Object.assign({ kinds: { disjoint: kinds.map(({ label }) => label) } }, ...kinds.map(rulesFor));
  const files = {
    'schema.cypher': kinds
      .map(({ label }) => `CREATE CONSTRAINT ${label}_id FOR (x:${label}) REQUIRE x.id IS UNIQUE;\n`)
      .join(''),
    'invariants.yaml': JSON.stringify({ invariants }, undefined, 1),
  };
  for (let n = 1; n <= migrations; n++) {
    const make = n % UNSAFE_EVERY === 0 ? UNSAFE[(n / UNSAFE_EVERY - 1) % UNSAFE.length] : random.pick(SAFE);
    files[`migrations/V${n}__step.cypher`] = `${make(kinds[random.below(kinds.length)], n)};\n`;
  }
  return files;
}

/** Migrations that touch the counting rules: two safe and two unsafe. */
function hardHistory() {
  const { label, link, parent } = kindAt(0, 20);
  const moving = `MATCH (x:${label})-[r:${link}]->(:${parent} {code: 1}), (g:${parent} {code: 2})`;
  const statements = [
    `${moving} WITH x, r, head(collect(g)) AS g CREATE (x)-[:${link}]->(g) DELETE r`,
    `${moving} CREATE (x)-[:${link}]->(g) DELETE r`,
    `MATCH (x:${label}) WHERE NOT (x)<--() DETACH DELETE x`,
    `MATCH (g:${parent} {code: 1}) DETACH DELETE g`,
  ];
  return {
    ...history({ migrations: 0, rules: 100 }),
    ...Object.fromEntries(statements.map((text, index) => [`migrations/V${index + 1}__hard.cypher`, text])),
  };
}

module.exports = { hardHistory, history };
