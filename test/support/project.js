// Writes projects to scratch folders.
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join } = require('node:path');
const { InputError, loadProject, verifyProject } = require('../../dist/src');

/** Calls `use` with a folder that holds `files`, a map from paths to contents. */
async function inFolder(files, use) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'graphmig-test-'));
  try {
    for (const [path, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(join(folder, path)), { recursive: true });
      fs.writeFileSync(join(folder, path), content);
    }
    return await use(folder);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

const projectOf = (files, options, path) => inFolder(files, (cwd) => loadProject(path, { ...options, cwd }));

const findingsOf = (result) => result.migrations.flatMap(({ findings }) => findings);

const verifyFiles = async (files, options) =>
  verifyProject(await projectOf(files), { timeoutSeconds: 120, ...options });

/** The verdict, then the kind and rule of each finding. */
const outline = (result) =>
  [result.verdict, ...findingsOf(result).map(({ kind, rule }) => (rule ? `${kind} ${rule}` : kind))].join(', ');

/** The message of the bad input that a run reports, whether or not it could go on. */
const errorOf = (run) =>
  run.then(
    ({ error }) => error?.message,
    (error) => (error instanceof InputError ? error.message : Promise.reject(error)),
  );

module.exports = { errorOf, inFolder, projectOf, findingsOf, outline, verifyFiles };
