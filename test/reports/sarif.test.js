// What GitHub's code scanning needs of SARIF.
const { join } = require('node:path');
const { formatReport, verify } = require('../../dist/src');
const { inFolder } = require('../support/project');

const FILES = {
  '.git/HEAD': '',
  'db/migrations/V1__a.cypher': 'MATCH (n:Vat)\nDELETE n;',
  'db/migrations/V2__b.cypher': '// graphmig: accept delete-connected because none is\nMATCH (n:Pail) DELETE n;',
  'db/migrations/V3__c.cypher': 'MATCH (n:Churn) REMOVE n.old;',
};

const runIn = (subfolder, path) =>
  inFolder(FILES, async (root) => {
    const cwd = join(root, subfolder);
    const result = await verify(path(root), { cwd, fixes: false });
    return JSON.parse(await formatReport(result, 'sarif', { cwd })).runs[0];
  });

test.each([
  ['the root', '', () => 'db'],
  ['a subfolder', 'db', () => '.'],
  ['a subfolder, with an absolute path', 'db/migrations', (root) => join(root, 'db')],
])("paths start at the repository's root when it runs in %s", async (_, subfolder, path) => {
  const { results } = await runIn(subfolder, path);
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: 'db/migrations/V1__a.cypher' },
    region: { startLine: 1, startColumn: 1, endLine: 2, endColumn: 9 },
  });
});

test('an accepted finding opens no alert, and the others have what is required', async () => {
  const { results, tool } = await runIn('db', () => '.');
  expect(results.filter(({ ruleId }) => ruleId === 'abort/delete-connected')).toHaveLength(1);
  const hashes = results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash);
  expect(new Set(hashes.filter(Boolean)).size).toBe(results.length);
  expect(results.at(-1).level).toBe('warning');
  const described = { fullDescription: { text: expect.any(String) }, help: { text: expect.any(String) } };
  for (const rule of tool.driver.rules) expect(rule).toMatchObject(described);
});
