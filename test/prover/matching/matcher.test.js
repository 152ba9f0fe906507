// The matcher, on both graphs that stand behind it, against trying every row.
const fc = require('fast-check');
const { Graph } = require('../../../dist/src/interpreter/store/graph');
const { edge, equal, label, literal, property, same } = require('../../../dist/src/logic/terms/atoms');
const { allOf, not } = require('../../../dist/src/logic/terms/boolean');
const { freshVariable, TRUE } = require('../../../dist/src/logic/terms/term');
const { Changeable } = require('../../../dist/src/tasks/plan/repair/changeable');
const { MomentEvaluator } = require('../../../dist/src/tasks/plan/repair/evaluate');
const { momentAfter, scopeAt } = require('../../../dist/src/tasks/plan/repair/moment');
const { StartIndex } = require('../../../dist/src/tasks/plan/repair/start-index');
const { Filling } = require('../../../dist/src/tasks/reason/query/filling');
const { Matches } = require('../../../dist/src/tasks/reason/query/matches');
const { patternsOf } = require('../../../dist/src/tasks/reason/query/patterns');

const x = freshVariable('node');
const y = freshVariable('node');
const r = freshVariable('relationship');
const VARIABLES = [x, y, r];

const has = (node, value) => equal(property('v', node, 0), literal(value));

/** Each says the same as a term and as a test of a row. */
const EDGES = [
  { term: edge('T', x, y, r, 0), holds: (a, b, own) => own.type === 'T' && own.start === a && own.end === b },
  { term: edge(undefined, y, x, r, 0), holds: (a, b, own) => own.start === b && own.end === a },
  { term: edge('T', x, x, r, 0), holds: (a, _, own) => own.type === 'T' && own.start === a && own.end === a },
];
const TESTS = [
  { term: label('A', x, 0), holds: (a) => a.labels.has('A') },
  { term: label('A', y, 0), holds: (_, b) => b.labels.has('A') },
  { term: same(x, y), holds: (a, b) => a === b },
  { term: not(same(x, y)), holds: (a, b) => a !== b },
  { term: has(y, 1n), holds: (_, b) => b.properties.get('v') === 1n },
  {
    term: equal(property('v', x, 0), property('v', y, 0)),
    holds: (a, b) => a.properties.get('v') === b.properties.get('v'),
  },
];

const graphs = fc
  .record({
    nodes: fc.array(fc.record({ labels: fc.subarray(['A']), v: fc.bigInt(0n, 1n) }), { minLength: 3, maxLength: 3 }),
    hops: fc.array(fc.record({ type: fc.constantFrom('T', 'U'), from: fc.nat(2), to: fc.nat(2) }), { minLength: 2 }),
  })
  .map(({ nodes, hops }) => {
    const graph = new Graph();
    const made = nodes.map(({ labels, v }) => graph.addNode(labels, new Map([['v', v]])));
    for (const { type, from, to } of hops) graph.addRelationship(type, made[from], made[to]);
    return graph;
  });

const keysOf = (rows) => [...new Set(rows.map((row) => row.map(({ id }) => id).join()))].sort();

function rowsAtStartOfPlan(graph, formula) {
  const index = new StartIndex(graph);
  const run = { index: 0, constants: new Map(), moments: [], made: new Map() };
  run.moments.push(momentAfter(undefined, run, []));
  const evaluator = new MomentEvaluator(index, new Changeable([], false, index));
  const rows = evaluator.rows({ variables: VARIABLES, formula }, scopeAt(run, run.moments[0]));
  return rows.filter((row) => !row.includes(null));
}

function matchesInFilling(graph, formula, variables) {
  const matches = new Matches(new Filling({ graph, bindings: new Map() }, true));
  const found = [];
  for (const pattern of patternsOf(formula, variables)) {
    matches.each(pattern, new Map(), (when, binding) => {
      found.push({ when, row: variables.map((each) => binding.get(each)) });
    });
  }
  return found;
}

test('it finds the rows that satisfy a conjunction, and no others', () => {
  const law = fc.property(graphs, fc.constantFrom(...EDGES), fc.shuffledSubarray(TESTS), (graph, hop, tests) => {
    const parts = [...tests.slice(0, 3), hop];
    const formula = allOf(parts.map(({ term }) => term));
    const nodes = [...graph.nodes];
    const all = nodes.flatMap((a) => nodes.flatMap((b) => [...graph.relationships].map((own) => [a, b, own])));
    const expected = keysOf(all.filter((row) => parts.every(({ holds }) => holds(...row))));
    expect(keysOf(rowsAtStartOfPlan(graph, formula))).toEqual(expected);
    expect(keysOf(matchesInFilling(graph, formula, VARIABLES).map(({ row }) => row))).toEqual(expected);
  });
  fc.assert(law, { seed: 1, numRuns: 150 });
});

test('a row that rests on a missing value comes with its condition', () => {
  const graph = new Graph();
  graph.addNode([], new Map([['v', 1n]]));
  graph.addNode([], new Map([['v', 2n]]));
  graph.addNode();
  const found = matchesInFilling(graph, has(x, 1n), [x]);
  expect(found.map(({ when, row }) => `${row[0].id} ${when === TRUE ? 'sure' : when.op.kind}`)).toEqual([
    '0 sure',
    '2 equal',
  ]);
});
