// Times `graphmig verify`, from start to exit: npm run bench [-- TEXT]
const { cpus } = require('node:os');
const { graphmig } = require('../test/support/cli');
const { inFolder } = require('../test/support/project');
const { LONG_MIGRATIONS } = require('./long-migrations');

function time(name, path) {
  const start = performance.now();
  const { verdict } = JSON.parse(graphmig(['verify', path, '--json']).stdout);
  console.log(`| ${name} | ${verdict} | ${((performance.now() - start) / 1000).toFixed(1)} s |`);
}

async function main() {
  const isWanted = (name) => name.includes(process.argv[2] ?? '');
  console.log(`Node ${process.version}, ${cpus().length} cores\n\n| Project | Verdict | Time |\n|---|---|---|`);
  for (const name of ['company', 'shop/bugs'].filter(isWanted)) time(name, `migrations-examples/${name}`);
  for (const [name, make] of Object.entries(LONG_MIGRATIONS).filter(([each]) => isWanted(each))) {
    await inFolder(make(false), (folder) => time(name, folder));
    await inFolder(make(true), (folder) => time(`${name}, one wrong`, folder));
  }
}

void main();
