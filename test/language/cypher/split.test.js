// No string, name or comment can end a statement or hide one.
const fc = require('fast-check');
const { fileSnippet } = require('../../../dist/src/base/source');
const { splitStatements, tokensOf } = require('../../../dist/src/language/cypher/split');
const { printName, printValue } = require('../../../dist/src/language/values/print');
const { holds, text } = require('../arbitraries');

const split = (file) => splitStatements(fileSnippet('V1.cypher', file));

const line = text.map((each) => each.replace(/[\n\r\u2028\u2029]/g, ''));
const comment = fc.oneof(
  line.map((each) => `//${each}\n`),
  line.map((each) => `\n#${each}\n`),
  line.map((each) => `\n-- x${each}\n`),
  text.filter((each) => !each.includes('*/')).map((each) => `/*${each}*/`),
);
const doubleQuoted = text.map((each) => `"${each.replace(/["\\]/g, '\\$&')}"`);
const operand = fc.oneof(text.map(printValue), text.map(printName), doubleQuoted);

const statement = fc.tuple(comment, comment, operand).map(([before, inside, returned]) => ({
  written: `${before}RETURN ${inside} ${returned};`,
  code: `RETURN ${inside.replace(/[^\n]/g, ' ')} ${returned}`,
}));
const statements = fc.array(statement, { maxLength: 3 });
const fileOf = (parts) => parts.map(({ written }) => written).join('');

test('a file splits into the statements that it was made of, and each knows its place', () => {
  holds([statements], (parts) => {
    const lines = fileOf(parts).split('\n');
    const found = split(fileOf(parts));
    expect(found.map((each) => each.text)).toEqual(parts.map(({ code }) => code));
    for (const { line: row, column } of found.map((each) => each.locate(0))) {
      expect(lines[row - 1].slice(column - 1)).toMatch(/^RETURN/);
    }
  });
});

test('the tokens hold one semicolon for each statement', () => {
  holds([statements], (parts) => {
    expect(tokensOf(fileOf(parts)).filter(({ kind }) => kind === 'semicolon')).toHaveLength(parts.length);
  });
});

test.each([
  ['MATCH (a)\n--> (b) RETURN a', ['MATCH (a)\n--> (b) RETURN a']],
  [':begin\nRETURN 1;\n:commit\n', [':begin', 'RETURN 1', ':commit']],
  [':param {\na: 1\n}\nRETURN 1', [':param {\na: 1\n}', 'RETURN 1']],
  [':auto\nRETURN 1', [':auto\nRETURN 1']],
])('%j', (file, expected) => {
  expect(split(file).map((each) => each.text)).toEqual(expected);
});

test('a string that is never closed is an error at its start', () => {
  expect(() => split(`RETURN 1;\nRETURN 'a;`)).toThrow(`V1.cypher:2:8: invalid Cypher: this ' is never closed`);
});
