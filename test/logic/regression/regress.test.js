const { Effects } = require('../../../dist/src/logic/regression/polarity');
const { Regression } = require('../../../dist/src/logic/regression/regress');
const { equal, label, literal, property } = require('../../../dist/src/logic/terms/atoms');
const { and, implies, ite, not, or } = require('../../../dist/src/logic/terms/boolean');
const { exists, forall } = require('../../../dist/src/logic/terms/rewrite');
const { FALSE, freshVariable, nextId, NOW } = require('../../../dist/src/logic/terms/term');

const n = freshVariable('node');
const x = freshVariable('node');
const has = (name, node, time = 0) => label(name, node, time);
const setting = (key, value) => ({ keys: [key], valueOf: (each) => (each === key ? value : undefined) });
const relabel = (name, present, when) => ({ kind: 'label', label: name, present, subject: n, when });
const regress = (formula, updates) => new Regression(updates).regress(formula, updates.length);

test('a label is what the updates made of it, in their order', () => {
  const add = relabel('A', true, has('B', n));
  const remove = relabel('A', false, has('C', n));
  expect(regress(has('A', x, NOW), [add, remove])).toBe(and(or(has('A', x), has('B', x)), not(has('C', x))));
  expect(regress(has('A', x, NOW), [remove, add])).toBe(or(and(has('A', x), not(has('C', x))), has('B', x)));
});

test('an update reads the state of its own time', () => {
  const copyAt = (time) => [relabel('B', true, has('C', n)), relabel('A', true, has('B', n, time))];
  expect(regress(has('A', x, NOW), copyAt(0))).toBe(or(has('A', x), has('B', x)));
  expect(regress(has('A', x, NOW), copyAt(1))).toBe(or(has('A', x), has('B', x), has('C', x)));
});

test('one regression tells apart the times at which it is asked', () => {
  const regression = new Regression([relabel('A', false, has('A', n))]);
  expect(regression.regress(has('A', x, NOW), 1)).toBe(FALSE);
  expect(regression.regress(has('A', x, NOW), 0)).toBe(has('A', x));
});

test('a property is the written value where the update applies', () => {
  const update = { kind: 'properties', subject: n, when: has('A', n), properties: setting('k', literal(1n)) };
  expect(regress(property('k', x, NOW), [update])).toBe(ite(has('A', x), literal(1n), property('k', x, 0)));
  expect(regress(property('m', x, NOW), [update])).toBe(property('m', x, 0));
});

test('a quantifier splits into the old nodes and the rows that create one', () => {
  const properties = setting('k', literal(1n));
  const site = { id: nextId(), time: 0, sort: 'node', parameters: [n], when: has('B', n), labels: ['A'], properties };
  const someA = (k, time) => exists([x], and(has('A', x, time), equal(property('k', x, time), literal(k))));
  expect(regress(someA(1n, NOW), [{ kind: 'create', site }])).toBe(or(someA(1n, 0), exists([x], has('B', x))));
  expect(regress(someA(2n, NOW), [{ kind: 'create', site }])).toBe(someA(2n, 0));
});

test.each([
  ['A', true, true],
  ['A', false, false],
  ['B', true, false],
  ['B', false, true],
  ['C', true, false],
])('whether "every A is a B" is at risk when the label %s becomes %s is %s', (name, present, isAtRisk) => {
  const rule = forall([x], implies(has('A', x, NOW), has('B', x, NOW)));
  expect(new Effects([relabel(name, present, has('D', n))]).mayFalsify(rule)).toBe(isAtRisk);
});
