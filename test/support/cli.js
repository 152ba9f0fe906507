const { spawnSync } = require('node:child_process');
const { join } = require('node:path');

const ROOT = join(__dirname, '../..');

/** Runs the command line, and returns its `status`, `stdout` and `stderr`. */
const graphmig = (args, cwd = ROOT, env = {}) =>
  spawnSync(process.execPath, [join(ROOT, 'bin/run.js'), ...args], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, GRAPHMIG_CACHE_DIR: join(ROOT, '.cache/verdicts'), ...env },
  });

module.exports = { graphmig, ROOT };
