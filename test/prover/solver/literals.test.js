const fc = require('fast-check');
const { Literals } = require('../../../dist/src/prover/solver/literals');
const { parseModel } = require('../../../dist/src/prover/solver/s-expression');

const scalars = fc.oneof(
  fc.constant(null),
  fc.boolean(),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
  fc.integer().map((eighths) => eighths / 8),
  fc.string(),
);

test('each value that a problem names is read back from a model as itself', () => {
  const roundTrips = (values) => {
    const literals = new Literals(values);
    const model = parseModel(values.map((value, index) => `v${index} -> ${literals.encode(value)}`).join('\n'));
    expect(values.map((_, index) => literals.decode(model.get(`v${index}`)))).toEqual(values);
  };
  fc.assert(fc.property(fc.array(fc.oneof(scalars, fc.array(fc.string()))), roundTrips), { seed: 1 });
});

test('a string that the problem does not name keeps its place in the order', () => {
  const between = new Literals(['a', 'b']).decode(['text', ['/', '1.0', '2.0'], '0']);
  expect('a' < between && between < 'b').toBe(true);
});
