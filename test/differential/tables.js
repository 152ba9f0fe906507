// Generates seed data that unwinds lists of literals, short and long. Now and then one cell is the odd one out.
const { Random } = require('../../dist/src/base/random');
const { numbered, seedProjectFiles } = require('./seed-project');

/** Seeds from here on give these projects. */
const FIRST_TABLE = 2_120_000_000;

const CONSTRAINTS = [
  '(x:A) REQUIRE x.k IS UNIQUE',
  '(x:A) REQUIRE x.t IS UNIQUE',
  '(x:A) REQUIRE (x.k, x.m) IS UNIQUE',
];

/** Each rule comes with a field, and with cells of it that may break the rule or a constraint. */
const THEMES = [
  ['x.m IS NULL OR x.m >= 1', 'm', ['0', '0.5', 'null']],
  ['x.m IS NULL OR 400 > x.m', 'm', ['400', "'a'"]],
  ['x.m IS :: INTEGER', 'm', ['1.5', '2.0']],
  ['x.m IS NULL OR x.k <> x.m', 'm', ['10', '11.0']],
  ["x.t IS NULL OR x.t STARTS WITH 'a'", 't', ["'A11'", "'b'"]],
  ["x.t IS NULL OR x.t <> 'b'", 't', ["'b'", "'B'", "'a10'"]],
  ['x.t IS NULL OR size(x.t) <= 5', 't', ["'aaaaaa'"]],
  ['x.k IS NOT NULL', 'k', ['10', '11.0', '21', 'null']],
];

function table(random, first, field, oddCells) {
  const rows = Array.from({ length: random.pick([2, 9, 9, 10]) }, (_, index) => {
    const n = first + index;
    return { k: n, m: 1 + (index % 3), t: `'a${n}'` };
  });
  if (random.chance(0.5)) random.pick(rows)[field] = random.pick(oddCells);
  if (random.chance(0.15)) delete random.pick(rows)[random.pick(['m', 't'])];
  const printed = rows.map((row) => Object.entries(row).map(([key, cell]) => `${key}: ${cell}`));
  return `[${printed.map((cells) => `{${cells.join(', ')}}`).join(', ')}]`;
}

function write(random) {
  const text = random.pick([
    'row.t',
    'row.t',
    'toLower(row.t)',
    "'a' + toString(row.k)",
    'left(row.t, 2)',
    'row.t + toString(row.m)',
  ]);
  const number = random.pick(['row.m', 'row.m', 'row.m - 1', 'row.k + row.m', 'coalesce(row.m, 0)']);
  return random.pick([
    `CREATE (:A {k: row.k, m: ${number}, t: ${text}})`,
    'CREATE (x:A {k: row.k}) SET x += row',
    `MERGE (x:A {k: row.k}) SET x.m = ${number}, x.t = ${text}`,
    `MERGE (x:A {t: ${text}}) ON CREATE SET x.k = row.k, x.m = ${number}`,
  ]);
}

function generateTables(seed, moreRules) {
  const random = new Random(seed);
  const clauses = write(random);
  const [must, ...odd] = random.pick(THEMES);
  const statements = Array.from(
    { length: random.pick([1, 1, 1, 1, 2, 2, 6]) },
    (_, index) => `UNWIND ${table(random, random.chance(0.9) ? 10 + 10 * index : 10, ...odd)} AS row ${clauses}`,
  );
  const files = seedProjectFiles({
    constraints: numbered(
      'c',
      CONSTRAINTS.filter(() => random.chance(0.4)),
    ),
    invariants: { rule: { every: '(x:A)', must }, ...moreRules },
    statements,
  });
  const planted = [
    '(:A {k: 10, m: 1})',
    '(:A {k: 11.0, m: 2})',
    "(:A {t: 'a11'})",
    "(:A {t: 'a1'})",
    '(:B)',
    '(:C)',
    '(:B)-[:R]->(:C)',
  ];
  return { files, planted, transaction: 'per-statement', random };
}

module.exports = { FIRST_TABLE, generateTables };
