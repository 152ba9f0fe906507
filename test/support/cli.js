const { spawnSync } = require('node:child_process');
const { join } = require('node:path');

const ROOT = join(__dirname, '../..');

/** Runs the command line, and returns its `status`, `stdout` and `stderr`. */
const graphmig = (args, cwd = ROOT) =>
  spawnSync(process.execPath, [join(ROOT, 'bin/run.js'), ...args], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  });

module.exports = { graphmig, ROOT };
