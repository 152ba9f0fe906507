// Holds graphmig to the real Liquibase: it must succeed, fail and skip where graphmig says.
const { InputError, loadProject, verify } = require('../../../../dist/src');
const { inFolder } = require('../../../support/project');
const { startLiquibase } = require('../../../support/runners/liquibase');
const { generateChangelogs, GRAPH, SCHEMA } = require('./changelogs');

const NODES = `MATCH (n) WHERE none(label IN labels(n) WHERE label STARTS WITH '__Liquibase')
  RETURN labels(n) AS labels, properties(n) AS properties, [(n)-[r]->(m) | type(r) + head(labels(m))] AS links`;

async function graphIn(database) {
  const described = ({ labels, properties, links }) =>
    [labels.sort(), Object.entries(properties).sort(), links.sort()].join(' ');
  return (await database.rows(NODES)).map(described).sort().join('\n');
}

async function startFrom(graph, database) {
  await database.rows('MATCH (n) DETACH DELETE n');
  await database.rows(graph);
}

/** The graph that the statements leave as graphmig has read them, or the error. */
async function graphAsRead({ migrations }, graph, database) {
  await startFrom(graph, database);
  try {
    for (const { source } of migrations.flatMap(({ steps }) => steps)) {
      // A placeholder with no value stays as it is.
      await database.rows(source.text.replace(/toString\(\$(herd)\)/gi, "'${$1}'"));
    }
  } catch (error) {
    return error.message;
  }
  return graphIn(database);
}

/** What graphmig says will happen, and on which graph. */
async function prediction(cwd, root, solver) {
  const options = { cwd, solver, schema: 'schema.cypher', fixes: false, timeoutSeconds: 120 };
  try {
    const project = await loadProject(root, options);
    const result = await verify(root, options);
    const findings = result.migrations.flatMap((each) => each.findings);
    const aborts = findings.filter(({ kind }) => kind === 'abort');
    const fault = aborts.find(({ rule }) => rule === 'runner');
    if (fault) return { outcome: 'fault', project, graph: GRAPH, why: fault.message };
    if (result.error) return { outcome: 'invalid', graph: GRAPH, why: result.error.message };
    if (aborts.length === 0) return { outcome: result.verdict, project, graph: GRAPH, why: findings[0]?.message };
    const [{ counterexample, message }] = aborts;
    return { outcome: 'abort', graph: counterexample.nodes.length > 0 ? counterexample.cypher : GRAPH, why: message };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { outcome: /no migrations/.test(error.message) ? 'empty' : 'invalid', graph: GRAPH, why: error.message };
  }
}

/** Resolves to the outcome, and to a complaint if Liquibase does something else. */
async function judge(folder, root, { database, liquibase, solver }) {
  const { outcome, project = { migrations: [] }, graph, why } = await prediction(folder, root, solver);
  await startFrom(graph, database);
  const failure = await liquibase.apply(folder, root);
  const said = `graphmig says ${outcome} (${why})`;
  // This release of the extension cannot start a transaction after a change set that had none.
  if (/Explicit (commit|rollback) is prohibited/.test(failure)) return { outcome: 'not judged' };
  if (failure !== undefined) {
    const isExpected = ['fault', 'invalid', 'abort', 'unknown'].includes(outcome);
    return { outcome, complaint: isExpected ? undefined : `${said}, but Liquibase fails: ${failure}` };
  }
  if (outcome === 'abort' || outcome === 'invalid') return { outcome, complaint: `${said}, but Liquibase succeeds` };
  if (outcome === 'unknown') return { outcome };
  const real = await graphIn(database);
  const read = await graphAsRead(project, graph, database);
  if ((real === read) !== (outcome === 'fault')) return { outcome };
  return { outcome, complaint: `${said}, but Liquibase leaves\n${real}\nand the statements as read leave\n${read}` };
}

async function judgeSeeds({ first = 1, count, uri, database, solver, report }) {
  const counts = {};
  const disagreements = [];
  await database.fill(...SCHEMA);
  const liquibase = startLiquibase(uri);
  try {
    for (let seed = first; seed < first + count; seed++) {
      const { root, files } = generateChangelogs(seed);
      const { outcome, complaint } = await inFolder(files, (folder) =>
        judge(folder, root, { database, liquibase, solver }),
      );
      counts[outcome] = (counts[outcome] ?? 0) + 1;
      if (!complaint) continue;
      const listing = Object.entries(files).map(([path, text]) => `-- ${path}\n${text}`);
      disagreements.push(`seed ${seed}, ${root}: ${complaint}\n${listing.join('\n')}`);
      report?.(disagreements.at(-1));
    }
  } finally {
    await liquibase.stop();
  }
  return { counts, disagreements };
}

module.exports = { judgeSeeds };
