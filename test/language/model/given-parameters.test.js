const { parameterTexts } = require('../../../dist/src/language/model/given-parameters');

const textOf = (given, name) => {
  const parameters = new Map([['x', { options: [{ name }], nullable: false }]]);
  return parameterTexts([{ parameters }], { params: { x: given } }).get('x');
};

test.each([
  ['1.5', 'ANY', '1.5'],
  ['1.5', 'STRING', "'1.5'"],
  ['[1] // one', 'ANY', '([1] // one\n)'],
  ['rand()', 'ANY', "'rand()'"],
  ['1 RETURN 2', 'ANY', "'1 RETURN 2'"],
])('%s, given for %s, becomes one literal', (given, type, text) => {
  expect(textOf(given, type)).toBe(text);
});
