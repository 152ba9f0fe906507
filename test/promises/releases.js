// Where the recordings are kept: a folder for each release, with a file for each part.
const fs = require('node:fs');
const { join } = require('node:path');

const RELEASES_FOLDER = join(__dirname, 'releases');

const FILE_NAMES = {
  types: 'types.d.ts',
  facts: 'facts.json',
  commands: 'commands.json',
  schemas: 'schemas.json',
  runs: 'runs.json',
};

function readRelease(name) {
  const release = { name };
  for (const [part, file] of Object.entries(FILE_NAMES)) {
    const text = fs.readFileSync(join(RELEASES_FOLDER, name, file), 'utf8');
    release[part] = file.endsWith('.json') ? JSON.parse(text) : text;
  }
  return release;
}

function readReleases() {
  const folders = fs.readdirSync(RELEASES_FOLDER, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return folders.map(({ name }) => readRelease(name));
}

module.exports = { FILE_NAMES, readReleases, RELEASES_FOLDER };
