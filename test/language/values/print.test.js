// What graphmig writes into a query means what it was given, whatever the text.
const fc = require('fast-check');
const { fileSnippet } = require('../../../dist/src/base/source');
const { parseExpression } = require('../../../dist/src/language/cypher/parse');
const { constantOf } = require('../../../dist/src/language/cypher/walk');
const { printName, printValue } = require('../../../dist/src/language/values/print');
const { holds, nested, text } = require('../arbitraries');

const parse = (printed) => parseExpression(fileSnippet('', printed));

const integer = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const float = fc.double().filter((each) => each !== -Infinity);

test('a value parses back', () => {
  const value = nested(fc.oneof(text, integer, float, fc.boolean(), fc.constant(null)), text);
  holds([value], (given) => {
    expect(constantOf(parse(printValue(given)))).toEqual(given);
  });
});

test('minus infinity parses back as a negation', () => {
  const negated = { operator: '*', left: { value: -1n }, right: { value: Infinity } };
  expect(parse(printValue(-Infinity))).toMatchObject(negated);
});

test('a name parses back, as a key and as a label', () => {
  holds([text.filter((name) => name !== '')], (name) => {
    expect(parse(`n.${printName(name)}`)).toMatchObject({ kind: 'property', key: name });
    expect(parse(`n:${printName(name)}`)).toMatchObject({ labels: { kind: 'label', name } });
  });
});
