// Generates formulas as plain trees, builds their terms, and gives both a meaning on a small structure.
const fc = require('fast-check');
const { label, same } = require('../../../dist/src/logic/terms/atoms');
const { allOf, anyOf, iff, implies, ite, not, truth } = require('../../../dist/src/logic/terms/boolean');
const { exists, forall } = require('../../../dist/src/logic/terms/rewrite');
const { freshVariable } = require('../../../dist/src/logic/terms/term');

const NAMES = ['x', 'y', 'z'];
const NODES = [0, 1, 2];
const names = fc.constantFrom(...NAMES);

/** Trees such as `['and', ['label', 'A', 'x'], ['not', ['same', 'x', 'y']]]`. */
function treesOver(atoms, hasQuantifiers) {
  const depth = { maxDepth: 4, depthIdentifier: 'formula' };
  return fc.letrec((tie) => {
    const part = tie('tree');
    const compounds = [
      fc.tuple(fc.constant('not'), part),
      fc.tuple(fc.constantFrom('and', 'or', 'implies', 'iff'), part, part),
      fc.tuple(fc.constantFrom('and', 'or', 'ite'), part, part, part),
    ];
    if (hasQuantifiers) compounds.push(fc.tuple(fc.constantFrom('exists', 'forall'), names, part));
    return { tree: fc.oneof(depth, atoms, ...compounds) };
  }).tree;
}

const labelAtoms = (variables) => fc.tuple(fc.constant('label'), fc.constantFrom('A', 'B'), variables);
const truthAtoms = fc.tuple(fc.constant('truth'), fc.boolean());
const sameAtoms = fc.tuple(fc.constant('same'), names, names);

/** Few atoms, so that they repeat and there is something to simplify. */
const booleanTrees = treesOver(fc.oneof({ weight: 6, arbitrary: labelAtoms(fc.constantFrom('x', 'y')) }, truthAtoms));
const quantifiedTrees = treesOver(fc.oneof(labelAtoms(names), sameAtoms), true);

const freshVariables = () => Object.fromEntries(NAMES.map((name) => [name, freshVariable('node', name)]));

const CONNECTIVES = { not, implies, iff, ite, and: (...parts) => allOf(parts), or: (...parts) => anyOf(parts) };

/** Each quantifier gets a fresh variable. */
function build([kind, ...parts], variables) {
  if (kind === 'truth') return truth(parts[0]);
  if (kind === 'label') return label(parts[0], variables[parts[1]], 0);
  if (kind === 'same') return same(variables[parts[0]], variables[parts[1]]);
  if (kind in CONNECTIVES) return CONNECTIVES[kind](...parts.map((part) => build(part, variables)));
  const [name, body] = parts;
  const variable = freshVariable('node', name);
  const quantify = kind === 'exists' ? exists : forall;
  return quantify([variable], build(body, { ...variables, [name]: variable }));
}

/** `members` lists the nodes of each label, and `nodes` gives each name its node. */
function treeHolds([kind, ...parts], members, nodes) {
  const holds = (part) => treeHolds(part, members, nodes);
  const holdsOf = (node) => treeHolds(parts[1], members, { ...nodes, [parts[0]]: node });
  return {
    truth: () => parts[0],
    label: () => members[parts[0]].includes(nodes[parts[1]]),
    same: () => nodes[parts[0]] === nodes[parts[1]],
    not: () => !holds(parts[0]),
    and: () => parts.every(holds),
    or: () => parts.some(holds),
    implies: () => !holds(parts[0]) || holds(parts[1]),
    iff: () => holds(parts[0]) === holds(parts[1]),
    ite: () => holds(holds(parts[0]) ? parts[1] : parts[2]),
    exists: () => NODES.some(holdsOf),
    forall: () => NODES.every(holdsOf),
  }[kind]();
}

/** `nodes` is a Map from variables. */
function termHolds({ op, args }, members, nodes) {
  const holds = (arg) => termHolds(arg, members, nodes);
  return {
    true: () => true,
    false: () => false,
    label: () => members[op.label].includes(nodes.get(args[0])),
    same: () => nodes.get(args[0]) === nodes.get(args[1]),
    not: () => !holds(args[0]),
    and: () => args.every(holds),
    or: () => args.some(holds),
    exists: () => NODES.some((node) => termHolds(args[0], members, new Map(nodes).set(op.variables[0], node))),
  }[op.kind]();
}

module.exports = { booleanTrees, build, freshVariables, NAMES, NODES, quantifiedTrees, termHolds, treeHolds };
