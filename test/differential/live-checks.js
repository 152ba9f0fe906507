// The differential checks of what graphmig runs on a live database. They take the arguments of those in checks.js.
const { StepCompiler } = require('../../dist/src/neo4j/queries/steps');
const { byElementId, NODES } = require('../../dist/src/neo4j/database/named-nodes');
const { LivePreflight } = require('../../dist/src/tasks/inspect/preflight-live');
const { rehearse } = require('../../dist/src/tasks/inspect/rehearse');
const { isLasting } = require('../../dist/src/neo4j/database/lasting');
const { commitsItself } = require('../../dist/src/neo4j/database/execute');
const { LAZY_ROWS } = require('../../dist/src/logic/translate/writes/lazy-rows');
const { UNSTABLE_SCANS } = require('../../dist/src/logic/translate/writes/unstable-scans');
const { problemOf } = require('../../dist/src/prover/problem/problem');
const { Trial } = require('../../dist/src/prover/trial/trial');
const { fingerprint } = require('../support/neo4j/replay');
const { matchingRun, mayMisreadNumber, prepare } = require('./checks');

const GRAPHS = 3;

const verdictOf = ([findings]) =>
  findings.length === 0 ? 'safe' : findings.some(({ kind }) => kind !== 'unsupported') ? 'unsafe' : 'unknown';

const isUnstable = (stage) =>
  problemOf(stage).translation.checks.some(({ rule }) => [LAZY_ROWS, ...Object.values(UNSTABLE_SCANS)].includes(rule));

/** Loads each graph of a seed in turn, and collects what `judge` says of it. */
async function onGraphs({ stage, makeGraph, describe }, database, judge) {
  const disagreements = [];
  await database.reset(stage.schema);
  for (const world of Array.from({ length: GRAPHS }, makeGraph).filter(
    (each) => each && !mayMisreadNumber(stage, each),
  )) {
    await database.load(world);
    const problem = await judge(world, { ...database.parameters, [NODES]: database.nodes });
    if (problem) disagreements.push(describe(problem, world));
  }
  return disagreements;
}

/** Preflight and rehearsal write nothing, and say what the real run then does. */
async function checkPreflight(seed, { database, connection, solver, tally }) {
  const prepared = await prepare(seed);
  const { stage } = prepared;
  if (isUnstable(stage)) return [];
  return onGraphs(prepared, database, async (world, values) => {
    const answers = { preflight: await new LivePreflight([stage], connection, values, solver).run() };
    if (
      !stage.migration.steps.some(
        (step) => isLasting(step) || commitsItself(step) || step.source.text.includes('apoc.refactor'),
      )
    )
      answers.rehearsal = await rehearse([stage], connection, values);
    if (fingerprint(await database.read()) !== fingerprint(world.graph)) return 'the graph was changed';
    const real = await database.migrate(stage).catch(() => undefined);
    if (!real || real.refused?.[0] === 'expression-error') return void tally('type errors');
    const hasFailed = real.refused !== undefined || real.broken.length > 0;
    const canFail = () => new Trial(stage, [], () => [], { kind: 'any' }).confirm(world) !== undefined;
    for (const [name, findings] of Object.entries(answers)) {
      const verdict = verdictOf(findings);
      const isOfOrder =
        verdict !== 'unknown' &&
        hasFailed !== (verdict === 'unsafe') &&
        (verdict === 'unsafe' || name === 'rehearsal') &&
        canFail();
      tally(`${name}: ${isOfOrder ? 'fails in some orders only' : verdict}`);
      if (verdict !== 'unknown' && hasFailed !== (verdict === 'unsafe') && !isOfOrder)
        return `${name} says ${verdict} ${findings[0].map(({ rule, message }) => `${rule}: ${message}`)}, but Neo4j gives ${JSON.stringify(real)}`;
    }
    return undefined;
  });
}

/** The compiled form of a YAML migration, as one statement, leaves a graph that the interpreter can. */
async function checkCompiled(seed, { database, tally }) {
  const prepared = await prepare(seed, undefined, true);
  const { stage } = prepared;
  if (isUnstable(stage)) return [];
  const text = new StepCompiler(stage.migration.parameters, byElementId).statement(stage.migration.steps);
  return onGraphs(prepared, database, async (world, values) => {
    const expected = new Trial(stage, [], () => [], { kind: 'any' });
    const error =
      text &&
      (await database.rows(text, values).then(
        () => undefined,
        (thrown) => thrown,
      ));
    const mayAbort = expected.run(world)?.failures.length !== 0 || expected.confirm(world)?.kind === 'abort';
    if (mayAbort || error?.code.includes('TypeError')) return void tally('runs that may abort');
    if (error) return `Neo4j says ${error.message} of\n${text}`;
    const graph = await database.read();
    tally(fingerprint(graph) === fingerprint(world.graph) ? 'runs that wrote nothing' : 'runs that wrote');
    return matchingRun(stage, world, { graph }) ? undefined : `no run of the interpreter gives the graph of\n${text}`;
  });
}

module.exports = { checkCompiled, checkPreflight };
