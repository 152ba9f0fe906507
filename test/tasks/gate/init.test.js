const fs = require('node:fs');
const { join } = require('node:path');
const { init } = require('../../../dist/src');
const { inFolder } = require('../../support/project');
const { inProject } = require('./support/project');

describe('init', () => {
  const FOLDER = 'services/graph/db';
  const FILES = {
    [`${FOLDER}/1_a.up.cypher`]: 'MATCH (u:User) CREATE (u)-[:OWNS]->(:Doc)',
    'docs/2024_notes.json': '{}',
  };

  test('finds the migrations, and suggests rules that work', () =>
    inProject(FILES, async (run, cwd) => {
      expect(await init('.', { cwd })).toMatchObject({
        migrations: FOLDER,
        count: 1,
        runner: 'golang-migrate',
        others: [],
      });
      expect((await run()).verdict).toBe('safe');
      const starter = fs.readFileSync(join(cwd, 'invariants.yaml'), 'utf8');
      expect(starter).toContain('(:User)-[:OWNS]->(:Doc)');
      expect((await run({ 'invariants.yaml': starter.replace(/^ {2}# /gm, '  ') })).errors).toEqual([]);
    }));

  test('overwrites nothing', () =>
    inFolder({ ...FILES, 'invariants.yml': 'invariants:' }, async (cwd) => {
      expect(await init('.', { cwd })).toMatchObject({ written: ['graphmig.yaml'], kept: ['invariants.yml'] });
      expect(await init('.', { cwd })).toMatchObject({ written: [], count: 1 });
      expect(fs.readFileSync(join(cwd, 'invariants.yml'), 'utf8')).toBe('invariants:');
    }));

  test('keeps to the rules file that the config names', () =>
    inFolder({ ...FILES, 'graphmig.yaml': 'invariants: rules.yaml' }, async (cwd) => {
      expect(await init('.', { cwd })).toMatchObject({ written: ['rules.yaml'] });
      expect(await init('.', { cwd })).toMatchObject({ written: [], kept: ['graphmig.yaml', 'rules.yaml'] });
    }));
});
