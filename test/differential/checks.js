// The differential checks. Each takes a seed, counts what it saw in `tally`, and returns its disagreements.
const { InputError, verifyProject } = require('../../dist/src');
const { parseStatement } = require('../../dist/src/language/cypher/parse');
const { fileSnippet } = require('../../dist/src/base/source');
const { runMigration, runQuery } = require('../../dist/src/interpreter/run');
const { ruleHolds } = require('../../dist/src/interpreter/rules');
const { TRUE } = require('../../dist/src/logic/terms/term');
const { forgetOldTerms } = require('../../dist/src/logic/terms/term-table');
const { TooLarge } = require('../../dist/src/base/errors');
const { demandsUniqueness } = require('../../dist/src/language/model/constraint');
const { leafSteps } = require('../../dist/src/language/model/migration');
const { LAZY_ROWS } = require('../../dist/src/logic/translate/writes/lazy-rows');
const { UNSTABLE_SCANS } = require('../../dist/src/logic/translate/writes/unstable-scans');
const { printValue } = require('../../dist/src/language/values/print');
const { Budget } = require('../../dist/src/prover/solver/budget');
const { proveBySolver } = require('../../dist/src/prover/proofs/solver-proof');
const { stagesOf } = require('../../dist/src/project/history/stages');
const { problemOf } = require('../../dist/src/prover/problem/problem');
const { SCHEDULES, Trial } = require('../../dist/src/prover/trial/trial');
const { ifConclusive } = require('../../dist/src/language/values/conclusive');
const { fingerprint, replay } = require('../support/neo4j/replay');
const { findingsOf, projectOf } = require('../support/project');
const { graphMaker } = require('./graphs');
const { FIRST_HIERARCHY } = require('./hierarchies');
const { generateProject } = require('./projects');
const { census, regressionOn } = require('./regression');

const GRAPHS_ON_NEO4J = 4;
const GRAPHS_FOR_FAILURES = 8;
const GRAPHS_AGAINST_PROOF = 25;
/** With more, the order of the rows matters so much that Neo4j's may not be among those tried. */
const MOST_OUTCOMES_SEARCHED = 10;
const MORE_SCHEDULES = Array.from({ length: 600 }, (_, index) => ({
  rowOrder: 6 + index,
  waits: ['nowhere', 'everywhere', 2, 3, 4, 5][index % 6],
}));

/** A translation knows only the labels and types that the project names, and the census asks about all. */
const NAMES_ALL = { every: '(a:A:B:C)-[:R|S]->()', must: 'a.unused IS NULL' };

async function prepare(seed, moreRules, isYaml) {
  const { files, planted, transaction, random } = generateProject(seed, moreRules, isYaml);
  forgetOldTerms();
  const project = await projectOf(files);
  const [stage] = stagesOf(project, { transaction });
  const describe = (problem, world) =>
    [`seed ${seed} (${transaction}): ${problem}`, ...Object.values(files), ...(world ? [printWorld(world)] : [])].join(
      '\n',
    );
  return { project, stage, transaction, makeGraph: graphMaker(stage, planted, random), describe };
}

function printWorld({ graph, bindings }) {
  const details = ({ labels, properties }) =>
    `${[...labels].map((label) => `:${label}`).join('')} ${printValue(properties)}`;
  const nodes = [...graph.nodes].map((node) => `(n${node.id}${details(node)})`);
  const relationships = [...graph.relationships].map(
    (each) => `(n${each.start.id})-[${details(each)}]->(n${each.end.id})`,
  );
  return `CREATE ${[...nodes, ...relationships].join(', ')} // ${printValue(bindings)}`;
}

/** When a statement that meets one of these has another fault too, Neo4j's plan decides which it reports. */
const mayBeOvertaken = (rule) => rule === 'deleted-entity' || rule === 'merge-null';

/** The interpreter's run that ends as Neo4j's did; 'inconclusive' if the interpreter declines to say. */
function matchingRun(stage, world, real) {
  const [expected, outcomes] = [real.graph && fingerprint(real.graph), new Set()];
  for (const schedule of [...SCHEDULES, ...MORE_SCHEDULES]) {
    const run = ifConclusive(() => runMigration(stage.timeline.operations, world, schedule));
    if (!run) return 'inconclusive';
    const [failures, after] = [run.failures.filter(({ isHidden }) => !isHidden), run.world];
    if (
      real.refused
        ? failures.some(({ rule }) => real.refused.includes(rule) || mayBeOvertaken(rule))
        : failures.length === 0 && fingerprint(after.graph) === expected
    )
      return run;
    outcomes.add(fingerprint(after.graph));
  }
  return outcomes.size > MOST_OUTCOMES_SEARCHED ? 'inconclusive' : undefined;
}

/** When an index finds 1.0 for 1, or the reverse, Neo4j goes on with the value that it looked for. */
function mayMisreadNumber({ schema, migration }, { graph }) {
  const isIndexed = (entity, key) =>
    schema.constraints.some(
      (each) => demandsUniqueness(each) && entity.labels.has(each.label) && each.keys.includes(key),
    );
  const hasWholeFloat = graph.entities.some((entity) =>
    [...entity.properties].some(([key, value]) => Number.isInteger(value) && isIndexed(entity, key)),
  );
  return (
    hasWholeFloat ||
    leafSteps(migration.steps).some(
      ({ source }) => /[km](:| =) 1\.0/.test(source.text) && schema.constraints.some(demandsUniqueness),
    )
  );
}

/** Says how the regression differs from what Neo4j did, if it does. */
async function compareRegression(problem, world, real, solver, tally) {
  const answer = regressionOn(world, problem, solver);
  const checks = [];
  for (const check of problem.translation.checks) checks.push({ ...check, answer: await answer(check.fails) });
  const possible = checks.filter((check) => check.answer !== 'no');
  if (possible.some(({ kind }) => kind === 'doubt')) return void tally('regression: no model');
  if (real.refused)
    return possible.length > 0
      ? void tally('regression: agrees on the abort')
      : `the regression misses ${real.refused}`;

  // Uniqueness and reads after a delete are over-approximated for the orders that Neo4j might have chosen.
  const isUniqueness = ({ literalKeys }) => literalKeys !== undefined;
  const certain = possible.find(
    (check) => check.answer === 'yes' && !isUniqueness(check) && check.rule !== 'deleted-entity',
  );
  if (certain) return `the regression insists on ${certain.rule}`;
  const fits = await answer(census(real.graph));
  if (fits === 'no')
    return `the regression rules out the graph that Neo4j made:\n${printWorld({ graph: real.graph, bindings: new Map() })}`;
  for (const rule of problem.stage.wanted) {
    const obligation = problem.obligations.find(({ broken }) => broken === rule);
    const breaks = obligation ? await answer(obligation.fails) : 'no';
    if (breaks === (real.broken.includes(rule.name) ? 'no' : 'yes'))
      return `the regression says ${breaks} to breaking ${rule.name}`;
  }
  return void tally(fits === 'yes' ? 'regression: exact' : 'regression: one of its choices');
}

/** Neo4j, the interpreter and the regression must agree on what a migration does to a graph. */
async function checkAgreement(seed, { database, solver, tally }) {
  const { stage, makeGraph, describe } = await prepare(seed, { all: NAMES_ALL });
  const problem = problemOf(stage);
  if (problem.translation.checks.some(({ rule }) => [LAZY_ROWS, ...Object.values(UNSTABLE_SCANS)].includes(rule)))
    return (tally('skipped: Neo4j may match what it has just written'), []);
  await database.reset(stage.schema);
  const disagreements = [];
  for (const world of Array.from({ length: GRAPHS_ON_NEO4J }, makeGraph).filter(Boolean)) {
    await database.load(world);
    const real = await database.migrate(stage).catch((error) => ({ error }));
    if (real.error) {
      // Proofs assume that there is no type error. Any other error is the generator's.
      const isAssumedAway = /TypeError|ArithmeticError|Type mismatch/.test(`${real.error.code} ${real.error.message}`);
      const isInternal = real.error.code?.startsWith('Neo.DatabaseError');
      if (!isAssumedAway && !isInternal) disagreements.push(describe(`Neo4j says ${real.error.message}`, world));
      tally(isInternal ? 'internal errors of Neo4j' : 'type errors');
      continue;
    }
    if (real.refused?.[0] === 'expression-error' && !matchingRun(stage, world, real)?.world) {
      // The interpreter gives up where a stored value has a surprising type. failing-expressions.js has no such values.
      tally('type errors');
      continue;
    }
    if (!real.refused) real.graph = await database.read();
    if (mayMisreadNumber(stage, world) && !matchingRun(stage, world, real)?.world) {
      tally('known fault of Neo4j');
      continue;
    }
    tally('runs');
    if (real.refused || fingerprint(real.graph) !== fingerprint(world.graph)) tally('runs that wrote or were refused');
    const run = matchingRun(stage, world, real);
    const misjudged =
      run?.world &&
      !real.refused &&
      stage.wanted.find(
        ({ name, body }) => ifConclusive(() => ruleHolds(body, run.world)) === real.broken.includes(name),
      );
    if (run === 'inconclusive') tally('interpreter: inconclusive');
    const refused = real.refused ?? run?.failures?.[0]?.rule;
    const regression = await compareRegression(problem, world, { ...real, refused }, solver, tally).catch((error) => {
      if (!(error instanceof TooLarge)) throw error;
      tally('regression: too large');
    });
    const problems = [
      // Neo4j may fetch a deleted property for a row that a later MATCH drops. Only the regression allows for that.
      !run &&
        real.refused?.[0] !== 'deleted-entity' &&
        `no run of the interpreter gives ${real.refused ?? printWorld({ graph: real.graph, bindings: new Map() })}`,
      misjudged && `the interpreter misjudges ${misjudged.name}`,
      regression,
    ];
    disagreements.push(...problems.filter(Boolean).map((each) => describe(each, world)));
  }
  return disagreements;
}

/** Whether the query of each conditional finding returns no rows. */
function meetsAssumptions(world, result) {
  return findingsOf(result).every(
    ({ query }) => runQuery(parseStatement(fileSnippet('query', query)), world).length === 0,
  );
}

/** No small graph may fail a migration that is proved, if it meets the assumptions. With a database, counterexamples must fail on Neo4j. */
async function checkVerdict(seed, { database, solver, tally }) {
  const { project, stage, transaction, makeGraph, describe } = await prepare(seed);
  const result = await verifyProject(project, {
    solver,
    transaction,
    timeoutSeconds: 2,
    fixes: false,
    stats: true,
  }).catch((error) => {
    if (!(error instanceof InputError) || !error.message.includes('contradict')) throw error;
  });
  tally(`verdict: ${result?.verdict ?? 'contradictory rules'}`);
  if (!result) {
    const world = makeGraph();
    return world ? [describe('the rules are called contradictory', world)] : [];
  }
  for (const { name, settled } of result.stats.strategies) if (settled > 0) tally(`settled by ${name}`);
  const disagreements = [];
  for (const finding of database
    ? findingsOf(result).filter(({ counterexample }) => counterexample && !counterexample.order)
    : []) {
    const outcome = await replay(database, stage, finding);
    tally('counterexamples replayed');
    if (outcome !== 'confirmed')
      disagreements.push(describe(`${finding.rule} on ${finding.counterexample.cypher} gave ${outcome}`));
  }
  const trial = new Trial(stage, [], () => [], { kind: 'any' });
  const isProved = result.verdict === 'safe' || result.verdict === 'conditional';
  for (let tries = 0; isProved && tries < GRAPHS_AGAINST_PROOF; tries++) {
    const world = [makeGraph()].find((each) => each && meetsAssumptions(each, result));
    const witness = world && trial.confirm(world, SCHEDULES.slice(0, 7));
    if (world) tally('graphs tried against a proof');
    if (witness) return [describe(`it is called ${result.verdict}, but fails on ${witness.rule}`, world)];
  }
  return disagreements;
}

/** The same from the other side, and far cheaper: what fails on some small graph must have no proof. */
async function checkProofs(seed, { solver, tally }) {
  const { stage, makeGraph, describe } = await prepare(seed);
  const trial = new Trial(stage, [], () => [], { kind: 'any' });
  const witnesses = new Map();
  for (const world of Array.from({ length: GRAPHS_FOR_FAILURES }, makeGraph).filter(Boolean)) {
    const witness = trial.confirm(world, [SCHEDULES[1], SCHEDULES[5]]);
    if (witness) witnesses.set(witness.rule, witness);
  }
  if (witnesses.size === 0) return [];
  const { obligations, whole } = problemOf(stage);
  // Only a patient proof tries every kind of induction.
  const effort = seed >= FIRST_HIERARCHY ? 'patient' : 'quick';
  const isProved = async (obligation) =>
    (await proveBySolver({ window: whole, obligation, passed: [], reach: 'all' }, effort, solver, new Budget(10)))
      .proved;
  const disagreements = [];
  for (const [rule, { before }] of witnesses) {
    tally('failures tried against the prover');
    let isMissed = true;
    for (const obligation of [
      ...obligations.filter((each) => each.rule === rule),
      ...obligations.filter(({ kind, fails }) => kind === 'doubt' || fails === TRUE),
    ]) {
      isMissed &&= await isProved(obligation);
    }
    if (isMissed) disagreements.push(describe(`${rule} is proved, but fails`, before));
  }
  return disagreements;
}

/** Runs a check on `count` seeds from `first`. With `untilFound`, it stops at the first disagreement. */
async function runSeeds(check, { first = 1, count, untilFound, report, ...tools }) {
  const [counts, disagreements] = [{}, []];
  const tally = (name) => void (counts[name] = (counts[name] ?? 0) + 1);
  for (let seed = first; seed < first + count && !(untilFound && disagreements.length > 0); seed++) {
    const found = await check(seed, { ...tools, tally }).catch((error) => [`seed ${seed}: ${error.stack}`]);
    tally('migrations');
    disagreements.push(...found);
    report?.(found, counts);
  }
  return { counts, disagreements };
}

module.exports = {
  prepare,
  printWorld,
  matchingRun,
  mayMisreadNumber,
  checkAgreement,
  checkProofs,
  checkVerdict,
  runSeeds,
};
