// Runs a checkout's command line on the sample project, for its exit codes and the fields of its JSON.
const { execFile } = require('node:child_process');
const { join } = require('node:path');
const { inFolder } = require('../../support/project');
const { FILES } = require('../sample');

const RUNS_AT_ONCE = 2;

/** The keys of these objects are the user's data, and no fields of ours. */
const USER_MAPS = /\.(properties|params|paramLiterals|names|args)$/;

function typeOf(value) {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}

/** The path of each field, with its types. The items of an array share one path. */
function fieldsOf(json) {
  const fields = {};
  function visit(value, path) {
    const type = typeOf(value);
    fields[path] = [...new Set([...(fields[path] ?? []), type])].sort();
    if (type === 'array') value.forEach((item) => visit(item, `${path}[]`));
    if (type !== 'object' || USER_MAPS.test(path)) return;
    for (const [key, field] of Object.entries(value)) visit(field, `${path}.${key}`);
  }
  visit(json, '$');
  return Object.fromEntries(Object.entries(fields).map(([path, types]) => [path, types.join(' | ')]));
}

function run(root, commandLine, cwd) {
  const program = join(root, require(join(root, 'package.json')).bin.graphmig);
  // No run may find the developer's own database, or an earlier run's verdicts.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('NEO4J_'));
  const env = { ...Object.fromEntries(inherited), GRAPHMIG_CACHE_DIR: join(cwd, '.cache') };
  return new Promise((resolve) => {
    const child = execFile(process.execPath, [program, ...commandLine.split(' ')], { cwd, env }, (_error, stdout) =>
      resolve({ exitCode: child.exitCode, stdout }),
    );
  });
}

function outcomeOf({ exitCode, stdout }) {
  if (!stdout.startsWith('{')) return { exitCode, fields: {} };
  const json = JSON.parse(stdout);
  return { exitCode, verdict: json.verdict, formatVersion: json.formatVersion, fields: fieldsOf(json) };
}

/** Each command line gets a project of its own, since some write files. */
async function recordRuns(root, commandLines) {
  const outcomes = new Map();
  const waiting = [...commandLines];
  async function runWaiting() {
    while (waiting.length > 0) {
      const commandLine = waiting.shift();
      outcomes.set(commandLine, outcomeOf(await inFolder(FILES, (cwd) => run(root, commandLine, cwd))));
    }
  }
  await Promise.all(Array.from({ length: RUNS_AT_ONCE }, runWaiting));
  return Object.fromEntries(commandLines.map((commandLine) => [commandLine, outcomes.get(commandLine)]));
}

module.exports = { outcomeOf, recordRuns };
