// The surface of this build. It takes a process of its own, since oclif cannot load in Jest's sandbox.
const { execFileSync } = require('node:child_process');
const { ROOT } = require('../support/cli');

function currentSurface() {
  const script = require.resolve('./record/print-surface');
  return JSON.parse(execFileSync(process.execPath, [script, ROOT], { encoding: 'utf8' }));
}

module.exports = { currentSurface };
