// The decision diagrams agree with truth tables.
const fc = require('fast-check');
const { TooLarge } = require('../../../dist/src/base/errors');
const { ALL, Diagrams, NONE } = require('../../../dist/src/prover/reasoner/bdd');

const VARIABLES = [0, 1, 2, 3];
/** Each is the set of variables that are true. */
const ROWS = Array.from({ length: 16 }, (_, bits) => new Set(VARIABLES.filter((each) => bits & (1 << each))));
const MEANINGS = {
  not: (a) => !a,
  and: (a, b) => a && b,
  or: (a, b) => a || b,
  implies: (a, b) => !a || b,
  iff: (a, b) => a === b,
  ite: (a, b, c) => (a ? b : c),
};

const { formula: formulas } = fc.letrec((tie) => ({
  formula: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...VARIABLES),
    ...Object.entries(MEANINGS).map(([name, { length }]) =>
      fc.tuple(fc.constant(name), ...Array.from({ length }, () => tie('formula'))),
    ),
  ),
}));

const sets = new Diagrams(Infinity);
const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 150 });

function holds(formula, row) {
  if (typeof formula === 'number') return row.has(formula);
  const [name, ...parts] = formula;
  return MEANINGS[name](...parts.map((part) => holds(part, row)));
}

function diagramOf(formula) {
  if (typeof formula === 'number') return sets.variable(formula);
  const [name, ...parts] = formula;
  return sets[name](...parts.map(diagramOf));
}

const diagramOfRows = (isIn) => sets.or(...ROWS.filter(isIn).map((row) => sets.point(VARIABLES, row)));

test('a formula has the very diagram of its truth table', () =>
  check(formulas, (formula) => diagramOf(formula) === diagramOfRows((row) => holds(formula, row))));

test('a member satisfies the formula', () =>
  check(formulas, (formula) => {
    const set = diagramOf(formula);
    return set === NONE ? !ROWS.some((row) => holds(formula, row)) : holds(formula, sets.member(set));
  }));

test('a projection has the rows that some values of the hidden variables complete', () =>
  check(formulas, formulas, fc.subarray(VARIABLES), (a, b, hidden) => {
    const both = ROWS.filter((row) => holds(a, row) && holds(b, row));
    const agree = (row, other) => VARIABLES.every((each) => hidden.includes(each) || row.has(each) === other.has(each));
    const projected = sets.project(diagramOf(a), diagramOf(b), (each) => hidden.includes(each));
    return projected === diagramOfRows((row) => both.some((other) => agree(row, other)));
  }));

test('renaming may change the order of the variables', () =>
  check(formulas, fc.shuffledSubarray(VARIABLES, { minLength: VARIABLES.length }), (formula, names) => {
    const underOldNames = (row) => new Set(VARIABLES.filter((each) => row.has(names[each])));
    const renamed = sets.renamed(diagramOf(formula), (each) => names[each]);
    return renamed === diagramOfRows((row) => holds(formula, underOldNames(row)));
  }));

test('work past the limit throws', () => {
  const parity = (own) => VARIABLES.map(own.variable).reduce((a, b) => own.iff(a, b), ALL);
  expect(() => parity(new Diagrams(3))).toThrow(TooLarge);
  expect(() => parity(new Diagrams(100))).not.toThrow();
});
