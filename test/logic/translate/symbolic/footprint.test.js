const { structuralReads, symbolsRead } = require('../../../../dist/src/logic/translate/symbolic/footprint');
const { queryOf } = require('../support');

test.each([
  ['MATCH (a:A {k: 1})-->() RETURN a', ['edge:', 'label:A', 'node:k']],
  ['MATCH (a) RETURN labels(a)', ['alive', 'label:']],
  ['MATCH (a:A) CREATE (a)-[:R]->(:B {j: a.k}) SET a:C', ['label:A', 'node:k', 'relationship:k']],
  ['RETURN my.function()', ['alive', 'edge:', 'label:', 'node:', 'relationship:']],
])('%s reads %j', (text, symbols) => expect([...symbolsRead(queryOf(text))].sort()).toEqual(symbols));

test('only a directed hop is anchored at its node', () => {
  expect(structuralReads(queryOf('MATCH (a)<-[:R]-() RETURN a'))).toEqual([
    { symbol: 'edge:R', anchor: 'a', side: 'in' },
  ]);
  expect(structuralReads(queryOf('MATCH (a)-[:R]-() RETURN a'))).toContainEqual({ symbol: 'edge:R' });
});
