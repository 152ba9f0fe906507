// Runs the benchmarks whose names are given, or all: npm run bench [-- gate seeds long live plans query reasoning reasoners]
// `real FOLDER` times each history in that folder.
const { cpus } = require('node:os');
const { inFolder } = require('../test/support/project');
const { LONG_MIGRATIONS } = require('./long-migrations');
const { BIN, measure, row, table } = require('./measure');

async function long() {
  const time = (files) =>
    inFolder(files, async (folder) => {
      const { seconds, stdout } = await measure([BIN, 'verify', folder, '--json', '--no-cache', '--no-fixes'], {
        runs: 1,
      });
      return `${JSON.parse(stdout).verdict} in ${seconds.toFixed(1)} s`;
    });
  table('One migration', 'As it is', 'With one step wrong');
  for (const [name, make] of Object.entries(LONG_MIGRATIONS))
    row(name, await time(make(false)), await time(make(true)));
}

const BENCHMARKS = {
  gate: require('./gate'),
  seeds: require('./seeds'),
  long,
  live: require('./live'),
  plans: require('./plans'),
  query: require('./query'),
  reasoning: require('./reasoning'),
  reasoners: require('./reasoners'),
};

async function main() {
  const wanted = process.argv.slice(2);
  console.log(`Node ${process.version}, ${cpus().length} cores`);
  if (wanted[0] === 'real') return require('./real')(wanted[1]);
  for (const [name, run] of Object.entries(BENCHMARKS)) if (wanted.length === 0 || wanted.includes(name)) await run();
}

void main();
