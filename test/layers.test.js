// `npm run lint` holds the source to .dependency-cruiser.js. This shows that its rules can fail.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('./support/cli');
const { inFolder } = require('./support/project');

const CRUISER = join(ROOT, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');

/** Each file imports a type from the path that it is given. */
const IMPORTS = {
  'src/logic/sees-interpreter': '../interpreter/graph',
  'src/interpreter/graph': '../base/errors',
  'src/base/errors': undefined,
  'src/language/looks-up': '../project/load',
  'src/project/load': undefined,
  'src/cli/goes-deep': '../project/load',
  'plugins/goes-deep': '../src/project/load',
  'src/prover/hen': './egg',
  'src/prover/egg': './hen',
  'src/tasks/left/first': '../right/first',
  'src/tasks/right/first': undefined,
  'src/tasks/right/second': '../left/second',
  'src/tasks/left/second': undefined,
  'src/drawer/helpers': '../base/errors',
};

test('an import against the layers, and a cycle of files or of folders, is named', async () => {
  const sources = Object.entries(IMPORTS).map(([file, from]) => [
    `${file}.ts`,
    `${from ? `import type { Own as Other } from '${from}';` : 'type Other = 1;'}\nexport type Own = Other[];`,
  ]);
  const files = {
    ...Object.fromEntries(sources),
    'tsconfig.json': '{}',
    '.dependency-cruiser.js': fs.readFileSync(join(ROOT, '.dependency-cruiser.js')),
  };
  const { stdout } = await inFolder(files, (cwd) =>
    spawnSync(process.execPath, [CRUISER, 'src', 'plugins', '--output-type', 'json'], { cwd, encoding: 'utf8' }),
  );
  const broken = JSON.parse(stdout).summary.violations.map(({ rule }) => rule.name);
  expect([...new Set(broken)].sort()).toEqual([
    'cli-uses-only-the-library',
    'every-file-has-a-layer',
    'language-uses-only-lower-layers',
    'logic-uses-only-lower-layers',
    'no-cycle-of-files',
    'no-cycle-of-folders',
    'plugins-use-only-the-library',
  ]);
});
