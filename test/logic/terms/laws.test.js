const fc = require('fast-check');
const { edge, equal, label, literal, property, same } = require('../../../dist/src/logic/terms/atoms');
const { and, not, or } = require('../../../dist/src/logic/terms/boolean');
const { exists, substitute } = require('../../../dist/src/logic/terms/rewrite');
const { FALSE, freshVariable, numberedVariable, subterms, TRUE } = require('../../../dist/src/logic/terms/term');
const { forgettingTerms, isRemembered } = require('../../../dist/src/logic/terms/term-table');
const formulas = require('./formulas');

const { booleanTrees, build, freshVariables, NAMES, NODES, quantifiedTrees, termHolds, treeHolds } = formulas;
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 300 });

const variables = freshVariables();
const { x, y, z } = variables;
const byVariable = (nodes) => new Map(NAMES.map((name) => [variables[name], nodes[name]]));

const anyNode = fc.constantFrom(...NODES);
const anyNodes = fc.record({ x: anyNode, y: anyNode, z: anyNode });
const anyMembers = fc.record({ A: fc.subarray(NODES), B: fc.subarray(NODES) });

describe('the Boolean constructors', () => {
  const subsets = [[], [0], [1], [0, 1]];
  const table = subsets.flatMap((A) => subsets.map((B) => ({ A, B })));
  const nodes = { x: 0, y: 1 };

  test('keep truth tables', () => {
    check(booleanTrees, (tree) => {
      const term = build(tree, variables);
      return table.every((members) => termHolds(term, members, byVariable(nodes)) === treeHolds(tree, members, nodes));
    });
  });

  test('negate nothing but atoms, and undo a negation', () => {
    check(booleanTrees, (tree) => {
      const term = build(tree, variables);
      const negated = subterms([term]).filter(({ op }) => op.kind === 'not');
      return negated.every(({ args }) => args[0].op.kind === 'label') && not(not(term)) === term;
    });
  });

  test('use each member to simplify the others', () => {
    const a = label('A', x, 0);
    const b = label('B', x, 0);
    expect(and(a, b, not(a))).toBe(FALSE);
    expect(or(a, b, not(a))).toBe(TRUE);
    expect(and(a, or(a, b))).toBe(a);
    expect(and(a, or(not(a), b))).toBe(and(a, b));
  });
});

describe('the table of terms', () => {
  test('makes equal terms one object, whatever their bound variables were called', () => {
    check(quantifiedTrees, (tree) => build(tree, variables) === build(tree, variables));
  });

  test('keeps apart terms that differ in one detail', () => {
    const r = freshVariable('relationship');
    const terms = [
      ...[1n, 1, '1', true, 'true', null, [1n], [1]].map(literal),
      label('A', x, 0),
      label('A', x, 1),
      label('A', y, 0),
      property('A', x, 0),
      edge('A', x, y, r, 0),
      edge('A', y, x, r, 0),
      edge(undefined, x, y, r, 0),
    ];
    expect(new Set(terms).size).toBe(terms.length);
    expect(equal(literal(1n), literal(1))).toBe(TRUE);
    expect(same(literal(1n), literal(1))).toBe(FALSE);
  });

  test('forgets the terms of a piece of work, and no others', () => {
    const kept = label('Kept', x, 0);
    let scratch;
    forgettingTerms(() => {
      scratch = not(kept);
    });
    expect(isRemembered(scratch)).toBe(false);
    expect(label('Kept', x, 0)).toBe(kept);
    expect(isRemembered(not(kept))).toBe(true);
  });
});

describe('quantifiers', () => {
  test('keep their meaning as they are simplified', () => {
    check(quantifiedTrees, anyMembers, anyNodes, (tree, members, nodes) => {
      return termHolds(build(tree, variables), members, byVariable(nodes)) === treeHolds(tree, members, nodes);
    });
  });

  test('do not capture what is substituted, even a variable that rewriting uses itself', () => {
    const ownOfRewriting = [0, 1].map((index) => numberedVariable('open', index, 'node'));
    check(quantifiedTrees, anyMembers, anyNodes, (tree, members, nodes) => {
      const term = build(tree, variables);
      return [y, freshVariable('node'), ...ownOfRewriting].every((incoming) => {
        // With the second variable it is no mere renaming, so the quantifiers are built anew.
        const result = substitute(term, [x, z], [incoming, incoming]);
        const actual = termHolds(result, members, byVariable(nodes).set(incoming, nodes.y));
        return actual === treeHolds(tree, members, { x: nodes.y, y: nodes.y, z: nodes.y });
      });
    });
  });

  test('do not capture a variable that they were built from', () => {
    const someOther = exists([y], and(label('A', y, 0), not(same(x, y))));
    expect(substitute(someOther, [x], [y]).free).toEqual([y]);
  });
});

test('substitution replaces all variables at once', () => {
  const formula = and(label('A', x, 0), label('B', y, 0));
  expect(substitute(formula, [x, y], [y, x])).toBe(and(label('A', y, 0), label('B', x, 0)));
});
