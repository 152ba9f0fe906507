// Statements whose expressions can fail although each stored value has the type that its use suggests.
const { verifyProject } = require('../../dist/src');
const { Random } = require('../../dist/src/base/random');
const { runMigration } = require('../../dist/src/interpreter/run');
const { Graph } = require('../../dist/src/interpreter/store/graph');
const { ifConclusive } = require('../../dist/src/language/values/conclusive');
const { stagesOf } = require('../../dist/src/project/history/stages');
const { replay } = require('../support/neo4j/replay');
const { findingsOf, projectOf } = require('../support/project');
const { printWorld } = require('./checks');

const GRAPHS = 4;

/** `k` is a number, `t` a text and `l` a list of texts. */
const STORED = { k: [-1n, 0n, 2n], t: ['', 'a', '1', 'a,', '1,2'], l: [[], ['1'], ['a', '']] };

/** A word in capitals between angle brackets stands for one of its own forms. Those that come first end a recursion. */
const FORMS = {
  NUMBER: ['1', 'n.k', 'coalesce(n.k, 0)', 'toInteger(<TEXT>)', 'size(<TEXT>)', '(<NUMBER> - 1)', 'size(<TEXTS>)'],
  TEXT: [
    "'b'",
    'n.t',
    "coalesce(n.t, 'b')",
    "(<TEXT> + 'c')",
    'toUpper(<TEXT>)',
    'left(<TEXT>, <NUMBER>)',
    'toString(<NUMBER>)',
    'head(<TEXTS>)',
    "CASE WHEN <TEST> THEN <TEXT> ELSE 'b' END",
  ],
  TEXTS: [
    'n.l',
    '[n.t]',
    "['b', <TEXT>]",
    "split(<TEXT>, ',')",
    '(<TEXTS> + <TEXTS>)',
    '(<TEXTS> + <TEXT>)',
    'tail(<TEXTS>)',
    'coalesce(<TEXTS>, [])',
    '[x IN <TEXTS> WHERE x IS NOT NULL]',
    '[x IN <TEXTS> | x + <TEXT>]',
    '[(n)-->(m) | m.t]',
    'reduce(all = [], x IN <TEXTS> | all + [x])',
  ],
  NUMBERS: ['[n.k]', '[2.5, 1]', 'range(0, <NUMBER>)', 'toIntegerList(<TEXTS>)', '[x IN <TEXTS> | size(x)]'],
  ODD: ['{a: 1}', 'n', "[1, 'b']", "[['b']]", 'properties(n)', '[size(<TEXT>), toUpper(<TEXT>)]'],
  VALUE: ['n.k', '<TEXT>', '<TEXTS>', '<TEXTS>', '<NUMBERS>', 'CASE WHEN <TEST> THEN <ODD> END'],
  TEST: ['n.k > 0', 'n.t IS NOT NULL', "<TEXT> <> ''", '(<TEST> AND <TEST>)', '(<TEST> OR <TEST>)'],
  WRITE: [
    'SET n.v = <VALUE>',
    'SET n += {v: <VALUE>}',
    'CREATE (:B {v: <VALUE>})',
    'WITH n, <VALUE> AS v SET n.v = v',
    'UNWIND <TEXTS> AS x SET n.v = [x]',
    'WITH collect(<TEXT>) AS v CREATE (:B {v: v})',
    'OPTIONAL MATCH (n)-->(o) SET n += properties(o)',
    'SET n:$(<TEXT>)',
    'CREATE (:$(<TEXTS>))',
    'CREATE (n)-[:$(<TEXT>)]->(:B)',
    'CREATE (b:B) SET b[<TEXT>] = <NUMBER>',
    'SET n.v = 1 RETURN <TEXT>',
  ],
};

function expand(text, random, depth = 0) {
  return text.replaceAll(/<([A-Z]+)>/g, (_, name) => {
    const forms = depth > 2 ? FORMS[name].slice(0, 2) : FORMS[name];
    return expand(random.pick(forms), random, depth + 1);
  });
}

function randomWorld(random) {
  const graph = new Graph();
  const properties = () =>
    new Map(Object.entries(STORED).flatMap(([key, all]) => (random.chance(0.7) ? [[key, random.pick(all)]] : [])));
  const node = graph.addNode(['A'], properties());
  if (random.chance(0.6)) graph.addRelationship('R', node, graph.addNode(['C'], properties()));
  return { graph, bindings: new Map() };
}

/** The interpreter fails where Neo4j does, what is proved never fails, and each counterexample does. */
async function checkFailingExpressions(seed, { database, solver, tally }) {
  const random = new Random(seed);
  const text = expand(`MATCH (n:A) ${random.chance(0.6) ? 'WHERE <TEST> ' : ''}<WRITE>;`, random);
  const project = await projectOf({ 'migrations/V1__m.cypher': text });
  const [stage] = stagesOf(project, {});
  const result = await verifyProject(project, { solver, timeoutSeconds: 2, fixes: false });
  tally(`verdict: ${result.verdict}`);
  const problems = [];
  await database.reset(stage.schema);
  for (const world of Array.from({ length: GRAPHS }, () => randomWorld(random))) {
    await database.load(world);
    const real = await database.migrate(stage).catch((error) => ({ error }));
    if (real.error?.code.endsWith('SyntaxError')) return (tally('not compiled'), []);
    const run = ifConclusive(() => runMigration(stage.timeline.operations, world));
    const fails = real.refused !== undefined;
    tally(fails ? 'runs that fail' : 'runs that pass');
    if (real.error) problems.push(`Neo4j says ${real.error.message} on ${printWorld(world)}`);
    if (fails && result.verdict === 'safe') problems.push(`it is called safe, but fails on ${printWorld(world)}`);
    if (run && fails !== run.failures.length > 0) problems.push(`the interpreter differs on ${printWorld(world)}`);
  }
  for (const finding of findingsOf(result).filter(({ counterexample }) => counterexample)) {
    const outcome = await replay(database, stage, finding).catch(({ message }) => message);
    if (outcome !== 'confirmed') problems.push(`${finding.counterexample.cypher} gave ${outcome}`);
  }
  return problems.map((problem) => `seed ${seed}: ${problem}\n${text}`);
}

module.exports = { checkFailingExpressions };
