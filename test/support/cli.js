const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { join } = require('node:path');

const ROOT = join(__dirname, '../..');

const commandLine = (args, cwd, env) => [
  process.execPath,
  [join(ROOT, 'bin/run.js'), ...args],
  { cwd, encoding: 'utf8', env: { ...process.env, GRAPHMIG_CACHE_DIR: join(ROOT, '.cache/verdicts'), ...env } },
];

/** Runs the command line, and returns its `status`, `stdout` and `stderr`. */
const graphmig = (args, cwd = ROOT, env = {}) => spawnSync(...commandLine(args, cwd, env));

/** The same in the background: the child, and a promise of its end. */
function startGraphmig(args, cwd, env) {
  const child = spawn(...commandLine(args, cwd, env));
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].on('data', (chunk) => (output[name] += chunk));
  return { child, ended: once(child, 'close').then(([status]) => ({ status, ...output })) };
}

module.exports = { graphmig, ROOT, startGraphmig };
