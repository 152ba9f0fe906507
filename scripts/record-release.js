// Records what a release promises to programs, for the tests in test/promises to hold every later one to.
const fs = require('node:fs');
const { join, relative } = require('node:path');
const prettier = require('prettier');
const { recordRuns } = require('../test/promises/record/runs');
const { recordSurface } = require('../test/promises/record/surface');
const { FILE_NAMES, RELEASES_FOLDER } = require('../test/promises/releases');
const { COMMAND_LINES } = require('../test/promises/sample');

function fail(message) {
  console.error(message);
  process.exit(2);
}

async function formatted(content, filepath) {
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  return prettier.format(text, { ...(await prettier.resolveConfig(filepath)), filepath });
}

async function main([checkout, name]) {
  if (!checkout || !/^\w[\w.-]*$/.test(name ?? '')) fail('usage: node scripts/record-release.js CHECKOUT NAME');
  if (!fs.existsSync(join(checkout, 'dist'))) fail(`${checkout} is not a built checkout`);
  const folder = join(RELEASES_FOLDER, name);
  if (fs.existsSync(folder)) fail(`${name} is already recorded, and what it promised cannot change`);

  const root = fs.realpathSync(checkout);
  const release = { ...(await recordSurface(root)), runs: await recordRuns(root, COMMAND_LINES) };
  fs.mkdirSync(folder, { recursive: true });
  for (const [part, file] of Object.entries(FILE_NAMES)) {
    const path = join(folder, file);
    fs.writeFileSync(path, await formatted(release[part], path));
  }
  console.log(`wrote ${relative('.', folder)}`);
}

main(process.argv.slice(2));
