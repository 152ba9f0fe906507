const { join } = require('node:path');
const { formatText, writeBaseline } = require('../../../dist/src');
const { graphmig } = require('../../support/cli');
const { findingsOf, verifyFiles } = require('../../support/project');
const { solver, PROJECT, inProject } = require('../gate/support/project');

describe('the baseline', () => {
  const recorded = (use) =>
    inProject(PROJECT, async (run, cwd) => (await writeBaseline('.', { cwd, solver }), use(run, cwd)));

  test('lets old findings pass without calling them proved, and warns the proofs that lean on them', () =>
    recorded(async (run, cwd) => {
      const result = await run();
      expect(result).toMatchObject({ verdict: 'unsafe', gate: 'safe', stale: [] });
      expect(result.migrations.map(({ leansOn }) => leansOn)).toEqual([
        undefined,
        [{ rule: 'named', brokenBy: 'migrations/V1__a.cypher' }],
        undefined,
      ]);
      expect((await run({}, { since: '1' })).migrations[0].leansOn).toHaveLength(1);
      expect(formatText(result)).toMatch(
        /^✗ unsafe +migrations\/V1__a.cypher \(accepted\)[^]*V2__b.cypher assumes named/,
      );
      expect(
        [[], ['--no-baseline']].map((flags) => graphmig(['verify', '.', ...flags], join(cwd, 'migrations')).status),
      ).toEqual([0, 1]);
    }));

  test.each([
    ['a new layout', { 'migrations/V1__a.cypher': '// why\nMATCH (p:Person)\n  SET p.name = p.fullName' }, 'safe', 0],
    ['an edit', { 'migrations/V1__a.cypher': 'MATCH (p:Person) SET p.name = p.nick' }, 'unsafe', 1],
    ['a fix', { 'migrations/V1__a.cypher': '' }, 'safe', 1],
    ['the same bug in a new file', { 'migrations/V4__d.cypher': PROJECT['migrations/V1__a.cypher'] }, 'unsafe', 0],
  ])('after %s', (_, changes, gate, stale) =>
    recorded(async (run) => expect(await run(changes)).toMatchObject({ gate, stale: { length: stale } })),
  );

  test('of format 1 stays valid', async () => {
    const findings = [
      {
        migration: 'migrations/V1__a.cypher',
        kind: 'violation',
        rule: 'named',
        fingerprint: '56670b7b9024ca2c3a4980d9aad4d057',
      },
    ];
    const result = await verifyFiles(
      { ...PROJECT, 'graphmig-baseline.json': JSON.stringify({ formatVersion: 1, findings }) },
      { solver },
    );
    expect(findingsOf(result)).toMatchObject([{ fingerprint: findings[0].fingerprint, accepted: { by: 'baseline' } }]);
  });

  test('can hold a statement that cannot be read', () =>
    inProject({ ...PROJECT, 'migrations/V1__a.cypher': 'MATCH (' }, async (run, cwd) => {
      expect((await run({}, { since: '3' })).errors).toHaveLength(1);
      await writeBaseline('.', { cwd, solver });
      expect(await run()).toMatchObject({ verdict: 'unknown', gate: 'safe', errors: [] });
    }));
});
