const fc = require('fast-check');
const { constant, edge, label } = require('../../../dist/src/logic/terms/atoms');
const { allOf, and, anyOf, not, or, truth } = require('../../../dist/src/logic/terms/boolean');
const { conjunctionOf, flatParts, flatten } = require('../../../dist/src/logic/terms/flatten');
const { exists, replace } = require('../../../dist/src/logic/terms/rewrite');
const { FALSE, freshVariable, TRUE } = require('../../../dist/src/logic/terms/term');

const ATOMS = ['a', 'b', 'c', 'd', 'e'].map((name) => constant(name, 'bool'));
const [a, b, c, d, e] = ATOMS;

const { formula: formulas } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...ATOMS, ...ATOMS.map(not)),
    fc.array(tie('formula'), { minLength: 2, maxLength: 3 }).map(allOf),
    fc.array(tie('formula'), { minLength: 2, maxLength: 3 }).map(anyOf),
  ),
}));

const holds = (formula, values) =>
  replace(formula, (term) => (ATOMS.includes(term) ? truth(values[ATOMS.indexOf(term)]) : undefined)) === TRUE;

/** Splits each `or` that leaves at most this many ways. */
const upTo = (most, simplifies) => ({
  simplifies,
  choose: ({ parts }, { ways }) => parts.find(({ op, args }) => op.kind === 'or' && ways * args.length <= most),
});

const ids = (terms) => terms.map(({ id }) => id);

test('wherever it stops, one of the conjunctions holds exactly if the formula does', () => {
  const values = fc.array(fc.boolean(), { minLength: ATOMS.length, maxLength: ATOMS.length });
  const law = fc.property(
    formulas,
    values,
    fc.integer({ min: 1, max: 12 }),
    fc.boolean(),
    (formula, own, most, flag) => {
      const conjunctions = flatten(conjunctionOf([], formula), upTo(most, flag));
      expect(conjunctions.length).toBeLessThanOrEqual(most);
      expect(conjunctions.some(({ parts }) => parts.every((part) => holds(part, own)))).toBe(holds(formula, own));
    },
  );
  fc.assert(law, { seed: 1, numRuns: 200 });
});

test('a side takes the place of its `or`, and the first sides come first', () => {
  const conjunctions = flatten(conjunctionOf([], and(or(a, b), c, or(d, e))), upTo(4));
  const expected = [
    [a, c, d],
    [a, c, e],
    [b, c, d],
    [b, c, e],
  ];
  expect(conjunctions.map(({ parts }) => ids(parts))).toEqual(expected.map(ids));
});

test('quantifiers are opened, but not under a negation', () => {
  const [x, y] = ['x', 'y'].map((name) => freshVariable('node', name));
  const r = freshVariable('relationship');
  const neighbour = exists([y, r], and(edge('T', x, y, r, 0), label('B', y, 0)));
  const kinds = flatParts(neighbour).map(({ op }) => op.kind);
  expect(kinds.sort()).toEqual(['edge', 'label']);
  expect(ids(flatParts(not(neighbour)))).toEqual([not(neighbour).id]);
  expect(ids(flatParts(FALSE))).toEqual([FALSE.id]);
});
