const { execSync } = require('node:child_process');
const fs = require('node:fs');
const { join, relative } = require('node:path');
const { ROOT } = require('../support/cli');
const { inFolder } = require('../support/project');

test('the packed package verifies and can be imported, away from the sources', async () => {
  const files = {
    'package.json': '{ "private": true }',
    'migrations/V1__a.yaml': 'steps: [{ match: "(n:A)", delete: n }]',
    'use.mjs': "import { verify } from 'graphmig'; console.log((await verify()).verdict);",
  };
  await inFolder(files, (folder) => {
    const run = (command, cwd = folder) => execSync(command, { cwd, encoding: 'utf8', stdio: 'pipe' });
    // A copy with no scripts, since packing would rebuild what the other suites are running.
    const copy = join(folder, '.copy');
    fs.cpSync(ROOT, copy, { recursive: true, filter: (path) => !/^(node_modules|\..*)$/.test(relative(ROOT, path)) });
    run('npm pkg delete scripts', copy);
    const [{ filename }] = JSON.parse(run('npm pack --json', copy));
    run(`npm install --prefer-offline --no-audit --no-fund "${join(copy, filename)}"`);
    expect(run('npx graphmig verify || true')).toContain('can fail on delete-connected');
    expect(run('node use.mjs').trim()).toBe('unsafe');
  });
});
