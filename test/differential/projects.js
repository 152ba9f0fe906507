// Generates a project from a seed: constraints, rules and one migration.
const { Random } = require('../../dist/src/base/random');
const { FIRST_APOC_CALL, generateApocCalls } = require('./apoc-calls');
const { FIRST_DETOUR, generateDetour } = require('./detours');
const { FIRST_HIERARCHY, generateHierarchy } = require('./hierarchies');
const { IdiomWriter } = require('./idioms');
const { FIRST_LINKED_SEEDS, generateLinkedSeeds } = require('./linked-seeds');
const { FIRST_TABLE, generateTables } = require('./tables');
const { FIRST_SEED_FILE, generateSeedFile } = require('./seed-files');
const { StatementWriter, LABELS, TYPES } = require('./statements');

/** Changing the server's schema is slow, so neighbouring seeds share their uniqueness constraints. */
const SEEDS_PER_SCHEMA = 20;

const UNIQUE = [
  '(x:A) REQUIRE x.k IS UNIQUE',
  '(x:B) REQUIRE x.k IS UNIQUE',
  '(x:A) REQUIRE x.t IS UNIQUE',
  '(x:C) REQUIRE (x.k, x.m) IS UNIQUE',
  '()-[x:R]-() REQUIRE x.k IS UNIQUE',
  '(x:C) REQUIRE x.t IS NODE KEY',
];
const AT_COMMIT = [
  '(x:A) REQUIRE x.m IS NOT NULL',
  '(x:B) REQUIRE x.k IS NOT NULL',
  '(x:B) REQUIRE x.k IS :: INTEGER',
  '()-[x:S]-() REQUIRE x.m IS NOT NULL',
];

function schema(seed, random) {
  const shared = new Random(Math.floor(seed / SEEDS_PER_SCHEMA));
  const chosen = [...UNIQUE.filter(() => shared.chance(0.35)), ...AT_COMMIT.filter(() => random.chance(0.12))];
  return chosen.map((text, index) => `CREATE CONSTRAINT c${index} FOR ${text};\n`).join('');
}

function concept(random, depth = 0) {
  const inner = () => concept(random, depth + 1);
  const compound = [
    () => `not ${inner()}`,
    () => `(${inner()} ${random.pick(['and', 'or'])} ${inner()})`,
    () => `${random.pick(['exists', 'exists', 'forall', '>= 2', '<= 1'])} ${role(random, depth + 1)}.${inner()}`,
  ];
  if (depth < 2 && random.chance(0.6)) return random.pick(compound)();
  return random.pick([...LABELS, ...LABELS, 'Top', '{$x}', '[k >= 2]', 'exists R.Self', '@$x A']);
}

function role(random, depth = 0) {
  const inner = () => role(random, depth + 1);
  const compound = [
    () => `inv(${inner()})`,
    () => `${random.pick(['dom', 'ran'])}(${inner()}, ${concept(random, 2)})`,
    () => `(${inner()} ${random.pick(['|', '&', '\\', '/'])} ${inner()})`,
    () => random.pick(['{($x, $y)}', 'id(A)']),
  ];
  return depth < 2 && random.chance(depth === 0 ? 0.8 : 0.3) ? random.pick(compound)() : random.pick(TYPES);
}

function rule(random, withDl) {
  const [label, other] = random.shuffled(LABELS);
  const type = random.pick(TYPES);
  const about = (nodes, relationships = []) =>
    Object.assign(new StatementWriter(random), { nodes, relationships }).predicate(1);
  const dl = () =>
    random.pick([
      `${label} sub ${concept(random, 1)}`,
      `role ${type} sub ${role(random, 1)}`,
      `!(${label} equiv ${other}) || ${other} sub Bottom`,
    ]);
  return random.pick([
    () => ({
      every: `(x:${label})`,
      must: random.pick(['x.k IS NOT NULL', 'x.t IS NOT NULL', 'x.m >= 1', 'x.k IN [1, 2]', 'x.t = toLower(x.t)']),
    }),
    () => ({
      every: `(x:${label})`,
      where: 'x.m IS NOT NULL',
      must: random.pick(['x.m >= 1', 'x.m < 3', 'x.k <= x.m']),
    }),
    () => ({
      every: `(x:${label})`,
      must: `COUNT { (x)${random.pick([`-[:${type}]->`, `<-[:${type}]-`, '--'])}() } ${random.pick(['<= 1', '= 1', '>= 1', '<= 4'])}`,
    }),
    () => ({ every: `(x:${label})`, must: about(['x']) }),
    () => ({ never: `(x)-[r:${type}]->(y)`, where: about(['x', 'y'], ['r']) }),
    () => ({
      never: random.pick([
        `(x)-[:${type}]->(x)`,
        `(:${label})-[:${type}]->(:${other})`,
        `(x)-[:${type}]->(y)<-[:${type}]-(x)`,
      ]),
    }),
    () => ({ some: `(:${label})` }),
    () => ({ disjoint: [label, other] }),
    () => ({ endpoints: `(:${label})-[:${type}]->(${random.pick(['', `:${other}`])})` }),
    () =>
      withDl ? { dl: dl() } : { dl: `${label} sub ${random.pick(['<= 1', 'exists', 'forall'])} ${type}.${other}` },
  ])();
}

function yamlMigration(random, writer) {
  const step = (mayBranch) =>
    writer.choose(
      [3, () => ({ cypher: writer.statement() })],
      [2, () => ({ dl: `${random.pick(LABELS)} ${random.pick(['+=', '-='])} ${concept(random)}` })],
      [2, () => ({ dl: `role ${random.pick(TYPES)} ${random.pick(['+=', '-='])} ${role(random)}` })],
      mayBranch && [
        2,
        () => ({ if: rule(random, true), then: [step(false)], else: random.chance(0.5) ? [step(false)] : [] }),
      ],
    );
  const steps = Array.from({ length: random.pick([1, 2, 2, 3]) }, () => step(true));
  const ensures = random.chance(0.2) ? [rule(random, true)] : [];
  return JSON.stringify({ params: { p: 'INTEGER', x: 'NODE', y: 'NODE' }, steps, ensures }, undefined, 1);
}

/** Each has the seeds from its first on. */
const FAMILIES = [
  [FIRST_HIERARCHY, generateHierarchy],
  [FIRST_SEED_FILE, generateSeedFile],
  [FIRST_DETOUR, generateDetour],
  [FIRST_LINKED_SEEDS, generateLinkedSeeds],
  [FIRST_TABLE, generateTables],
  [FIRST_APOC_CALL, generateApocCalls],
];

function generateProject(seed, moreRules, mustBeYaml) {
  const [, generate] = FAMILIES.findLast(([first]) => seed >= first) ?? [];
  if (generate) return generate(seed, moreRules);
  const random = new Random(seed);
  const isYaml = random.chance(0.2) || mustBeYaml === true;
  const writer = new IdiomWriter(random, isYaml);
  const transaction = random.pick(['per-migration', 'per-statement']);
  const rules = Array.from({ length: random.pick([1, 2, 2, 3]) }, (_, index) => [`rule${index}`, rule(random, false)]);
  const files = {
    'schema.cypher': schema(seed, random),
    'invariants.yaml': JSON.stringify({ invariants: { ...Object.fromEntries(rules), ...moreRules } }),
  };
  // The queries that stand in for Enterprise constraints cannot run between batches.
  const mayBatch = transaction === 'per-statement' && !/KEY|NULL|::/.test(files['schema.cypher']);
  if (isYaml) files['migrations/V1__m.yaml'] = yamlMigration(random, writer);
  else
    files['migrations/V1__m.cypher'] = Array.from(
      { length: random.pick([1, 1, 1, 2]) },
      () => `${writer.statement(mayBatch)};\n`,
    ).join('');
  return { files, planted: writer.planted, transaction, random };
}

module.exports = { generateProject };
