const { translationOf } = require('./support');

const checksOf = (...texts) => translationOf(...texts).checks.map(({ kind, rule }) => `${kind}: ${rule}`);

test.each([
  ['MATCH (a:A) DELETE a', ['abort: delete-connected']],
  ['MATCH (a:A) DETACH DELETE a', []],
  ['MATCH (a:A) MERGE (:B {k: a.k})', ['abort: merge-null']],
  ['MERGE (:B {k: 1})', []],
  ['OPTIONAL MATCH (a:A) CREATE (a)-[:R]->(:B)', ['abort: null-endpoint']],
  ['MATCH (a:A) DETACH DELETE a CREATE (:B {k: a.k})', ['abort: deleted-entity']],
  ['MATCH (a:A) DETACH DELETE a CREATE (:B {k: id(a)})', []],
])('%s has the checks %j', (text, checks) => expect(checksOf(text)).toEqual(checks));

test('rows of a subquery are in doubt only if one can see what another writes', () => {
  expect(checksOf('MATCH (a:A) CALL (a) { MATCH (a)-[r:R]->() DELETE r }')).toEqual([]);
  expect(checksOf('MATCH (a:A) CALL (a) { MATCH (a)-[r:R]-() DELETE r }')).toEqual([
    "doubt: a CALL {} whose rows see each other's writes",
  ]);
});

test('a statement without a model leaves a doubt in place of its updates, and ends the translation', () => {
  const { updates, checks, isComplete } = translationOf(
    'CREATE (:A)',
    'CREATE (:B) MERGE (:C {k: rand()})',
    'CREATE (:D)',
  );
  expect(updates.map(({ site }) => site.labels)).toEqual([['A']]);
  expect(checks).toMatchObject([{ kind: 'doubt', rule: 'MERGE on a random value', operation: 1 }]);
  expect(isComplete).toBe(false);
});

test('an anonymous node is not the variable whose name is a space', () => {
  const { updates } = translationOf('MATCH (` `:A) CREATE (:B {k: 1})');
  expect(updates.map(({ site }) => site.labels)).toEqual([['B']]);
});
