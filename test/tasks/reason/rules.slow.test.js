const fs = require('node:fs');
const { join } = require('node:path');
const { checkSchema, entails, formatEntails, formatSchemaCheck, verify } = require('../../../dist/src');
const { casesIn } = require('../../support/cases');
const { ROOT } = require('../../support/cli');
const { errorOf, inFolder, outline } = require('../../support/project');
const { sharedSolver } = require('../../support/servers');
const { blocksIn, inExample } = require('../../support/shell');

const solver = sharedSolver();
const patient = { solver, timeoutSeconds: 300 };
const COMMANDS = { entails, 'schema check': checkSchema };

const schemaCheck = (invariants, options) =>
  inFolder({ 'invariants.yaml': JSON.stringify({ invariants }) }, (cwd) =>
    checkSchema('.', { cwd, ...patient, ...options }),
  );
const summaryOf = ({ findings }) =>
  findings.map(({ kind, subject, rules }) => [kind, subject, rules.map(({ name }) => name).join()]);

test.each(
  casesIn('reasoning.cases')
    .filter(({ command }) => command in COMMANDS)
    .map((entry) => [entry.name, entry]),
)('%s', async (_, { command, path, options, files, expect: verdict }) => {
  const result = await inFolder(files, (cwd) => COMMANDS[command](path, { cwd, ...options, ...patient }));
  expect(result.verdict).toBe(verdict);
});

test('a contradiction in large numbers is found, with just the rules that cause it', async () => {
  const result = await schemaCheck({
    named: { every: '(t:Team)', must: 't.name IS NOT NULL' },
    large: { dl: 'Team sub >= 1000 inv(IN).Person' },
    single: { dl: 'Person sub <= 1 IN.Top' },
    leads: { dl: 'Person sub exists LEADS.Team' },
    led: { dl: 'Team sub <= 999 inv(LEADS).Top' },
  });
  expect(result.verdict).toBe('inconsistent');
  expect(summaryOf(result)).toContainEqual(['impossible-label', 'Team', 'large,single,leads,led']);
});

test('a rule that follows from the others is advice, and the example has every label', async () => {
  const result = await schemaCheck(
    {
      staff: { every: '(n:Boss)', must: 'n:Staff' },
      person: { dl: 'Staff sub Person' },
      boss: { dl: 'Boss sub Person' },
    },
    { example: true },
  );
  expect([result.verdict, ...summaryOf(result)]).toEqual(['consistent', ['redundant', 'boss', 'staff,person']]);
  expect(formatSchemaCheck(result)).toContain('(n0:Boss:Staff:Person)');
});

test('a path in description logic may repeat a relationship, and one in Cypher may not', async () => {
  const goal = [{ dl: 'A sub exists (R / R).A' }, { every: '(a:A)', must: 'EXISTS { (a)-[:R*2]->(:A) }' }];
  const files = { 'q.yaml': JSON.stringify({ given: [{ dl: 'A sub exists R.A' }], goal }) };
  const result = await inFolder(files, (cwd) => entails('q.yaml', { cwd, ...patient }));
  expect(result.goals.map(({ verdict }) => verdict)).toEqual(['entailed', 'refuted']);
  expect(formatEntails(result)).toContain('(n0)-[:R]->(n0)');
});

test('a rule that only a name implies is not said to hold on every graph', async () =>
  expect(summaryOf(await schemaCheck({ named: { dl: 'a in A' }, any: { some: '(n)' } }))).toEqual([
    ['redundant', 'any', 'named'],
  ]));

test('a migration that Neo4j always refuses entails anything, and the result says so', async () => {
  const files = {
    'schema.cypher': 'CREATE CONSTRAINT k FOR (n:A) REQUIRE n.k IS UNIQUE',
    'migrations/V1__m.cypher': 'CREATE (:A {k: 1}), (:A {k: 1})',
    'q.yaml': 'goal: [{ never: (n) }]',
  };
  expect(
    await inFolder(files, (cwd) => entails('q.yaml', { cwd, after: 'migrations/V1__m.cypher', ...patient })),
  ).toMatchObject({
    verdict: 'entailed',
    isVacuous: true,
  });
});

test('a claim needs a goal', async () =>
  expect(await errorOf(inFolder({ 'q.yaml': 'given: []' }, (cwd) => entails('q.yaml', { cwd })))).toMatch(
    /q.yaml:1:1: .*goal/,
  ));

test('the commands of the manual pass on the example', () =>
  inExample('folders', (run) => {
    for (const block of blocksIn('docs/reasoning.md', 'sh')) expect(run(block)).toMatchObject({ status: 0 });
  }));

test('the example needs its guard, and is offered it', async () => {
  const read = (path) => fs.readFileSync(join(ROOT, 'migrations-examples/folders', path), 'utf8');
  const files = {
    'schema.cypher': read('schema.cypher'),
    'invariants.yaml': read('invariants.yaml'),
    'migrations/V1__m.cypher': read('migrations/V1__move_reports.cypher').replace(/^WHERE.*/m, ''),
  };
  const result = await inFolder(files, (cwd) => verify('.', { cwd, ...patient }));
  expect(outline(result)).toMatch(/^unsafe, violation no-cycle/);
  expect(result.migrations[0].findings[0].fix.summary).toMatch(/NOT EXISTS .*INSIDE\*0\.\./);
});
