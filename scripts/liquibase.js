// Lets the real Liquibase judge generated changelogs, after a build: node scripts/liquibase.js --count 1000 [--first 1]
const { parseArgs } = require('node:util');
const { Solver } = require('../dist/src');
const { judgeSeeds } = require('../test/project/runners/liquibase/judge');
const { Database } = require('../test/support/neo4j/database');
const { startNeo4j } = require('../test/support/neo4j/server/start');

async function main() {
  const options = { count: { type: 'string', default: '1000' }, first: { type: 'string', default: '1' } };
  const { values } = parseArgs({ options });
  const { uri, stop } = await startNeo4j();
  const database = new Database(uri);
  const solver = new Solver();
  try {
    const seeds = { count: Number(values.count), first: Number(values.first) };
    const { counts, disagreements } = await judgeSeeds({ ...seeds, uri, database, solver, report: console.log });
    console.log(JSON.stringify({ ...counts, disagreements: disagreements.length }));
    if (disagreements.length > 0) process.exitCode = 1;
  } finally {
    await Promise.all([solver.close(), database.close()]);
    await stop();
  }
}

void main();
