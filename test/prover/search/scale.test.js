const fc = require('fast-check');
const { compare, label, literal } = require('../../../dist/src/logic/terms/atoms');
const { count } = require('../../../dist/src/logic/terms/rewrite');
const { freshVariable } = require('../../../dist/src/logic/terms/term');
const { integersIn } = require('../../../dist/src/prover/search/count-bounds');
const { scaledDown } = require('../../../dist/src/prover/search/scale');

function atMost(bound) {
  const node = freshVariable('node');
  return compare('<=', count([node], label('A', node, 0)), literal(BigInt(bound)));
}

test('small bounds, and those too large to run, are not scaled', () => {
  expect(scaledDown([atMost(5)])).toBeUndefined();
  expect(scaledDown([atMost(100), atMost(1_000_000)])).toBeUndefined();
});

test('lowered bounds keep their order, and are neighbours only if they were', () => {
  const gapsIn = (bounds) => bounds.slice(1).map((bound, index) => Math.min(bound - bounds[index], 2));
  const someBounds = fc.uniqueArray(fc.integer({ min: 100, max: 112 }), { minLength: 2, maxLength: 5 });
  const law = fc.property(someBounds, (unsorted) => {
    const bounds = unsorted.toSorted((a, b) => a - b);
    const lowered = integersIn(scaledDown(bounds.map(atMost)).formulas);
    expect(gapsIn(lowered)).toEqual(gapsIn(bounds));
    expect(lowered.at(-1)).toBeLessThanOrEqual(2 * bounds.length);
  });
  fc.assert(law, { seed: 1 });
});
