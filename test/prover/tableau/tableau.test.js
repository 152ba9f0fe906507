const { alive, compare, label, literal, property, same } = require('../../../dist/src/logic/terms/atoms');
const { and, implies, not, or } = require('../../../dist/src/logic/terms/boolean');
const { exists, forall } = require('../../../dist/src/logic/terms/rewrite');
const { freshVariable } = require('../../../dist/src/logic/terms/term');
const { decideByTableau } = require('../../../dist/src/prover/tableau/tableau');

const x = freshVariable('node');
const y = freshVariable('node');
const is = (name, node = x) => label(name, node, 0);
const k = property('k', x, 0);

/** `rules` are formulas by name. */
const theoryOf = (rules = {}) => ({
  always: Object.keys(rules),
  about: () => [],
  formulasOf: (name) => [rules[name]],
  keepsApart: () => undefined,
  names: [],
});

test('a refutation names the rules behind every guess, and no others', () => {
  const theory = theoryOf({
    fromB: forall([x], implies(is('B'), is('D'))),
    idle: forall([x], implies(is('A'), is('E'))),
    fromC: forall([x], implies(is('C'), is('D'))),
    split: forall([x], implies(is('A'), or(and(is('B'), is('F')), and(is('C'), is('G'))))),
  });
  expect(decideByTableau([exists([x], and(is('A'), not(is('D'))))], theory)).toEqual({
    status: 'refuted',
    used: ['fromB', 'fromC', 'split'],
    isForAllSizes: true,
  });
});

test('a refutation that rests on the limit on nodes is no proof', () => {
  const two = exists([x, y], and(is('A'), is('A', y), not(same(x, y))));
  expect(decideByTableau([two], theoryOf(), 1)).toMatchObject({ status: 'refuted', isForAllSizes: false });
  expect(decideByTableau([two], theoryOf(), 2).model.nodes).toHaveLength(2);
});

test('bounds clash only where no number fits', () => {
  const between = (operator) =>
    exists([x], and(alive(x, 0), compare('<=', literal(5n), k), compare(operator, k, literal(5n))));
  expect(decideByTableau([between('<')], theoryOf()).status).toBe('refuted');
  expect(decideByTableau([between('<=')], theoryOf()).model.nodes[0].properties.get('k')).toBe(5n);
});
