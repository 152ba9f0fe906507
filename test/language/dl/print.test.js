// Printed description logic parses back to the same tree.
const fc = require('fast-check');
const { fileSnippet } = require('../../../dist/src/base/source');
const { parseDlAction, parseDlFormula } = require('../../../dist/src/language/dl/parse');
const { printDl } = require('../../../dist/src/language/dl/print');
const { holds, text } = require('../arbitraries');

const node = (kinds, fields = {}) =>
  fc.record({ kind: fc.constantFrom(...kinds.split(' ')), ...fields }, { noNullPrototype: true });
const shallow = (...options) => fc.oneof({ maxDepth: 2 }, ...options);

const name = fc.oneof(fc.constantFrom('A', 'not', 'role', 'id', 'Top', 'Self'), text);
const individual = node('individual', { name, isParameter: fc.boolean() });

const { formula, action } = fc.letrec((tie) => {
  const concept = tie('concept');
  const role = tie('role');
  return {
    concept: shallow(
      node('named', { name }),
      node('top bottom'),
      node('nominal', { individual }),
      node('complement', { concept }),
      node('intersection union', { left: concept, right: concept }),
      node('exists forall', { role, concept }),
      node('atLeast atMost', { bound: fc.nat(9), role, concept }),
      node('self', { role }),
      node('at', { individual, concept }),
    ),
    role: shallow(
      node('type', { name }),
      node('inverse star', { role }),
      node('identity', { concept }),
      node('domain range', { role, concept }),
      node('pair', { from: individual, to: individual }),
      node('sequence both either except', { left: role, right: role }),
    ),
    formula: shallow(
      node('subsumed equivalent', { left: concept, right: concept }),
      node('roleSubsumed roleEquivalent', { left: role, right: role }),
      node('member', { individual, concept }),
      node('related', { from: individual, to: individual, role }),
      node('different', { left: individual, right: individual }),
      node('negation', { formula: tie('formula') }),
      node('conjunction disjunction', { left: tie('formula'), right: tie('formula') }),
    ),
    action: fc.oneof(
      node('updateLabel', { label: name, add: fc.boolean(), concept }),
      node('updateType', { type: name, add: fc.boolean(), role }),
    ),
  };
});

const ASSOCIATIVE = ['conjunction', 'disjunction', 'intersection', 'union', 'either', 'sequence'];
const operandsOf = (kind, tree) =>
  tree.kind === kind ? [...operandsOf(kind, tree.left), ...operandsOf(kind, tree.right)] : [tree];

/** Without places, and without the grouping of associative operators. */
function plain(tree) {
  if (typeof tree !== 'object') return tree;
  if (ASSOCIATIVE.includes(tree.kind)) return { [tree.kind]: operandsOf(tree.kind, tree).map(plain) };
  const fields = Object.entries(tree).filter(([key]) => key !== 'at');
  return Object.fromEntries(fields.map(([key, part]) => [key, plain(part)]));
}

test.each([
  ['a formula', formula, parseDlFormula],
  ['an action', action, parseDlAction],
])('%s parses back', (_, trees, parse) => {
  const law = (tree) => {
    expect(plain(parse(fileSnippet('', printDl(tree))))).toEqual(plain(tree));
  };
  holds([trees], law, 200);
});
