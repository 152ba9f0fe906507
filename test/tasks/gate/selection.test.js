const fs = require('node:fs');
const { join } = require('node:path');
const { commitAll, errorOf, findingsOf, verifyFiles } = require('../../support/project');
const { solver, rules, PROJECT, inProject, versionsIn } = require('./support/project');

describe('checking less', () => {
  test.each([
    [{ since: '1' }, '2,3'],
    [{ since: '3' }, ''],
    [{ shard: { index: 1, total: 2 } }, '1,3'],
    [{ shard: { index: 2, total: 2 } }, '2'],
  ])('%j checks %s', async (options, versions) =>
    expect(versionsIn(await verifyFiles(PROJECT, { ...options, solver }))).toBe(versions),
  );

  test('a file with no version is checked whatever --since says', async () => {
    expect(
      (await verifyFiles({ ...PROJECT, 'migrations/seed.cypher': 'MATCH (n) DELETE n' }, { since: '3', solver })).gate,
    ).toBe('unsafe');
  });

  test('a later migration still meets the constraints of the earlier ones', async () => {
    const files = { ...PROJECT, 'migrations/V1__a.cypher': 'CREATE CONSTRAINT u FOR (t:Tag) REQUIRE t.uses IS UNIQUE' };
    expect(findingsOf(await verifyFiles(files, { since: '2', solver }))).toMatchObject([{ rule: 'u' }]);
  });

  test.each([
    ['nothing', {}, ''],
    ['a new file', { 'migrations/V4__d.cypher': 'CREATE (:Tag)' }, '4'],
    ['an edit', { 'migrations/V3__c.cypher': 'MATCH (t:Tag) SET t.uses = 1' }, '3'],
    ['a comment', { 'migrations/V3__c.cypher': `// why\n${PROJECT['migrations/V3__c.cypher']}` }, ''],
    ['a sidecar', { 'migrations/V2__b.graphmig.yaml': 'ensures: [{ never: "(:Tag)" }]' }, '2'],
    ['a new rule', { 'invariants.yaml': rules('  used: { every: "(t:Tag)", must: t.uses > 0 }') }, '3'],
    ['a weaker rule', { 'invariants.yaml': rules().replace('must:', 'where: p.active, must:') }, '1,2'],
    ['a new schema', { 'schema.cypher': 'CREATE CONSTRAINT u FOR (t:Tag) REQUIRE t.uses IS UNIQUE' }, '3'],
    [
      'an earlier constraint',
      { 'migrations/V0__z.cypher': 'CREATE CONSTRAINT u FOR (t:Tag) REQUIRE t.uses IS UNIQUE' },
      '0,3',
    ],
  ])('--git-base after %s checks what it affects', (_, changes, versions) =>
    inProject(PROJECT, async (run, cwd) => {
      commitAll(cwd);
      expect(versionsIn(await run(changes, { gitBase: 'HEAD' }))).toBe(versions);
    }),
  );

  test('--git-base checks all after a deletion, and names a bad reference', () =>
    inProject(PROJECT, async (run, cwd) => {
      commitAll(cwd);
      fs.rmSync(join(cwd, 'migrations/V1__a.cypher'));
      expect(versionsIn(await run({}, { gitBase: 'HEAD' }))).toBe('2,3');
      expect(await errorOf(run({}, { gitBase: '--nowhere' }))).toMatch(/--git-base: .*--nowhere/);
    }));
});
