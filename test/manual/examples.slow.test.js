const fs = require('node:fs');
const { join } = require('node:path');
const { formatText, loadProject, verifyProject } = require('../../dist/src');
const { replayAll } = require('../support/neo4j/replay');
const { ROOT } = require('../support/cli');
const { outline } = require('../support/project');
const { describeWithNeo4j, sharedSolver } = require('../support/servers');

const options = { solver: sharedSolver(), timeoutSeconds: 120, fixes: false };

async function example(name) {
  const project = await loadProject('.', { cwd: join(ROOT, 'migrations-examples', name) });
  return { project, options, result: await verifyProject(project, options) };
}

let bugs;
beforeAll(async () => (bugs = await example('shop/bugs')));

test('the company history passes', async () => {
  const { result } = await example('company');
  expect(result.migrations).toHaveLength(12);
  expect(outline(result)).toBe('conditional, existing-data city_name');
});

test('each bug of the shop is found', () => {
  expect(bugs.result.migrations.map((each) => outline({ ...each, migrations: [each] }))).toEqual([
    'unsafe, violation one-customer',
    'unsafe, abort merge-null',
    'unsafe, abort product_sku',
    'unsafe, abort delete-connected',
    'unsafe, violation stock',
    'unsafe, abort customer_email',
  ]);
});

test('each fix of the shop is proved', async () => {
  expect(outline((await example('shop/fixed')).result)).toBe('safe');
});

test("the README's finding is the real one", () => {
  const [, shown] = /```text\n(✗[^]*?)\n```/.exec(fs.readFileSync(join(ROOT, 'README.md'), 'utf8'));
  expect(formatText(bugs.result)).toContain(shown);
});

describeWithNeo4j('on Neo4j', (neo4j) => {
  test('each counterexample of the shop fails as reported', async () => {
    expect(await replayAll(neo4j.database, bugs)).toEqual(Array(6).fill('confirmed'));
  });
});
