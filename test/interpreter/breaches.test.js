const { breachesIn } = require('../../dist/src/interpreter/breaches');
const { loadGraph } = require('../../dist/src/interpreter/graph-file');
const { inFolder } = require('../support/project');

test('a key is broken once by each repeated value, and once by each node that lacks it', async () => {
  const files = { 'graph.cypher': 'CREATE (:A {id: 1}), (:A {id: 1}), (:A {id: 1}), (:A {id: 2}), (:A), (:B {id: 2})' };
  const graph = await inFolder(files, (folder) => loadGraph('graph.cypher', folder));
  const key = { entity: 'node', label: 'A', keys: ['id'], requirement: 'key' };
  const { count, offenders } = breachesIn({ graph, bindings: new Map() }, key);
  expect(count).toBe(2);
  expect(offenders.map((nodes) => nodes.map(({ pattern }) => pattern))).toEqual([
    ['(:A {id: 1})', '(:A {id: 1})'],
    ['(:A)'],
  ]);
});
