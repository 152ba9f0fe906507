// The pages of the manual.
const fs = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('../../support/cli');

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

module.exports = { PAGES };
