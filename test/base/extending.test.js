// Maps that share a table cannot be told from copies.
const fc = require('fast-check');
const { withEntry } = require('../../dist/src/base/extending');

const KEYS = Array.from({ length: 60 }, (_, index) => `key ${index}`);

function viewOf(map) {
  const visited = [];
  map.forEach((value, key) => visited.push([key, value]));
  const lookups = KEYS.map((key) => [map.has(key), map.get(key)]);
  return JSON.stringify([map.size, [...map], [...map.keys()], [...map.values()], visited, lookups]);
}

test('each map stays equal to a copy, whichever of them is extended', () => {
  const edit = fc.record({ age: fc.nat(2), key: fc.constantFrom(...KEYS), value: fc.nat(1) });
  // Small maps are copied, so the sizes lie on both sides of that bound.
  const law = fc.property(fc.integer({ min: 28, max: 40 }), fc.array(edit, { maxLength: 12 }), (size, edits) => {
    const entries = KEYS.slice(0, size).map((key) => [key, 0]);
    const versions = [{ map: new Map(entries), copy: new Map(entries) }];
    for (const { age, key, value } of edits) {
      const { map, copy } = versions[age % versions.length];
      versions.unshift({ map: withEntry(map, key, value), copy: new Map(copy).set(key, value) });
    }
    return versions.every(({ map, copy }) => viewOf(map) === viewOf(copy));
  });
  fc.assert(law, { seed: 1, numRuns: 200 });
});
