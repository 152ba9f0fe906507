// Has the real neo4j-migrations apply generated projects, and compares what it did with what graphmig says.
const { basename, join } = require('node:path');
const { InputError, loadProject, verifyProject } = require('../../../../dist/src');
const { inFolder } = require('../../../support/project');
const { startNeo4jMigrations } = require('../../../support/runners/neo4j-migrations');
const { FOLDER, projectFor } = require('./projects');

const APPLIED = `MATCH path = (:__Neo4jMigration {version: 'BASELINE'})-[:MIGRATED_TO*]->(m)
  RETURN m.source AS source ORDER BY length(path)`;

/** For each migration: its name, its verdict, whether it may be skipped, and the marks that it would leave. */
async function predict(cwd, solver) {
  try {
    const project = await loadProject('.', { cwd });
    const { migrations } = await verifyProject(project, { solver, fixes: false });
    return project.migrations.map(({ file, mayBeSkipped, isUnversioned, steps }, index) => ({
      name: basename(file),
      verdict: migrations[index].verdict,
      hasOrderWarning: migrations[index].warnings.some(({ kind }) => kind === 'order'),
      mayBeSkipped,
      isCallback: isUnversioned,
      marks: steps.flatMap(({ source }) => source.text.match(/mark\d+/g) ?? []),
    }));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function observe(runner, database, cwd, settings) {
  await database.rows('MATCH (n) DETACH DELETE n');
  const failure = await runner.apply(join(cwd, FOLDER), settings);
  const applied = (await database.rows(APPLIED)).map(({ source }) => decodeURIComponent(source));
  const marks = (await database.rows('MATCH (m:Mark) RETURN m.id AS id')).map(({ id }) => id);
  return { failure, applied, marks };
}

const isSafe = ({ verdict }) => verdict === 'safe';
const areSame = (a, b) => a.join() === b.join();

/** Says how the prediction is wrong, if it is. */
function disagreement(predicted, { failure, applied, marks }) {
  if (!predicted) return failure ? undefined : 'graphmig refuses a project that runs';
  const versioned = predicted.filter(({ isCallback }) => !isCallback);
  const ran = versioned.filter(({ name }) => applied.includes(name));
  // To send something other than what was written is a fault too.
  const isFalseAlarm = (each) => each.verdict === 'unsafe' && each.marks.every((mark) => marks.includes(mark));
  const alarm = ran.find(isFalseAlarm);
  if (alarm) return `${alarm.name} is unsafe, and ran`;
  if (failure) {
    const suspects = predicted.filter((each) => !ran.includes(each));
    return suspects.every(isSafe) ? 'what failed is safe' : undefined;
  }
  const due = predicted.filter((each) => !each.mayBeSkipped || ran.includes(each));
  if (due.some(isFalseAlarm)) return 'it is unsafe, and ran';
  const names = due.filter(({ isCallback }) => !isCallback).map(({ name }) => name);
  const isOrderOpen = predicted.some(({ hasOrderWarning }) => hasOrderWarning);
  if (!(isOrderOpen ? areSame(names.toSorted(), applied.toSorted()) : areSame(names, applied)))
    return 'other files ran';
  const expected = due.flatMap((each) => each.marks);
  return !due.every(isSafe) || areSame(expected.toSorted(), marks.toSorted()) ? undefined : 'other statements ran';
}

function outcomeOf(predicted, { failure }) {
  if (predicted?.some(({ verdict }) => verdict === 'unknown')) return 'unknown';
  return failure ? 'failed' : 'succeeded';
}

async function judgeSeeds({ uri, database, solver, first = 1, count, report }) {
  const runner = startNeo4jMigrations(uri);
  const counts = { succeeded: 0, failed: 0, unknown: 0 };
  const disagreements = [];
  try {
    for (let seed = first; seed < first + count; seed++) {
      const { files, settings } = projectFor(seed);
      const [observed, predicted] = await inFolder(files, (cwd) =>
        Promise.all([observe(runner, database, cwd, settings), predict(cwd, solver)]),
      );
      counts[outcomeOf(predicted, observed)]++;
      const wrong = disagreement(predicted, observed);
      if (!wrong) continue;
      const scripts = Object.entries(files).filter(([path]) => path.startsWith(FOLDER));
      disagreements.push({ seed, wrong, settings, scripts, observed, predicted });
      report?.(JSON.stringify(disagreements.at(-1)));
    }
  } finally {
    await runner.stop();
  }
  return { counts, disagreements };
}

module.exports = { judgeSeeds };
