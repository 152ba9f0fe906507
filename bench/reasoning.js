// The cases about paths, entailment and consistency, each as a whole process, beside Z3's start-up.
const { join } = require('node:path');
const { casesIn } = require('../test/support/cases');
const { inFolder } = require('../test/support/project');
const { BIN, measure, row, table } = require('./measure');

module.exports = async () => {
  const startUp = await measure([join(__dirname, 'start-up.js')], { runs: 5 });
  table('Case', 'Verdict', 'Time', '× start-up');
  for (const { name, run, files } of casesIn('reasoning.cases')) {
    const { seconds, stdout } = await inFolder(files, (cwd) =>
      measure([BIN, ...run.split(' '), '--json'], { runs: 1, cwd, env: { GRAPHMIG_CACHE_DIR: join(cwd, '.cache') } }),
    );
    row(name, JSON.parse(stdout).verdict, `${seconds.toFixed(1)} s`, seconds / startUp.seconds);
  }
};
