// The speed of `verify` on generated histories, as ratios from one run.
const { join } = require('node:path');
const { verifyProject } = require('../dist/src');
const { withSolver } = require('../dist/src/prover/solver/solver');
const { Database } = require('../test/support/neo4j/database');
const { startNeo4j } = require('../test/support/neo4j/server/start');
const { inFolder, projectOf } = require('../test/support/project');
const { history, hardHistory } = require('./histories');
const { BIN, measure, measureStartUp, row, secondsOf, table } = require('./measure');
const { textbook } = require('./textbook');

const TEXTBOOK_LIMIT_SECONDS = 20;

const uncached = (files, runs, ...flags) =>
  inFolder(files, (folder) => measure([BIN, 'verify', folder, '--no-cache', ...flags], { runs }));

const cached = (files) =>
  inFolder(files, async (folder) => {
    const [args, env] = [[BIN, 'verify', folder], { GRAPHMIG_CACHE_DIR: join(folder, '.cache') }];
    await measure(args, { env, runs: 1 });
    return measure(args, { env, runs: 5 });
  });

async function onNeo4j(files) {
  let server, database;
  const statements = Object.entries(files).flatMap(([path, text]) =>
    path.endsWith('.cypher') ? text.trim().split('\n') : [],
  );
  const seconds = await secondsOf(async () => {
    server = await startNeo4j();
    database = new Database(server.uri);
    for (const statement of statements)
      await database
        .rows(statement)
        .catch((error) => error.code.startsWith('Neo.ClientError') || Promise.reject(error));
  });
  await database.close();
  await server.stop();
  return { seconds };
}

module.exports = async () => {
  const usual = history({ migrations: 200, rules: 100 });
  const startUp = await measureStartUp();
  const base = await uncached(usual);
  const compare = (work, own, other, name, target) =>
    row(
      work,
      `${own.seconds.toFixed(2)} s`,
      `${(own.seconds / other.seconds).toFixed(1)} × ${name} (${other.seconds.toFixed(2)} s)`,
      target,
    );
  table('Work', 'Time', 'Ratio', 'Target');
  compare('10 migrations', await uncached(history({ migrations: 10, rules: 100 })), startUp, 'start-up', 'at most 2.5');
  compare(`200 migrations, in ${base.megabytes.toFixed(0)} MB`, base, startUp, 'start-up', 'at most 6, and 600 MB');
  compare('The same, with `--no-fixes`', await uncached(usual, 3, '--no-fixes'), startUp, 'start-up', '');
  compare('Starting Neo4j and applying the 200', await onNeo4j(usual), base, 'the 200', 'at least 5');
  compare(
    'The 200, cached',
    await cached(usual),
    await measure([BIN, '--version'], { runs: 5 }),
    '`--version`',
    'at most 3',
  );
  compare(
    '2,000 migrations',
    await uncached(history({ migrations: 2000, rules: 100 }), 1),
    base,
    'the 200',
    'at most 10',
  );
  compare('1,000 rules', await uncached(history({ migrations: 200, rules: 1000 })), base, '100 rules', 'at most 2');

  const hard = await projectOf(hardHistory());
  let decided;
  const own = await secondsOf(() => verifyProject(hard, { fixes: false }));
  const plain = await secondsOf(() =>
    withSolver(undefined, async (solver) => (decided = await textbook(hard, solver, TEXTBOOK_LIMIT_SECONDS))),
  );
  compare(
    `Textbook regression, which decides ${decided} of ${hard.migrations.length} hard migrations`,
    { seconds: plain },
    { seconds: own },
    'graphmig',
    '',
  );
};
