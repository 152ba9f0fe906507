const { destinationsOf } = require('../../dist/src/cli/destinations');

/** From flags as typed, to each format with its file, or with `-` for standard output. */
function pairsOf(line) {
  const given = [...line.matchAll(/--(\S+) (\S+)/g)].map(([, flag, input]) => ({ flag, input }));
  return destinationsOf(given).map(({ format, path = '-' }) => `${format} ${path}`);
}

test.each([
  ['', ['text -']],
  ['--since 3 --format json', ['json -']],
  ['--format sarif,html --output a --output b', ['sarif a', 'html b', 'text -']],
  ['--output a --format html', ['html a', 'text -']],
  ['--format github --format html --output a', ['github -', 'html a']],
  ['--output a.xml --output b.log', ['junit a.xml', 'text b.log', 'text -']],
  ['--format json --output -', ['json -']],
])('"%s" writes %j', (line, expected) => expect(pairsOf(line)).toEqual(expected));

test.each([
  ['--format pdf', 'there is no format pdf'],
  ['--format json,html', 'two formats would go to one place'],
  ['--format json,html --output a --output a', 'two formats would go to one place'],
])('"%s" is refused', (line, message) => expect(() => pairsOf(line)).toThrow(message));
