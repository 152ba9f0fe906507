// Confirms a reported counterexample on real Neo4j.
const { parseStatement } = require('../../../dist/src/language/cypher/parse');
const { Graph } = require('../../../dist/src/interpreter/store/graph');
const { runQuery } = require('../../../dist/src/interpreter/run');
const { fileSnippet } = require('../../../dist/src/base/source');
const { printValue } = require('../../../dist/src/language/values/print');
const { isUuid } = require('../../differential/regression');
const { Random } = require('../../../dist/src/base/random');
const { violationQuery } = require('../../../dist/src/language/model/constraint');
const { withReruns } = require('../../../dist/src/project/history/reruns');
const { stagesOf } = require('../../../dist/src/project/history/stages');

const MOST_ORDERS = 24;

const fingerprint = (graph) => graph.fingerprint((value) => (isUuid(value) ? 'uuid' : printValue(value)));

/** An error that a procedure hides shows only in what is left. */
async function isLeftAs(database, { nodes, relationships }) {
  const real = await database.read();
  const patterns = [...nodes, ...relationships].map(({ pattern }) => pattern);
  const expected = new Graph();
  if (patterns.length > 0)
    runQuery(parseStatement(fileSnippet('after', `CREATE ${patterns}`)), { graph: expected, bindings: new Map() });
  return fingerprint(real) === fingerprint(expected);
}

async function build(database, { nodes, relationships, cypher, names, paramLiterals, csv = {} }, order) {
  const random = new Random(order);
  const patterns = [nodes, relationships].flatMap((list) => random.shuffled(list)).map(({ pattern }) => pattern);
  const statement = order === 0 || patterns.length === 0 ? cypher : `CREATE ${patterns.join(', ')}`;
  const ids = nodes.length > 0 ? ` RETURN ${nodes.map(({ id }) => `elementId(${id}) AS ${id}`).join(', ')}` : '';
  await database.rows('MATCH (n) DETACH DELETE n');
  const [made] = await database.rows(statement + ids);
  database.nodes = Object.fromEntries(Object.entries(names).map(([name, id]) => [name, made[id]]));
  database.parameters.csv = Object.values(csv)[0] ?? [];
  for (const [name, literal] of Object.entries(paramLiterals)) {
    database.parameters[name] = (await database.rows(`RETURN ${literal} AS value`))[0].value;
  }
}

/** Resolves to 'confirmed', or to what happened instead. */
async function replay(database, stage, { kind, rule, counterexample }) {
  let outcome;
  for (let order = 0; order < (counterexample.order ? MOST_ORDERS : 1); order++) {
    await database.reset(stage.schema);
    await build(database, counterexample, order);
    for (const each of stage.given) if (!(await database.holds(each))) return `it starts by breaking ${each.name}`;
    for (const each of stage.schema.constraints) {
      if ((await database.rows(violationQuery(each))).length > 0) return `it starts by breaking ${each.name}`;
    }
    outcome = await database.migrate(stage);
    if (
      kind === 'abort' &&
      counterexample.hiddenError &&
      outcome.broken &&
      (await isLeftAs(database, counterexample.after))
    )
      return 'confirmed';
    if ((kind === 'abort' ? outcome.refused : outcome.broken)?.includes(rule)) return 'confirmed';
  }
  return JSON.stringify(outcome);
}

/** The outcome of each counterexample in a result. */
async function replayAll(database, { project, options, result }) {
  const outcomes = [];
  for (const [index, stage] of stagesOf(withReruns(project, options), options).entries()) {
    for (const finding of result.migrations[index].findings)
      if (finding.counterexample) outcomes.push(await replay(database, stage, finding));
  }
  return outcomes;
}

module.exports = { fingerprint, replay, replayAll };
