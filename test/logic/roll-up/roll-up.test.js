const { asConcept } = require('../../../dist/src/logic/roll-up/roll-up');
const { compare, edge, label, literal } = require('../../../dist/src/logic/terms/atoms');
const { and } = require('../../../dist/src/logic/terms/boolean');
const { count, exists } = require('../../../dist/src/logic/terms/rewrite');
const { freshVariable } = require('../../../dist/src/logic/terms/term');

const [x, y, z] = ['x', 'y', 'z'].map((name) => freshVariable('node', name));
const R = { kind: 'type', name: 'R' };
const A = { kind: 'named', name: 'A' };

function joins(from, to) {
  const relationship = freshVariable('relationship');
  return exists([relationship], edge('R', from, to, relationship, 0));
}

test('a relationship becomes a role, in its direction', () => {
  const some = (joined) => asConcept(exists([y], and(joined, label('A', y, 0))), x);
  expect(some(joins(x, y))).toEqual({ kind: 'exists', role: R, concept: A });
  expect(some(joins(y, x))).toEqual({ kind: 'exists', role: { kind: 'inverse', role: R }, concept: A });
});

test.each([
  ['<', 'atMost 2', 'atLeast 4'],
  ['<=', 'atMost 3', 'atLeast 3'],
  ['!<', 'atLeast 3', 'atMost 3'],
  ['!<=', 'atLeast 4', 'atMost 2'],
])('a count %s 3 is %s, and the other way round %s', (operator, countFirst, countLast) => {
  const neighbours = count([y], joins(x, y));
  const restriction = (a, b) => {
    const { kind, bound } = asConcept(compare(operator, a, b), x);
    return `${kind} ${bound}`;
  };
  expect(restriction(neighbours, literal(3n))).toBe(countFirst);
  expect(restriction(literal(3n), neighbours)).toBe(countLast);
});

test('four nodes that are all joined to each other are no concept', () => {
  const w = freshVariable('node');
  const clique = and(joins(x, y), joins(x, z), joins(x, w), joins(y, z), joins(y, w), joins(z, w));
  expect(asConcept(exists([y, z, w], clique), x)).toBeUndefined();
});
