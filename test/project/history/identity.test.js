const fc = require('fast-check');
const { essenceOf } = require('../../../dist/src/project/history/identity');

const token = fc.constantFrom('MATCH', '(n)', 'n.a', '=', "'a  b'", '"// c"', '`d e`', '1');
const gap = fc.constantFrom(' ', '\n', '\t ', ' /* x */ ', " // it's y\n");

test('the essence of a text is its tokens, whatever stands between them', () => {
  const law = fc.property(fc.array(fc.tuple(token, gap)), (pairs) => {
    expect(essenceOf(pairs.flat().join(''))).toBe(pairs.map(([text]) => text).join(''));
  });
  fc.assert(law, { seed: 1 });
});
