const { Graph } = require('../../../../dist/src/interpreter/store/graph');

/** Every graph of one or two nodes, with two names. The first name is always the first node. */
function* allWorlds(size, { labels, types, names }) {
  const bitCount = size * labels.length + size * size * types.length + size - 1;
  for (let bits = 0; bits < 2 ** bitCount; bits++) {
    let rest = bits;
    const next = () => [rest & 1, (rest >>= 1)][0] === 1;
    const graph = new Graph();
    const nodes = Array.from({ length: size }, () => graph.addNode(labels.filter(next)));
    for (const from of nodes)
      for (const to of nodes) for (const type of types.filter(next)) graph.addRelationship(type, from, to);
    const places = [nodes[0], nodes[Number(next())]];
    yield { graph, bindings: new Map(names.map((name, index) => [name, places[index]])) };
  }
}

module.exports = { allWorlds };
