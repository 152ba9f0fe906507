// Writes projects to scratch folders.
const { execSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { InputError, loadProject, verify } = require('../../dist/src');

function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
    fs.writeFileSync(join(folder, path), content);
  }
}

/** Makes a repository of the folder, with all its files in one commit. */
function commitAll(cwd) {
  const identity = '-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false';
  execSync(`git init -q && git add -A && git ${identity} commit -qm base`, { cwd, stdio: 'pipe' });
}

/** Calls `use` with a folder that holds `files`, a map from paths to contents. */
async function inFolder(files, use) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'graphmig-test-'));
  try {
    writeFiles(folder, files);
    return await use(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const projectOf = (files, options, path) => inFolder(files, (cwd) => loadProject(path, { ...options, cwd }));

const findingsOf = (result) => result.migrations.flatMap(({ findings }) => findings);

const verifyFiles = (files, options) =>
  inFolder(files, (cwd) => verify('.', { cwd, timeoutSeconds: 120, fixes: false, ...options }));

/** The verdict, then the kind and rule of each finding. */
const outline = (result) =>
  [result.verdict, ...findingsOf(result).map(({ kind, rule }) => (rule ? `${kind} ${rule}` : kind))].join(', ');

/** The message of the bad input that a run reports, whether or not it could go on. */
const errorOf = (run) =>
  run.then(
    ({ error }) => error?.message,
    (error) => (error instanceof InputError ? error.message : Promise.reject(error)),
  );

module.exports = { commitAll, writeFiles, errorOf, inFolder, projectOf, findingsOf, outline, verifyFiles };
