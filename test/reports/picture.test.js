const fc = require('fast-check');
const { picturesOf } = require('../../dist/src/reports/picture');

const node = (id, properties = {}) => ({ id, labels: [], properties, pattern: JSON.stringify([id, properties]) });
const link = (type) => ({ type, start: 'a', end: 'b', properties: {}, pattern: `(a)-[:${type}]->(b)` });
const changesIn = (items) => items.map(({ change }) => change);

test('a node is the same, changed, removed or added', () => {
  const { before, after } = picturesOf({
    nodes: [node('a'), node('b', { x: 1, y: 1 }), node('c')],
    relationships: [],
    after: { nodes: [node('a'), node('b', { x: 1, y: 2 }), node('d')], relationships: [] },
    offenders: [],
  });
  expect(changesIn(before.nodes)).toEqual(['same', 'changed', 'removed']);
  expect(changesIn(after.nodes)).toEqual(['same', 'changed', 'added']);
  expect(after.nodes[1].lines.map(({ isChanged }) => isChanged)).toEqual([false, true]);
});

test('a deleted node is still drawn while a relationship ends at it', () => {
  const relationships = [link('R')];
  const { after } = picturesOf({
    nodes: [node('a'), node('b')],
    relationships,
    after: { nodes: [node('a')], relationships },
    offenders: ['b'],
  });
  expect(after.nodes[1]).toMatchObject({ id: 'b', change: 'removed', isOffender: true });
  expect(after.relationships).toHaveLength(1);
});

test('of parallel relationships, as many stay as the side with fewer has', () => {
  const nodes = [node('a'), node('b')];
  const graphWith = (count) => ({ nodes, relationships: Array.from({ length: count }, () => link('R')) });
  const kept = ({ relationships }) => changesIn(relationships).filter((change) => change === 'same').length;
  const law = fc.property(fc.nat(4), fc.nat(4), (old, current) => {
    const { before, after } = picturesOf({ ...graphWith(old), after: graphWith(current), offenders: [] });
    expect([kept(before), kept(after)]).toEqual([Math.min(old, current), Math.min(old, current)]);
  });
  fc.assert(law, { seed: 1 });
});
