// Cypher's equality, comparisons, grouping and sorting agree with each other.
const fc = require('fast-check');
const { atMost, equals, groupingKey, lessThan, sortOrder } = require('../../../dist/src/language/values/compare');
const { sampleOf } = require('../../../dist/src/language/values/structured');
const { STRUCTURED_TYPES } = require('../../../dist/src/language/values/value');
const { holds, nested } = require('../arbitraries');

// Few, so that equal ones meet. The large numbers differ by less than a float can tell.
const NUMBERS = [0n, 0, -0, 1n, 1, 1.5, NaN, Infinity, 2n ** 53n + 1n, 2 ** 53];
const STRINGS = ['', 'a', 'B', '1', '\uffff', '\u{10000}'];
const STRUCTURED = STRUCTURED_TYPES.flatMap((type) => [sampleOf(type, 0), sampleOf(type, 1)]);
const scalar = fc.oneof(
  ...[NUMBERS, STRINGS, STRUCTURED, [null, true, false]].map((values) => fc.constantFrom(...values)),
);
const value = nested(scalar, fc.constantFrom('a', 'b'));

const RUNS = 3000;

test('equality is symmetric, and equal values fall into one group and sort together', () => {
  const law = (a, b) => {
    if (equals(a, b) !== equals(b, a)) return false;
    return equals(a, b) !== true || (groupingKey(a) === groupingKey(b) && sortOrder(a, b) === 0);
  };
  holds([value, value], law, RUNS);
});

test('a smaller value is not equal or greater, and sorts first', () => {
  const law = (a, b) => {
    if (lessThan(a, b) !== true) return true;
    return equals(a, b) === false && atMost(a, b) === true && atMost(b, a) === false && sortOrder(a, b) < 0;
  };
  holds([value, value], law, RUNS);
});

test('of two scalars, one is at most the other exactly if it is smaller or equal', () => {
  const law = (a, b) => (atMost(a, b) === true) === (lessThan(a, b) === true || equals(a, b) === true);
  holds([scalar, scalar], law, RUNS);
});

test('sorting is by a total order', () => {
  const law = (a, b, c) => {
    const isAntisymmetric = Math.sign(sortOrder(a, b)) + Math.sign(sortOrder(b, a)) === 0;
    const isTransitive = sortOrder(a, b) > 0 || sortOrder(b, c) > 0 || sortOrder(a, c) <= 0;
    return isAntisymmetric && isTransitive;
  };
  holds([value, value, value], law, RUNS);
});

test('strings are ordered by code point, and integers exactly', () => {
  expect(lessThan('\uffff', '\u{10000}')).toBe(true);
  expect(lessThan(2 ** 53, 2n ** 53n + 1n)).toBe(true);
});
