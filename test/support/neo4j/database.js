// Runs migrations on the test server. Community has uniqueness constraints only, so queries stand in for the others.
const neo4j = require('neo4j-driver');
const { Graph, GraphNode } = require('../../../dist/src/interpreter/store/graph');
const { demandsUniqueness, violationQuery } = require('../../../dist/src/language/model/constraint');
const { abortsFor } = require('../../../dist/src/neo4j/driver/errors');
const { printName } = require('../../../dist/src/language/values/print');
const { parseStructured } = require('../../../dist/src/language/values/structured');
const { StepCompiler } = require('../../../dist/src/neo4j/queries/steps');
const { actionToCypher, formulaToCypher } = require('./dl-to-cypher');

const BUILD = `
  CALL () { MATCH (n) DETACH DELETE n }
  CALL () { UNWIND $nodes AS each CREATE (n) SET n:$(each.labels) SET n = each.properties RETURN collect(n) AS made }
  CALL (made) {
    UNWIND $relationships AS each WITH each, made[each.start] AS a, made[each.end] AS b
    CREATE (a)-[r:$(each.type)]->(b) SET r = each.properties
  }
  RETURN [n IN made | elementId(n)] AS ids`;

class Refusal extends Error {
  constructor(rules) {
    super(rules.join());
    this.rules = rules;
  }
}

function fromDriver(value) {
  if (Array.isArray(value)) return value.map(fromDriver);
  if (neo4j.isDate(value)) return parseStructured('DATE', value.toString());
  return typeof value === 'object' ? String(value) : value;
}

/** Driver objects would change the types of the values, so the driver gets plain ones. */
const toObject = (properties) => Object.fromEntries(properties);
const toMap = (properties) => new Map(Object.entries(properties).map(([key, value]) => [key, fromDriver(value)]));

/** Of the failures of expressions, those that no proof covers, whatever the types of the stored values. */
const ASSUMED_AWAY = /ArithmeticError|cannot be parsed|Type mismatch/;

class Database {
  /** Of the nodes that DL names stand for. */
  nodes = {};
  parameters = {};

  constructor(uri, password) {
    this.driver = neo4j.driver(uri, password && neo4j.auth.basic('neo4j', password), {
      useBigInt: true,
      telemetryDisabled: true,
    });
    this.session = this.driver.session();
  }

  async close() {
    await this.session.close();
    await this.driver.close();
  }

  async rows(query, parameters = {}, runner = this.session) {
    const { records } = await runner.run(query, { ...this.parameters, nodes: this.nodes, ...parameters });
    return records.map((record) => record.toObject());
  }

  /** Empties the database and installs a schema, unless it is already there. */
  async reset({ constraints, indexes }) {
    const coverage = ({ entity, label, keys }) => {
      const target = entity === 'node' ? `(x:${printName(label)})` : `()-[x:${printName(label)}]-()`;
      return [target, `(${keys.map((key) => `x.${printName(key)}`).join(', ')})`];
    };
    const commands = [
      ...constraints.filter(demandsUniqueness).map((each) => {
        return `CREATE CONSTRAINT ${each.isNamed ? printName(each.name) : ''} FOR ${coverage(each).join(' REQUIRE ')} IS UNIQUE`;
      }),
      ...indexes
        .filter((each) => each.indexType === 'RANGE')
        .map((each) => {
          return `CREATE INDEX ${each.name ? printName(each.name) : ''} FOR ${coverage(each.coverage).join(' ON ')}`;
        }),
    ];
    if (this.installed === commands.join()) return;
    await this.rows('MATCH (n) DETACH DELETE n');
    for (const { name } of await this.rows('SHOW CONSTRAINTS')) await this.rows(`DROP CONSTRAINT ${printName(name)}`);
    for (const { name } of await this.rows("SHOW INDEXES WHERE type <> 'LOOKUP'"))
      await this.rows(`DROP INDEX ${printName(name)}`);
    for (const command of commands) await this.rows(command);
    this.installed = commands.join();
  }

  /** Empties the database of everything, and runs some statements. */
  async fill(...statements) {
    this.installed = undefined;
    await this.reset({ constraints: [], indexes: [] });
    for (const statement of statements) await this.rows(statement);
  }

  async load({ graph, bindings }) {
    const nodes = [...graph.nodes];
    const position = (node) => BigInt(nodes.indexOf(node));
    const [{ ids }] = await this.rows(BUILD, {
      nodes: nodes.map(({ labels, properties }) => ({ labels: [...labels], properties: toObject(properties) })),
      relationships: [...graph.relationships].map(({ type, start, end, properties }) => {
        return { type, start: position(start), end: position(end), properties: toObject(properties) };
      }),
    });
    const entries = [...bindings];
    this.nodes = Object.fromEntries(
      entries.filter(([, value]) => value instanceof GraphNode).map(([name, node]) => [name, ids[nodes.indexOf(node)]]),
    );
    this.parameters = Object.fromEntries(
      entries.filter(([, value]) => !(value instanceof GraphNode)).map(([name, value]) => [name.slice(1), value]),
    );
  }

  /** The stored graph, with the DL names bound in it. */
  async read() {
    const [stored] = await this.rows(
      'RETURN COLLECT { MATCH (n) RETURN n } AS nodes, COLLECT { MATCH ()-[r]->() RETURN r } AS relationships',
    );
    const graph = new Graph();
    const nodes = new Map(
      stored.nodes.map((node) => [node.elementId, graph.addNode(node.labels, toMap(node.properties))]),
    );
    for (const { type, startNodeElementId, endNodeElementId, properties } of stored.relationships) {
      graph.addRelationship(type, nodes.get(startNodeElementId), nodes.get(endNodeElementId), toMap(properties));
    }
    return graph;
  }

  async holds({ body }, runner) {
    if (body.kind === 'dl')
      return (await this.rows(`RETURN ${formulaToCypher(body.formula)} AS holds`, {}, runner))[0].holds;
    return (
      (await this.rows(`${body.source.text}\nRETURN count(*) > 0 AS found`, {}, runner))[0].found === body.mustMatch
    );
  }

  /** Checks the constraints that Community lacks. */
  async checkStandIns(constraints, runner) {
    const broken = [];
    for (const each of constraints.filter(({ requirement }) => requirement !== 'unique')) {
      if ((await this.rows(violationQuery(each), {}, runner)).length > 0) broken.push(each.name);
    }
    if (broken.length > 0) throw new Refusal(broken);
  }

  /** The text of a step, in which each NODE parameter is looked up as `apply` does it. */
  withNodeParameters(step) {
    const names = Object.keys(this.nodes).filter((name) => name.startsWith('$'));
    if (names.length === 0) return step.source.text;
    const lookup = (name, variable) => `elementId(${variable}) = $nodes.${printName(name)}`;
    return new StepCompiler(new Map(names.map((name) => [name.slice(1), 'NODE'])), lookup).statement([step]);
  }

  async step(step, runner) {
    if (step.kind === 'if') {
      let holds = true;
      for (const rule of step.conditions) holds &&= await this.holds(rule, runner);
      for (const inner of holds ? step.then : step.otherwise) await this.step(inner, runner);
    } else
      await this.rows(
        step.kind === 'dl'
          ? actionToCypher(step.action)
          : this.withNodeParameters(step).replace(/LOAD CSV[^]*? AS /i, 'UNWIND $csv AS '),
        {},
        runner,
      );
  }

  async schemaStep({ statement, source }, created, runner) {
    this.installed = undefined;
    const { definition, name } = statement;
    const isStandIn =
      statement.kind === 'createConstraint' ? definition.requirement !== 'unique' : this.standIns.has(name);
    if (!isStandIn) return this.rows(source.text, {}, runner);
    if (!created) return undefined;
    this.standIns.add(name);
    await this.checkStandIns([created], runner);
    const asUnique = source.text.replace(/IS\s+(NODE\s+|REL\w*\s+)?KEY/i, 'IS UNIQUE');
    return definition.requirement === 'key' ? this.rows(asUnique, {}, runner) : undefined;
  }

  async transaction(steps, operations) {
    const commit = operations.find(({ kind, step }) => kind === 'commit' && steps.includes(step));
    // APOC's batches may stand inside a transaction.
    const commitsItself = steps.some(
      ({ source: { text } }) =>
        /IN TRANSACTIONS/i.test(text) || (steps.length === 1 && /periodic\.iterate|refactor\.rename/i.test(text)),
    );
    const transaction = commitsItself ? undefined : this.session.beginTransaction();
    try {
      for (const step of steps) {
        const created = operations.find((each) => each.kind === 'constrain' && each.step === step)?.constraint;
        await (/Constraint|Index/.test(step.statement?.kind)
          ? this.schemaStep(step, created, transaction)
          : this.step(step, transaction));
      }
      await this.checkStandIns(commit?.constraints ?? [], transaction).catch(async (refusal) => {
        // The commit has a check of its own, which might have come first.
        const isConnected = await transaction?.commit().then(
          () => false,
          (error) => abortsFor(error, []).includes('delete-connected'),
        );
        if (isConnected && refusal instanceof Refusal) refusal.rules.push('delete-connected');
        throw refusal;
      });
      await transaction?.commit();
    } finally {
      await transaction?.close();
    }
  }

  /** Resolves to `{ refused }`, the rules that the error may stand for, or to `{ broken }`, the names of false rules. */
  async migrate({ schema, timeline, wanted }) {
    this.standIns = new Set(schema.constraints.filter((each) => !demandsUniqueness(each)).map(({ name }) => name));
    try {
      for (const steps of timeline.transactions) await this.transaction(steps, timeline.operations);
    } catch (error) {
      if (error instanceof Refusal) return { refused: error.rules };
      const refused = abortsFor(
        error,
        [...schema.constraints, ...timeline.schemaAfter.constraints].filter(demandsUniqueness),
      );
      const isAssumedAway = refused[0] === 'expression-error' && ASSUMED_AWAY.test(`${error.code} ${error.message}`);
      if (refused.length === 0 || isAssumedAway) throw error;
      return { refused };
    }
    const broken = [];
    for (const rule of wanted) if (!(await this.holds(rule))) broken.push(rule.name);
    return { broken };
  }
}

async function setFirstPassword(uri, password) {
  const driver = neo4j.driver(uri, neo4j.auth.basic('neo4j', 'neo4j'), { telemetryDisabled: true });
  await driver
    .session({ database: 'system' })
    .run("ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password", { password });
  await driver.close();
}

module.exports = { Database, setFirstPassword };
