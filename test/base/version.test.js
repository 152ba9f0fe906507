// Migrations run in the order of their versions.
const fc = require('fast-check');
const { compareVersions } = require('../../dist/src/base/version');
const { holds } = require('../language/arbitraries');

const version = fc.string({ unit: fc.constantFrom('0', '1', '2', '.', '_'), maxLength: 5 });

test('versions are in a total order', () => {
  const law = (a, b, c) => {
    const isAntisymmetric = compareVersions(a, b) + compareVersions(b, a) === 0;
    const isTransitive = compareVersions(a, b) > 0 || compareVersions(b, c) > 0 || compareVersions(a, c) <= 0;
    return isAntisymmetric && isTransitive;
  };
  holds([version, version, version], law, 2000);
});

test('the first part that differs decides, as a number of any size', () => {
  const number = fc.bigInt({ min: 0n, max: 10n ** 30n });
  holds([number, version, version], (part, a, b) => compareVersions(`1.${part}.${a}`, `1.${part + 1n}.${b}`) < 0);
});

test('zeros before and after change nothing', () => {
  expect(compareVersions('1', '01.0_0')).toBe(0);
});
