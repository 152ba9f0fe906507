// Runs as many differential tests as asked: npm run differential -- --count 20000 [--first 1] [--only CHECK]
const { parseArgs } = require('node:util');
const { Solver } = require('../dist/src');
const { Connection } = require('../dist/src/neo4j/driver/connection');
const { checkAgreement, checkProofs, checkVerdict, runSeeds } = require('../test/differential/checks');
const { checkFailingExpressions } = require('../test/differential/failing-expressions');
const { checkCompiled, checkPreflight } = require('../test/differential/live-checks');
const { checkSeedProofs, checkShortcuts, checkTableau } = require('../test/differential/shortcuts');
const { Database } = require('../test/support/neo4j/database');
const { startNeo4j } = require('../test/support/neo4j/server/start');
const { checkPlanProofs, checkPlans } = require('../test/tasks/plan/support/checks');
const { checkReasoners } = require('../test/tasks/reason/support/checks');

const PROGRESS_EVERY = 500;

function report(disagreements, counts) {
  for (const each of disagreements) console.log(`${each}\n`);
  if (counts.migrations % PROGRESS_EVERY === 0) console.error(JSON.stringify(counts));
}

async function main() {
  const options = {
    count: { type: 'string', default: '1000' },
    first: { type: 'string', default: '1' },
    only: { type: 'string' },
  };
  const { values } = parseArgs({ options });
  const [count, first] = [Number(values.count), Number(values.first)];
  const checks = Object.entries({
    agreement: checkAgreement,
    proofs: checkProofs,
    verdicts: checkVerdict,
    'failing-expressions': checkFailingExpressions,
    shortcuts: checkShortcuts,
    tableau: checkTableau,
    'seed-proofs': checkSeedProofs,
    preflight: checkPreflight,
    compiled: checkCompiled,
    plans: checkPlans,
    'plan-proofs': checkPlanProofs,
    reasoners: checkReasoners,
  }).filter(([name]) => name === (values.only ?? name));
  if (!(count > 0) || !Number.isInteger(first) || checks.length === 0)
    throw new Error('usage: --count N [--first SEED] [--only CHECK]');
  const server = await startNeo4j();
  const [database, solver] = [new Database(server.uri), new Solver()];
  const connection = await Connection.open({ uri: server.uri, database: 'neo4j', password: '' });
  try {
    for (const [name, check] of checks) {
      const { counts, disagreements } = await runSeeds(check, { first, count, database, connection, solver, report });
      console.log(`${name}: ${disagreements.length} disagreements`, counts);
      if (disagreements.length > 0) process.exitCode = 1;
    }
  } finally {
    solver.close();
    await database.close();
    await connection.close();
    await server.stop();
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 2;
});
