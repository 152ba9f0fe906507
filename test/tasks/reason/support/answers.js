// `query` against the interpreter. No random completion may lack a certain row, and if the answer is complete, every
// other row must have a completion that lacks it.
const { loadProject, query } = require('../../../../dist/src');
const { parseStatement } = require('../../../../dist/src/language/cypher/parse');
const { findBreach } = require('../../../../dist/src/interpreter/store/constraints');
const { runQuery } = require('../../../../dist/src/interpreter/run');
const { ruleHolds } = require('../../../../dist/src/interpreter/rules');
const { loadGraph } = require('../../../../dist/src/interpreter/graph-file');
const { Random } = require('../../../../dist/src/base/random');
const { fileSnippet } = require('../../../../dist/src/base/source');
const { toJson } = require('../../../../dist/src/tasks/findings/counterexample');
const { inFolder } = require('../../../support/project');

const [LABELS, TYPES, VALUES] = [
  ['A', 'B', 'C'],
  ['R', 'S'],
  [0n, 1n, 2n, 3n, 4n, 1.5, 2.5, 'x'],
];
const [COMPLETIONS, MOST_ASKED] = [600, 3];

const comparison = (random) => random.pick(['<', '<=', '<=', '>=', '>', '=', '<>']);
const test = (random, node) =>
  random.pick([
    `${node}.v ${comparison(random)} ${random.pick([1, 2, 3])}`,
    `${node}.v ${comparison(random)} 2`,
    `${node}.v IN [1, 2]`,
    `${node}.v IS :: INTEGER NOT NULL`,
    `${node}.v IS NOT NULL`,
  ]);
const hop = (random) => random.pick(['-[:R]->', '-[:R]->', '<-[:R]-', '-[:S]->']);

function rule(random) {
  const [[a, b, c], role] = [random.shuffled(LABELS), random.pick(['R', 'R', 'inv(R)', 'S'])];
  const horn = [
    { dl: `${a} sub ${b}` },
    { dl: `${a} sub exists ${role}.${random.pick([a, b])}` },
    { dl: `${a} sub exists ${role}.(${b} and forall ${random.pick(['R', 'inv(R)'])}.${c})` },
    { dl: `${a} sub forall ${role}.${b}` },
    { dl: `exists ${role}.${a} and ${b} sub ${c}` },
    { dl: `role ${role} sub S` },
    { every: `(x:${a})`, must: test(random, 'x') },
    { every: '(x)', must: test(random, 'x') },
    { every: `(x:${a})`, must: `EXISTS { (x)${hop(random)}(y) WHERE ${test(random, 'y')} }` },
    { every: '(x)', where: test(random, 'x'), must: random.pick([`x:${a}`, `EXISTS { (x)${hop(random)}(:${b}) }`]) },
    { every: `(x)${hop(random)}(y)`, must: `x.v ${comparison(random)} y.v${random.pick(['', ' + 1'])}` },
  ];
  const others = [
    { disjoint: [a, b] },
    { dl: `${a} sub ${b} or ${c}` },
    { every: `(x:${a})`, must: `COUNT { (x)${hop(random)}() } ${random.pick(['= 1', '<= 1', '>= 2'])}` },
    { acyclic: 'R' },
  ];
  return random.pick(random.chance(0.8) ? horn : others);
}

function branch(random, columns) {
  const label = () => random.pick(['', '', ...LABELS.map((name) => `:${name}`)]);
  const compared = `x.v ${comparison(random)} y.v`;
  const [pattern, where] = random.pick([
    [`(x${label()})`, random.pick(['true', test(random, 'x'), 'x.v IS NULL'])],
    [`(x)${hop(random)}(y${label()})`, random.pick(['true', 'true', test(random, 'y'), compared, 'x <> y'])],
    [`(x)${hop(random)}(y)${hop(random)}(z${label()})`, 'true'],
    [`(x)-[:R*]->(y${label()})`, 'true'],
    [`(x), (y${label()})`, random.pick([compared, test(random, 'y')])],
  ]);
  return `MATCH ${pattern} WHERE ${where} RETURN ${columns}`;
}

/** Blind queries seldom ask for what the rules add. */
const hint = (random, { must }) =>
  must && !/COUNT|y\.v \+| y\.v$/.test(must) && random.chance(0.6) ? must : undefined;

function generate(random) {
  const node = (id) =>
    `(n${id}${LABELS.filter(() => random.chance(0.5))
      .map((name) => `:${name}`)
      .join('')} {id: ${id}${random.chance(0.35) ? `, v: ${random.pick([1, 2, 3])}` : ''}})`;
  const hops = Array.from(
    { length: random.below(3) },
    () => `(n${random.below(2)})${hop(random)}(n${random.below(2)})`,
  );
  const columns = random.pick(['x.id', 'x.id', 'x.id, x.v', 'true AS yes']);
  const rules = Array.from({ length: 2 + random.below(3) }, (_, index) => [`rule${index}`, rule(random)]);
  return {
    'schema.cypher': random.chance(0.2) ? 'CREATE CONSTRAINT v FOR (x:A) REQUIRE x.v IS UNIQUE' : '',
    'invariants.yaml': JSON.stringify({ invariants: Object.fromEntries(rules) }),
    'graph.cypher': `CREATE ${[node(0), node(1), ...hops].join(', ')}`,
    'q.cypher': Array.from({ length: random.pick([1, 1, 2]) }, () => {
      const wanted = hint(random, random.pick(rules)[1]);
      return wanted ? `MATCH (x) WHERE ${wanted} RETURN ${columns}` : branch(random, columns);
    }).join(' UNION '),
  };
}

function filledAtRandom(stored, random) {
  const world = stored.clone();
  const { graph } = world;
  const [labelled, joined, valued] = [
    [0, 0.3, 0.7, 1],
    [0, 0.1, 0.3, 0.6],
    [0, 0.8, 1],
  ].map((some) => random.pick(some));
  for (let more = random.below(3); more > 0; more--) graph.addNode();
  for (const node of graph.nodes) {
    for (const label of LABELS) if (random.chance(labelled)) node.labels.add(label);
    if (!node.properties.has('v') && random.chance(valued)) node.properties.set('v', random.pick(VALUES));
    for (const other of graph.nodes)
      for (const type of TYPES) if (random.chance(joined)) graph.addRelationship(type, node, other);
  }
  return world;
}

async function disagreementOn(files, cwd, random, { solver, tally }) {
  const ask = (whyNot) => query('q.cypher', { cwd, solver, graph: 'graph.cypher', whyNot });
  const { verdict, rows, columns } = await ask();
  const [{ invariants, schema }, stored] = [
    await loadProject('.', { cwd, mayBeEmpty: true }),
    loadGraph('graph.cypher', cwd),
  ];
  const statement = parseStatement(fileSnippet('', files['q.cypher']));
  const rowsOn = (world) =>
    runQuery(statement, world).map((row) => JSON.stringify(columns.map((name) => toJson(row.get(name)))));
  // The interpreter lists every path, of which a dense graph has too many.
  const isSparse = ({ graph }) => !/\*|acyclic/.test(JSON.stringify(files)) || graph.relationships.size < 9;
  const answers = Array.from({ length: COMPLETIONS }, () => filledAtRandom(stored, random))
    .filter((world) => isSparse(world) && invariants.every(({ body }) => ruleHolds(body, world)))
    .filter(({ graph }) => !schema.constraints.some((each) => findBreach(each, graph)))
    .map(rowsOn);
  const certain = rows.map((row) => JSON.stringify(row));
  tally(verdict);
  if (verdict === 'inconsistent') return answers.length > 0 ? 'there is a completion' : undefined;
  if (answers.length > 0 && certain.some((row) => !rowsOn(stored.clone()).includes(row))) tally('have a derived row');
  const lost = certain.find((row) => answers.some((some) => !some.includes(row)));
  if (lost || verdict === 'partial') return lost && `a completion lacks ${lost}`;
  const times = (row) => answers.filter((some) => some.includes(row)).length;
  const others = [...new Set([JSON.stringify(columns.map(() => 9)), ...answers.flat()])].filter(
    (row) => !certain.includes(row),
  );
  for (const row of others.sort((a, b) => times(b) - times(a)).slice(0, MOST_ASKED)) {
    if ((await ask(row.slice(1, -1))).whyNot.verdict !== 'refuted') return `no completion is shown that lacks ${row}`;
    tally('rows refuted');
  }
  return undefined;
}

async function checkAnswers(seed, tools) {
  const random = new Random(seed);
  const files = generate(random);
  const problem = await inFolder(files, (cwd) => disagreementOn(files, cwd, random, tools));
  return problem ? [`seed ${seed}: ${problem}\n${Object.values(files).join('\n')}`] : [];
}

module.exports = { checkAnswers };
