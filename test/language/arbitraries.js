// Generators for the laws of the language layer.
const fc = require('fast-check');

/** Pieces that end or escape something in Cypher. */
const AWKWARD = [
  "'",
  '"',
  '`',
  '\\',
  '\\u',
  '0060',
  'u0027',
  ';',
  '//',
  '/*',
  '*/',
  '\n',
  '\r',
  '#',
  '--',
  ':',
  ' ',
  'a',
];

const text = fc.oneof(fc.string({ unit: fc.constantFrom(...AWKWARD) }), fc.string({ unit: 'binary' }));

/** Lists and maps of the given values, and those values themselves. */
function nested(scalar, key) {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 2 }, { arbitrary: scalar, weight: 3 }, tie('list'), tie('map')),
    list: fc.array(tie('value'), { maxLength: 2 }),
    map: fc.array(fc.tuple(key, tie('value')), { maxLength: 2 }).map((entries) => new Map(entries)),
  }));
  return value;
}

/** Checks that a law holds for the same generated arguments on every run. */
function holds(arbitraries, law, numRuns = 300) {
  fc.assert(fc.property(...arbitraries, law), { seed: 1, numRuns });
}

module.exports = { holds, nested, text };
