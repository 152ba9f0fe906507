// Evaluates regressed formulas on one concrete graph.
const { findAll } = require('../../dist/src/language/cypher/walk');
const { leafSteps, treeOf } = require('../../dist/src/language/model/migration');
const { GraphNode } = require('../../dist/src/interpreter/store/graph');
const {
  alive,
  edge,
  element,
  equal,
  hasType,
  isNull,
  label,
  literal,
  property,
  same,
} = require('../../dist/src/logic/terms/atoms');
const { allOf, and, not, truth } = require('../../dist/src/logic/terms/boolean');
const { Grounding } = require('../../dist/src/logic/terms/ground');
const { count } = require('../../dist/src/logic/terms/rewrite');
const { FALSE, freshVariable, NOW, TRUE } = require('../../dist/src/logic/terms/term');
const { solveFinite } = require('../../dist/src/prover/solver/problems');
const { typeOf } = require('../../dist/src/language/values/value');
const { KEYS, LABELS, TYPES } = require('./statements');

const isUuid = (value) => typeof value === 'string' && /[0-9a-f]{8}-[0-9a-f]{4}-/i.test(value);

/** Of a row, in a run of MERGEs. */
const MOST_REPEATS = 16;

class OnGraph extends Grounding {
  constructor({ graph, bindings }, positions) {
    const [nodes, relationships] = [[...graph.nodes], [...graph.relationships]];
    const slots = relationships.map(({ type, start, end }) => ({
      type,
      from: nodes.indexOf(start),
      to: nodes.indexOf(end),
    }));
    super({ nodes: nodes.length, slots, positions }, 200_000);
    Object.assign(this, { entities: { node: nodes, relationship: relationships }, bindings });
  }

  visit(term, bindings) {
    if (term.op.kind === 'constant') {
      const value = this.bindings.get(term.op.name);
      return value instanceof GraphNode ? element(this.entities.node.indexOf(value), 'node') : literal(value);
    }
    const result = super.visit(term, bindings);
    const { op, args } = result;
    if (term.op.kind === 'edge') return truth(result !== FALSE);
    if (op.kind !== 'label' && op.kind !== 'property') return result;
    const entity = this.entities[args[0].sort][args[0].op.index];
    return op.kind === 'label' ? truth(entity.labels.has(op.label)) : literal(entity.properties.get(op.key) ?? null);
  }
}

/** Returns a function that says of a formula about the end of the migration: 'yes', 'no', or 'maybe' if choices decide. */
function regressionOn(world, { whole, translation, stage }, solver) {
  const trees = leafSteps(stage.migration.steps).map(treeOf);
  const lists = findAll(trees, 'list');
  const onGraph = new OnGraph(
    world,
    Math.max(2, findAll(trees, 'merge').length > 4 ? MOST_REPEATS : 0, ...lists.map(({ items }) => items.length)),
  );
  return async (formula) => {
    const regressed = whole.regression.regress(formula, translation.updates.length);
    const ground = onGraph.rewrite(regressed);
    if (ground === TRUE || ground === FALSE) return ground === TRUE ? 'yes' : 'no';
    const axioms = whole.regression.axiomsFor([regressed]).axioms.map((axiom) => onGraph.rewrite(axiom));
    const answer = await solveFinite(solver, [ground, ...axioms], [], { timeoutMs: 20_000, effort: 2_000_000 });
    if (answer.status === 'failed') throw new Error(answer.reason);
    return answer.status === 'unsat' ? 'no' : 'maybe';
  };
}

/** A formula that counts what `graph` holds of each label, type and value. It is far harder to meet than a few rules. */
function census(graph) {
  const [x, y, r] = [freshVariable('node'), freshVariable('node'), freshVariable('relationship')];
  const [nodes, relationships] = [[...graph.nodes], [...graph.relationships]];
  const facts = [];
  const tally = (variables, formula, members) =>
    facts.push(equal(count(variables, formula), literal(BigInt(members.length))));
  const tallyValues = (variables, subject, formula, members) => {
    tally(variables, formula, members);
    for (const key of KEYS) {
      const [stored, values] = [
        property(key, subject, NOW),
        members.flatMap(({ properties }) => properties.get(key) ?? []),
      ];
      tally(variables, and(formula, not(isNull(stored))), values);
      for (const value of new Set(values.filter((each) => !isUuid(each) && !Object.is(each, -0)))) {
        const isIt = and(hasType(stored, typeOf(value)), equal(stored, literal(value)));
        tally(
          variables,
          and(formula, isIt),
          values.filter((each) => each === value),
        );
      }
    }
  };
  tally([x], alive(x, NOW), nodes);
  for (const name of LABELS)
    tallyValues(
      [x],
      x,
      label(name, x, NOW),
      nodes.filter(({ labels }) => labels.has(name)),
    );
  for (const type of TYPES) {
    const [isEdge, members] = [edge(type, x, y, r, NOW), relationships.filter((each) => each.type === type)];
    tallyValues([r, x, y], r, isEdge, members);
    tally(
      [r, x, y],
      and(isEdge, same(x, y)),
      members.filter(({ start, end }) => start === end),
    );
    tally(
      [r, x, y],
      and(isEdge, label('A', x, NOW)),
      members.filter(({ start }) => start.labels.has('A')),
    );
  }
  return allOf(facts);
}

module.exports = { regressionOn, census, isUuid };
