// Long files of literal data. These count questions and look at verdicts; bench/ measures how long they take.
const { seedProject, seedStatements, SHAPES } = require('../../bench/seed-data');
const { findingsOf, outline, verifyFiles } = require('../support/project');
const { sharedSolver } = require('../support/servers');

const solver = sharedSolver();
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test.each(Object.keys(SHAPES))('%s asks the solver no more for 600 items than for 200', async (shape) => {
  const questions = [];
  for (const count of [200, 600]) {
    const { verdict, stats } = await verifyFiles(seedProject(seedStatements(shape, count)), { solver, stats: true });
    expect(['safe', 'conditional']).toContain(verdict);
    questions.push(stats.solverCalls.length);
  }
  expect(questions[0]).toBeLessThanOrEqual(3);
  expect(questions[1]).toBeLessThanOrEqual(questions[0]);
});

describe('a mistake in a long file fails on the empty database', () => {
  const merges = seedStatements('MERGE on the key, then SET', 300);
  const linked = seedStatements('All nodes first, then MATCH and CREATE to link them', 200);
  const [unwind] = seedStatements('One UNWIND of all', 300);
  test.each([
    ['a key that is there', merges.toSpliced(280, 0, "CREATE (:Kind3 {id: 7, name: 'again'})"), 'Kind3_id', 281],
    ['a negative number', merges.toSpliced(280, 0, "CREATE (:Kind3 {id: 'late', stock: -1})"), 'Kind3-stock', 281],
    ['a negative cell', [unwind.replace("'Item 250', stock: 5", "'Item 250', stock: -5")], 'Kind3-stock', 1],
    ['a link that is left out', linked.toSpliced(150, 1), 'Kind2-parent', 11],
  ])('%s', async (_, statements, rule, line) => {
    const findings = findingsOf(await verifyFiles(seedProject(statements), { solver }));
    const finding = findings.find((each) => each.rule === rule && each.counterexample);
    expect(finding).toMatchObject({ line, counterexample: { nodes: [] } });
  });
});

describe('nodes that are linked long after they are made', () => {
  const project = (rule, create, link, links = 60) => ({
    'schema.cypher': 'CREATE CONSTRAINT shelf_code FOR (s:Shelf) REQUIRE s.code IS UNIQUE;',
    'invariants.yaml': JSON.stringify({ invariants: { rule } }),
    'migrations/V1__seed.cypher': [
      ...times(60, (n) => `${create} (:Shelf {code: ${n}});`),
      ...times(links, (n) => `MATCH (a:Shelf {code: ${n}}), (b:Shelf {code: ${link(n)}}) ${create} (a)-[:IN]->(b);`),
    ].join('\n'),
  });
  const next = (n) => (n + 1) % 60;
  const PLACED = { every: '(s:Shelf)', must: 'EXISTS { (s)-[:IN]->() }' };

  test.each([
    ['a relationship that each must have', project(PLACED, 'MERGE', next), 'safe'],
    ['a tree', project({ acyclic: 'IN' }, 'CREATE', (n) => 30 + (n >> 1), 58), 'conditional, key-taken shelf_code'],
    ['a ring', project({ acyclic: 'IN' }, 'CREATE', next), 'unsafe, violation rule, key-taken shelf_code'],
  ])('%s', async (_, files, expected) => {
    expect(outline(await verifyFiles(files, { solver }))).toBe(expected);
  });
});

test('keys are listed under the right property when one name serves two constraints in turn', async () => {
  const result = await verifyFiles(
    {
      'schema.cypher': 'CREATE CONSTRAINT own FOR (s:Shelf) REQUIRE s.code IS UNIQUE;',
      'migrations/V1__seed.cypher': `CREATE (:Shelf {code: 7}); DROP CONSTRAINT own;
        CREATE CONSTRAINT own FOR (s:Shelf) REQUIRE s.id IS UNIQUE; CREATE (:Shelf {id: 8});`,
    },
    { solver },
  );
  const messages = findingsOf(result).flatMap(({ kind, message }) => (kind === 'key-taken' ? message : []));
  expect(messages).toEqual(['no existing Shelf.code is 7', 'no existing Shelf.id is 8']);
});
