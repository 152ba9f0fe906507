const fc = require('fast-check');
const { evaluatorFor } = require('../../../../dist/src/logic/translate/reads/expression');
const { ONE_ROW } = require('../../../../dist/src/logic/translate/symbolic/rows');
const { constantValue } = require('../../../../dist/src/logic/translate/symbolic/symbolic');
const { expressionOf } = require('../support');

function constantOf(text) {
  const reader = { time: 0, parameters: new Map(), outer: [], clocks: new Map() };
  return constantValue(evaluatorFor(reader, ONE_ROW).value(expressionOf(text)));
}

// Kleene's logic: with false < null < true, AND is the least and OR the greatest.
const TRUTHS = [false, null, true];
const least = (values) => TRUTHS.find((each) => values.includes(each) || each === true);
const greatest = (values) => TRUTHS.findLast((each) => values.includes(each) || each === false);
const opposite = (value) => (value === null ? null : !value);
const strictly = (test) => (values) => (values.includes(null) ? null : test(...values));

const FORMS = [
  { write: (a, b) => `(${a} AND ${b})`, mean: least },
  { write: (a, b) => `(${a} OR ${b})`, mean: greatest },
  { write: (a, b) => `(${a} XOR ${b})`, mean: strictly((a, b) => a !== b) },
  { write: (a, b) => `(${a} = ${b})`, mean: strictly((a, b) => a === b) },
  { write: (a) => `(NOT ${a})`, mean: ([a]) => opposite(a) },
  { write: (a) => `(${a} IS NULL)`, mean: ([a]) => a === null },
  { write: (a, b) => `coalesce(${a}, ${b})`, mean: ([a, b]) => a ?? b },
  { write: (a, b) => `CASE WHEN ${a} THEN ${b} END`, mean: ([a, b]) => (a ? b : null) },
  { write: (a, b) => `(true IN [${a}, ${b}])`, mean: greatest },
  { write: (a, b) => `all(x IN [${a}, ${b}] WHERE x)`, mean: least },
  { write: (a, b) => `any(x IN [${a}, ${b}] WHERE x)`, mean: greatest },
  { write: (a, b) => `none(x IN [${a}, ${b}] WHERE x)`, mean: (values) => opposite(greatest(values)) },
];

function predicates(depth) {
  const literals = fc.constantFrom(...TRUTHS).map((value) => ({ text: String(value), value }));
  if (depth === 0) return literals;
  const operands = predicates(depth - 1);
  const compounds = fc.tuple(fc.constantFrom(...FORMS), operands, operands).map(([{ write, mean }, a, b]) => ({
    text: write(a.text, b.text),
    value: mean([a.value, b.value]),
  }));
  return fc.oneof(literals, compounds, compounds);
}

test('a predicate on literals has its value in three-valued logic', () => {
  const agrees = ({ text, value }) => expect(constantOf(text)).toBe(value);
  fc.assert(fc.property(predicates(3), agrees), { seed: 1, numRuns: 200 });
});

test.each([
  ['[1, 2, 3][-1]', 3n],
  ['[1, 2, 3][5]', null],
  ['[1, 2, 3][1..]', [2n, 3n]],
  ['[x IN [1, 2] | x + 1]', [2n, 3n]],
  ['{a: 1}.b', null],
  ['2 >= 1', true],
  ['1 > 1', false],
])('%s is worked out', (text, value) => expect(constantOf(text)).toEqual(value));

test.each(['rand()', 'my.function(1)', 'reduce(s = 0, x IN [1] | s + x)', 'EXISTS { MATCH (a:A) }'])(
  '%s is left open',
  (text) => expect(constantOf(text)).toBeUndefined(),
);
