// `plan search` on the datacenter example: beside plain breadth-first search, and on a live graph at two sizes.
const { searchPlan } = require('../dist/src');
const { startFromFile } = require('../dist/src/tasks/plan/start');
const { loadTask } = require('../dist/src/tasks/plan/task/task');
const { Database } = require('../test/support/neo4j/database');
const { startNeo4j } = require('../test/support/neo4j/server/start');
const { FOLDER, growth, read } = require('../test/tasks/plan/support/datacenter');
const { plainSearch } = require('../test/tasks/plan/support/plain-search');
const { inFolder } = require('../test/support/project');
const { BIN, measure, row, secondsOf, table } = require('./measure');

const [PLAN, MINUTE_MS, SIZES] = ['plans/swap.yaml', 60_000, [10_000, 100_000]];

/** Each with how its graph grows. A shorter plan lets plain search finish on larger graphs. */
const PROBLEMS = [
  { plan: 'plans/retire.yaml', grow: (more) => Math.floor(1.5 * more) + 1 },
  { plan: PLAN, grow: (more) => more + 1 },
];

/** Both searches are timed in this process, from the files on. `more` counts extra services, each with its host. */
function timesFor(plan, more) {
  const others = `UNWIND range(1, ${more}) AS i CREATE (:Service {name: 'web' + i})-[:RUNS_ON]->(:Host:Up {name: 'w' + i})`;
  return inFolder({ 'graph.cypher': read('sample.cypher') + others }, async (folder) => {
    const options = { cwd: FOLDER, graph: `${folder}/graph.cypher`, maxSteps: 6, maxNew: 0 };
    let steps;
    const plain = await secondsOf(async () => {
      const task = await loadTask(plan, options);
      const start = await startFromFile(options.graph, task, new Map()).world();
      steps = plainSearch(task, start, { ...options, deadline: performance.now() + MINUTE_MS });
    });
    return { steps, plain, own: await secondsOf(() => searchPlan(plan, options)) };
  });
}

async function besidePlainSearch() {
  table('Nodes', 'Steps', 'Plain search', '`plan search`', 'Ratio');
  for (const { plan, grow } of PROBLEMS)
    for (let more = 0; ; more = grow(more)) {
      const { steps, plain, own } = await timesFor(plan, more);
      if (steps === 'late') break;
      row(String(7 + 2 * more), String(steps), `${plain.toFixed(1)} s`, `${own.toFixed(2)} s`, plain / own);
    }
}

async function onLiveGraphs() {
  const { uri, stop } = await startNeo4j();
  const database = new Database(uri);
  table('Nodes', 'Steps', 'Nodes read', 'Time', 'Memory');
  try {
    await database.fill(...read('schema.cypher').trim().split('\n'), read('sample.cypher'));
    for (const [index, size] of SIZES.entries()) {
      await database.rows(growth(SIZES[index - 1] ?? 0, size));
      const { seconds, megabytes, stdout } = await measure([
        BIN,
        'plan',
        'search',
        `${FOLDER}/${PLAN}`,
        '--uri',
        uri,
        '--json',
      ]);
      const result = JSON.parse(stdout);
      row(
        size.toLocaleString('en'),
        String(result.plan?.length),
        String(result.read?.nodes),
        `${seconds.toFixed(1)} s`,
        `${megabytes.toFixed(0)} MB`,
      );
    }
  } finally {
    await database.close().then(stop);
  }
}

module.exports = () => besidePlainSearch().then(onLiveGraphs);
