const { watch } = require('../../../dist/src');
const { inFolder, writeFiles } = require('../../support/project');
const { solver, PROJECT } = require('../gate/support/project');

test('watching checks again on each save, also after bad input', () =>
  inFolder(PROJECT, async (cwd) => {
    const saves = [
      { 'invariants.yaml': 'invariants: [' },
      { 'invariants.yaml': 'invariants:' },
      { 'migrations/V4__d.cypher': 'CALL acme.go()' },
    ];
    const seen = [];
    for await (const outcome of watch('.', { cwd, solver })) {
      if (seen.at(-1) === (outcome.verdict ?? outcome.name)) continue;
      if (seen.push(outcome.verdict ?? outcome.name) > saves.length) break;
      writeFiles(cwd, saves[seen.length - 1]);
    }
    expect(seen).toEqual(['unsafe', 'InputError', 'safe', 'unknown']);
  }));
