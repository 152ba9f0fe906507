const { keepsMeaning, variablesRead } = require('../../../../dist/src/logic/translate/writes/variable-use');
const { queryOf } = require('../support');

test.each([
  ['RETURN a, id(b), c = d', []],
  ['RETURN a.k', ['a']],
  ['WITH a AS b, c AS d RETURN b.k', ['a', 'b']],
  ['UNWIND tail(list) AS b DELETE b', []],
  ['UNWIND tail(list) AS b RETURN b.k', ['b', 'list']],
])('%s looks into %j', (text, names) => expect([...variablesRead(queryOf(text))].sort()).toEqual(names));

test.each([
  ['WITH a, b RETURN a', true],
  ['WITH * RETURN a', true],
  ['WITH b MATCH (a) RETURN a', false],
  ['WITH b AS a RETURN a', false],
  ['RETURN [a IN list | a.k]', false],
])('in %s, whether a keeps its meaning is %s', (text, keeps) => expect(keepsMeaning('a', queryOf(text))).toBe(keeps));
