// Chooses as much of a live graph as a search can tell apart. Neo4j groups the interchangeable nodes, each with the
// leaves that hang off it, and names only enough of each group.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { printName, printValue } from '../../language/values/print';
import type { Value } from '../../language/values/value';
import { type GraphPart, typesPattern } from '../../neo4j/database/copy-graph';
import type { Query, Row } from '../../neo4j/driver/connection';
import { storedValue } from '../../neo4j/driver/values';
import { isUserData } from '../../neo4j/queries/bookkeeping';
import type { Family } from './moves/families';
import { NAMING_TYPES } from './moves/symmetry';
import { copiesFor, type PlanningProblem } from './shortest';

export class LiveSample {
  /** Undefined for all. */
  private readonly types?: string[];
  private readonly readsRelationships: boolean;
  private readonly keys: string[];
  /** For each family, the parameter that lists the values which are more than one node's name. */
  private readonly shared = new Map<Family, string>();
  private readonly parameters: Row = {};

  constructor(
    private readonly problem: PlanningProblem,
    private readonly query: Query,
    /** The element ids of the nodes that names and parameters stand for. */
    private readonly pinned: string[],
  ) {
    const { types, keys } = problem.relevance;
    this.types = types && [...types];
    this.readsRelationships = types?.size !== 0;
    this.keys = [...keys];
  }

  /** Throws Unsupported. */
  async choose(): Promise<GraphPart> {
    const nodes = await this.chooseNodes();
    if (nodes.length > LIMITS.plans.liveNodes) {
      const most = LIMITS.plans.liveNodes.toLocaleString('en');
      throw new Unsupported(`a graph with over ${most} nodes that the actions tell apart`);
    }
    const keys = this.problem.relevance.isOpaque ? undefined : this.keys;
    return { nodes, types: this.types, nodeKeys: keys, relationshipKeys: keys };
  }

  private async chooseNodes(): Promise<string[]> {
    const { counting } = this.problem.relevance;
    const tooMany = LIMITS.plans.liveNodes + 1;
    const most = BigInt(tooMany);
    if (!counting) {
      return this.idsFrom(`${this.relevantNodes()} WITH n LIMIT $most RETURN collect(elementId(n)) AS ids`, { most });
    }
    const largest = await this.largestValue(counting.keys);
    await this.findSharedValues();
    const copies = BigInt(Math.min(copiesFor(this.problem, Math.ceil(largest)), tooMany));
    const namingTypes = NAMING_TYPES.map((type) => `${type} NOT NULL`);
    const text = this.readsRelationships ? this.groupingWithLeaves() : this.groupingByColour();
    return this.idsFrom(text, { ...this.parameters, copies, most, namingTypes, pinned: this.pinned });
  }

  private async idsFrom(text: string, parameters: Row): Promise<string[]> {
    const [{ ids }] = await this.query(text, parameters);
    return ids as string[];
  }

  private async largestValue(keys: string[]): Promise<number> {
    if (keys.length === 0) return 0;
    const [{ largest }] = await this.query(`${this.valuesOf(keys)} RETURN max(toFloatOrNull(v)) AS largest`);
    return Number(largest);
  }

  /** On the way, it learns which of the values that might serve as new ones are taken. */
  private async findSharedValues(): Promise<void> {
    const { relevance, values } = this.problem;
    for (const family of new Set(this.keys.map((key) => relevance.ofKey(key)))) {
      if (family.isComputed) continue;
      const keys = this.keys.filter((key) => family.keys.has(key));
      const [row] = await this.query(
        `${this.valuesOf(keys)} WITH v, count(*) > 1 AS isShared WITH v, isShared, v IN $unlikely AS isTaken WHERE isShared OR isTaken
        WITH * LIMIT ${LIMITS.plans.sharedValues} RETURN collect(CASE WHEN isShared THEN v END) AS shared, collect(CASE WHEN isTaken THEN v END) AS taken`,
        { unlikely: await this.sendable(values.unlikelyIn(family)) },
      );
      const { shared, taken } = row as Record<string, unknown[]>;
      values.exclude(taken.map(storedValue));
      if (shared.length + taken.length >= LIMITS.plans.sharedValues) continue;
      const name = `shared${this.shared.size}`;
      this.parameters[name] = [...shared, ...(await this.sendable(values.named(family)))];
      this.shared.set(family, `$${name}`);
    }
  }

  /** Neo4j reads the literals of dates and the like. */
  private async sendable(values: Value[]): Promise<unknown[]> {
    const isPlain = values.every((each) => typeof each !== 'object' || each === null);
    if (isPlain) return values;
    const [{ list }] = await this.query(`RETURN ${printValue(values)} AS list`);
    return list as unknown[];
  }

  /** Rows with each node `n` that matters. */
  private relevantNodes(): string {
    const { labels, readsEveryNode } = this.problem.relevance;
    if (readsEveryNode) return `MATCH (n) WITH n WHERE ${isUserData('n')}`;
    const reasons = [...labels].map((label) => `n:${printName(label)}`);
    if (this.readsRelationships) reasons.push(`${this.degree('n')} > 0`);
    return `MATCH (n) WITH n WHERE ${reasons.length > 0 ? reasons.join(' OR ') : 'false'}`;
  }

  private degree(node: string): string {
    return `COUNT { (${node})-[${typesPattern(this.types)}]-() }`;
  }

  /** Rows with each value `v` of these keys. Those on relationships come twice, as they are never names. */
  private valuesOf(keys: string[]): string {
    const of = (entity: string): string => keys.map((key) => `${entity}.${printName(key)}`).join(', ');
    const sources = [`${this.relevantNodes()} UNWIND [${of('n')}] AS v RETURN v`];
    if (this.readsRelationships) {
      sources.push(`MATCH ()-[r${typesPattern(this.types)}]->() UNWIND [${of('r')}, ${of('r')}] AS v RETURN v`);
    }
    return `CALL { ${sources.join(' UNION ALL ')} } WITH v WHERE v IS NOT NULL`;
  }

  /** With its type, since grouping takes 1 and 1.0 for the same. */
  private exactValue(entity: string, key: string): string {
    const value = `${entity}.${printName(key)}`;
    return `[${value}, valueType(${value})]`;
  }

  /** Of a value that is only the node's name, no more than its type. */
  private valueOrType(node: string, key: string): string {
    const value = `${node}.${printName(key)}`;
    const shared = this.shared.get(this.problem.relevance.ofKey(key));
    const exact = this.exactValue(node, key);
    if (!shared) return exact;
    const isName = `valueType(${value}) IN $namingTypes AND NOT ${value} IN ${shared}`;
    return `CASE WHEN ${isName} THEN valueType(${value}) ELSE ${exact} END`;
  }

  /** All that the task can tell of a node, but for its relationships. */
  private colour(node: string): string {
    const parts = [...this.problem.relevance.labels].map((label) => `${node}:${printName(label)}`);
    if (this.pinned.length > 0) parts.push(`CASE WHEN elementId(${node}) IN $pinned THEN elementId(${node}) END`);
    parts.push(...this.keys.map((key) => this.valueOrType(node, key)));
    return `[${parts.join(', ')}]`;
  }

  /** Of two nodes that are joined only to each other, the relationship starts at the leaf. */
  private isLeaf(node: string, parent: string): string {
    return `(${node} <> ${parent} AND ${this.degree(node)} = 1 AND (startNode(r) = ${node} OR ${this.degree(parent)} > 1))`;
  }

  /** What the relationship `r` to `m` looks like from `n`. A leaf counts by its colour, and any other node as itself. */
  private link(): string {
    const values = this.keys.map((key) => this.exactValue('r', key));
    const otherEnd = `CASE WHEN m = n THEN 0 WHEN ${this.isLeaf('m', 'n')} THEN ${this.colour('m')} ELSE elementId(m) END`;
    return `[${['type(r)', 'startNode(r) = n', ...values, otherEnd].join(', ')}]`;
  }

  private groupingByColour(): string {
    return `${this.relevantNodes()} WITH ${this.colour('n')} AS colour, collect(n)[..$copies] AS kept UNWIND kept AS n RETURN collect(elementId(n))[..$most] AS ids`;
  }

  /** Groups the nodes that are no leaves by colour and links, and keeps some of each, with some leaves of each kind. */
  private groupingWithLeaves(): string {
    const around = `(n)-[r${typesPattern(this.types)}]-(m)`;
    return `${this.relevantNodes()}
      WITH n WHERE ${this.degree('n')} <> 1 OR NOT EXISTS { MATCH ${around} WHERE ${this.isLeaf('n', 'm')} }
      CALL { WITH n MATCH ${around} WITH ${this.link()} AS link, count(*) AS amount ORDER BY link
        RETURN collect([link, CASE WHEN amount > $copies THEN $copies ELSE amount END]) AS links }
      WITH ${this.colour('n')} AS colour, links, collect(n)[..$copies] AS kept UNWIND kept AS n
      CALL { WITH n MATCH ${around} WHERE ${this.isLeaf('m', 'n')} WITH ${this.link()} AS link, collect(m)[..$copies] AS some
        UNWIND some AS m RETURN collect(m) AS leaves }
      UNWIND [n] + leaves AS each RETURN collect(elementId(each))[..$most] AS ids`;
  }
}
