// Generates histories from the shapes that real migrations most often have, over a schema of a given size.
const { Random } = require('../dist/src/random');

const RULES_PER_KIND = 5;
const UNSAFE_EVERY = 10;

/** A kind of node: its label, a property of its own, and the relationship to its parent. */
const kindAt = (index) => ({
  label: `Kind${index}`,
  state: `state${index}`,
  link: `IN_${index}`,
  parent: `Group${index}`,
});

function rulesFor({ label, state, link, parent }) {
  return {
    [`${label}-named`]: { every: `(x:${label})`, must: 'x.name IS NOT NULL' },
    [`${label}-state`]: { every: `(x:${label})`, must: `x.${state} IN ['new', 'open', 'closed']` },
    [`${label}-parent`]: { every: `(x:${label})`, must: `COUNT { (x)-[:${link}]->() } = 1` },
    [`${label}-ends`]: { endpoints: `(:${label})-[:${link}]->(:${parent})` },
  };
}

/** Each with its weight, which is the number of surveyed applications that have one. `n` makes new names. */
const SAFE = [
  [12, ({ label }, n) => `MATCH (x:${label}) WHERE x.flag${n} IS NULL SET x.flag${n} = false`],
  [9, ({ label }, n) => `MATCH (x:${label}) SET x.slug${n} = toLower(x.name)`],
  [3, ({ label }, n) => `MATCH (x:${label}) WHERE x.expired${n} AND NOT (x)<--() DETACH DELETE x`],
  [2, (_, n) => `MATCH (x:Obsolete${n}) DETACH DELETE x`],
  [4, (_, n) => `MATCH ()-[r:OLD_${n}]->() DELETE r`],
  [8, ({ label, state }) => `MATCH (x:${label} {${state}: 'new'}) SET x.${state} = 'open'`],
  [
    7,
    ({ label, state, link, parent }, n) =>
      `CREATE (:${label} {id: randomUUID(), name: 'Seed ${n}', ${state}: 'new'})-[:${link}]->(:${parent})`,
  ],
  [7, (_, n) => `MATCH (a)-[old:WAS_${n}]->(b) CREATE (b)-[new:IS_${n}]->(a) SET new = properties(old) DELETE old`],
  [6, ({ label }, n) => `MATCH (x:${label}) SET x.new${n} = x.old${n} REMOVE x.old${n}`],
  [6, (_, n) => `MATCH (x:Old${n}) SET x:New${n} REMOVE x:Old${n}`],
  [
    6,
    ({ label }, n) =>
      `MATCH (x:${label}), (o:Owner) WHERE o.id = x.owner${n} MERGE (x)-[:OWNED_${n}]->(o) REMOVE x.owner${n}`,
  ],
  [
    6,
    ({ label }, n) =>
      `MATCH (x:${label}) WHERE x.city${n} IS NOT NULL MERGE (c:City {name: x.city${n}}) MERGE (x)-[:AT_${n}]->(c)`,
  ],
  [5, ({ label, state }, n) => `MATCH (x:${label} {${state}: 'closed'}) SET x:Archived${n}`],
  [5, ({ label, link }, n) => `MATCH (x:${label})-[:${link}]->(g) SET x.group${n} = g.name`],
  [4, ({ label }, n) => `MATCH (x:${label}) REMOVE x.legacy${n}`],
  [4, (_, n) => `MATCH (t:Tag${n}) WITH t.name AS name, collect(t) AS tags UNWIND tail(tags) AS t SET t:Duplicate`],
  [3, ({ label }) => `MATCH (x:${label}) WHERE x.id IS NULL SET x.id = randomUUID()`],
].flatMap(([weight, make]) => Array(weight).fill(make));

const UNSAFE = [
  ({ label, state }, n) => `MATCH (x:${label}) WHERE x.paused${n} SET x.${state} = 'paused'`,
  ({ label }, n) => `MATCH (x:${label}) MERGE (c:City {name: x.city${n}}) MERGE (x)-[:AT_${n}]->(c)`,
  ({ label, link }, n) => `MATCH (x:${label})-[r:${link}]->() WHERE x.moved${n} DELETE r`,
  ({ label }, n) => `MATCH (x:${label}) SET x.name = x.title${n} REMOVE x.title${n}`,
  ({ parent }, n) => `MATCH (g:${parent}) WHERE g.empty${n} DETACH DELETE g`,
];

/** The files of a project. Every tenth migration is unsafe. */
function history({ migrations, rules }) {
  const random = new Random(1);
  const kinds = Array.from({ length: rules / RULES_PER_KIND }, (_, index) => kindAt(index));
  const files = {
    'schema.cypher': kinds
      .map(({ label }) => `CREATE CONSTRAINT ${label}_id FOR (x:${label}) REQUIRE x.id IS UNIQUE;\n`)
      .join(''),
    'invariants.yaml': JSON.stringify({ invariants: Object.assign({}, ...kinds.map(rulesFor)) }, undefined, 1),
  };
  for (let n = 1; n <= migrations; n++) {
    const make = n % UNSAFE_EVERY === 0 ? UNSAFE[(n / UNSAFE_EVERY - 1) % UNSAFE.length] : random.pick(SAFE);
    files[`migrations/V${n}__step.cypher`] = `${make(kinds[(n * 7) % kinds.length], n)};\n`;
  }
  return files;
}

/** One file of literal statements, of the three usual kinds. */
function seedHistory(statements) {
  const { label, state, link, parent } = kindAt(0);
  const forms = [
    (n) => `CREATE (:${label} {id: ${n}, name: 'Seed ${n}', ${state}: 'new'})-[:${link}]->(:${parent} {code: ${n}});`,
    (n) => `MERGE (c:City {code: ${n}}) SET c.population = ${n};`,
    (n) => `MATCH (x:${label} {id: ${n - 2}}), (c:City {code: ${n - 1}}) MERGE (x)-[:AT]->(c);`,
  ];
  const text = Array.from({ length: statements }, (_, n) => forms[n % forms.length](n)).join('\n');
  return { ...history({ migrations: 0, rules: 100 }), 'migrations/V1__seed.cypher': text };
}

/** Migrations that touch the counting rules: two safe and two unsafe. */
function hardHistory() {
  const { label, link, parent } = kindAt(0);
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

module.exports = { hardHistory, history, seedHistory };
