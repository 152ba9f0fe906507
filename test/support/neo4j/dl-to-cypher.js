// Description logic as Cypher, so that real Neo4j can judge DL rules and steps too.
const { SELF } = require('../../../dist/src/language/dl/ast');
const { bindingName } = require('../../../dist/src/language/dl/names');
const { descendants } = require('../../../dist/src/language/cypher/walk');
const { printName } = require('../../../dist/src/language/values/print');

class Printer {
  count = 0;

  fresh() {
    return `v${this.count++}`;
  }

  /** The parameter `nodes` maps each name to the element id of its node. */
  is(node, individual) {
    return `elementId(${node}) = $nodes.${printName(bindingName(individual))}`;
  }

  some(condition, keyword = 'EXISTS') {
    const node = this.fresh();
    return `${keyword} { MATCH (${node}) WHERE ${condition(node)} }`;
  }

  concept(concept, node) {
    const related = (keyword, sign = '') =>
      this.some(
        (other) => `${this.role(concept.role, node, other)} AND ${sign}${this.concept(concept.concept, other)}`,
        keyword,
      );
    const printers = {
      top: () => 'true',
      bottom: () => 'false',
      named: () => `${node}:${printName(concept.name)}`,
      nominal: () => this.is(node, concept.individual),
      test: () => {
        const keys = descendants(concept.predicate).filter(({ subject }) => subject?.name === SELF);
        const bind = (inner, key) => `any(${printName(key)} IN [${node}.${printName(key)}] WHERE ${inner})`;
        return `coalesce(${[...new Set(keys.map(({ key }) => key))].reduce(bind, concept.text)}, false)`;
      },
      complement: () => `NOT ${this.concept(concept.concept, node)}`,
      intersection: () => `${this.concept(concept.left, node)} AND ${this.concept(concept.right, node)}`,
      union: () => `${this.concept(concept.left, node)} OR ${this.concept(concept.right, node)}`,
      exists: () => related('EXISTS'),
      forall: () => `NOT ${related('EXISTS', 'NOT ')}`,
      atLeast: () => `${related('COUNT')} >= ${concept.bound}`,
      atMost: () => `${related('COUNT')} <= ${concept.bound}`,
      self: () => this.role(concept.role, node, node),
      at: () => this.formula({ ...concept, kind: 'member' }),
    };
    return `(${printers[concept.kind]()})`;
  }

  role(role, from, to) {
    const both = (word) => `${this.role(role.left, from, to)} ${word} ${this.role(role.right, from, to)}`;
    const printers = {
      type: () => `EXISTS { (${from})-[:${printName(role.name)}]->(${to}) }`,
      inverse: () => this.role(role.role, to, from),
      identity: () => `${from} = ${to} AND ${this.concept(role.concept, from)}`,
      domain: () => `${this.role(role.role, from, to)} AND ${this.concept(role.concept, from)}`,
      range: () => `${this.role(role.role, from, to)} AND ${this.concept(role.concept, to)}`,
      pair: () => `${this.is(from, role.from)} AND ${this.is(to, role.to)}`,
      sequence: () =>
        this.some((between) => `${this.role(role.left, from, between)} AND ${this.role(role.right, between, to)}`),
      star: () => {
        // As many rounds as there are nodes, each of which adds the next step.
        const [all, round, reached, a, b] = Array.from({ length: 5 }, () => this.fresh());
        const next = `[${b} IN ${all} WHERE ${b} IN ${reached} OR any(${a} IN ${reached} WHERE ${this.role(role.role, a, b)})]`;
        const closure = `reduce(${reached} = [${from}], ${round} IN ${all} | ${next})`;
        return `any(${all} IN [COLLECT { MATCH (${round}) RETURN ${round} }] WHERE ${to} IN ${closure})`;
      },
      both: () => both('AND'),
      either: () => both('OR'),
      except: () => both('AND NOT'),
    };
    return `(${printers[role.kind]()})`;
  }

  formula(formula) {
    const { left, right } = formula;
    const concepts = (word) => `NOT ${this.some((x) => `${this.concept(left, x)} ${word} ${this.concept(right, x)}`)}`;
    const roles = (word) =>
      `NOT ${this.some((x) => this.some((y) => `${this.role(left, x, y)} ${word} ${this.role(right, x, y)}`))}`;
    const idOf = (individual) => `$nodes.${printName(bindingName(individual))}`;
    const printers = {
      subsumed: () => concepts('AND NOT'),
      equivalent: () => concepts('XOR'),
      roleSubsumed: () => roles('AND NOT'),
      roleEquivalent: () => roles('XOR'),
      member: () => this.some((x) => `${this.is(x, formula.individual)} AND ${this.concept(formula.concept, x)}`),
      related: () =>
        this.some((x) =>
          this.some((y) => `${this.role({ ...formula, kind: 'pair' }, x, y)} AND ${this.role(formula.role, x, y)}`),
        ),
      different: () => `${idOf(left)} <> ${idOf(right)}`,
      negation: () => `NOT ${this.formula(formula.formula)}`,
      conjunction: () => `${this.formula(left)} AND ${this.formula(right)}`,
      disjunction: () => `${this.formula(left)} OR ${this.formula(right)}`,
    };
    return `(${printers[formula.kind]()})`;
  }
}

const formulaToCypher = (formula) => new Printer().formula(formula);

/** Each statement collects before it writes, since a DL step reads only the graph before it. */
function actionToCypher(action) {
  const printer = new Printer();
  if (action.kind === 'updateLabel') {
    const write = `${action.add ? 'SET' : 'REMOVE'} n:${printName(action.label)}`;
    return `MATCH (n) WHERE ${printer.concept(action.concept, 'n')} WITH collect(n) AS found UNWIND found AS n ${write}`;
  }
  const [type, given] = [printName(action.type), printer.role(action.role, 'a', 'b')];
  if (!action.add)
    return `MATCH (a)-[r:${type}]->(b) WHERE ${given} WITH collect(r) AS found UNWIND found AS r DELETE r`;
  return `MATCH (a), (b) WHERE ${given} WITH collect([a, b]) AS found UNWIND found AS pair
    WITH pair[0] AS a, pair[1] AS b MERGE (a)-[:${type}]->(b)`;
}

module.exports = { formulaToCypher, actionToCypher };
