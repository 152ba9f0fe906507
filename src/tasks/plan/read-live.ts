// Reads as much of a live graph as a search can tell apart. Neo4j groups the interchangeable nodes, each with the leaves
// that hang off it, and sends only enough of each group.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { Graph, type GraphNode } from '../../interpreter/store/graph';
import { printName, printValue } from '../../language/values/print';
import type { Value } from '../../language/values/value';
import type { Query, Row } from '../../neo4j/driver/connection';
import { storedProperties, storedValue } from '../../neo4j/driver/values';
import { isUserData } from '../../neo4j/queries/bookkeeping';
import type { Family } from './moves/relevance';
import { NAMING_TYPES } from './moves/symmetry';
import { copiesFor, type PlanningProblem } from './shortest';

const PAGE = 5_000;

export class LiveReader {
  /** By element id. */
  readonly nodes = new Map<string, GraphNode>();
  private readonly types?: string;
  private readonly keys: string[];
  /** For each family, a test that a value is more than one node's name. */
  private readonly shared = new Map<Family, string>();
  private readonly parameters: Row = {};

  constructor(
    private readonly problem: PlanningProblem,
    private readonly query: Query,
    /** The element ids of the nodes that names and parameters stand for. */
    private readonly pinned: string[],
  ) {
    const { types, keys } = problem.relevance;
    this.types = types?.size === 0 ? undefined : types ? `:${[...types].map(printName).join('|')}` : '';
    this.keys = [...keys];
  }

  private get relevantNodes(): string {
    const { labels, readsEveryNode } = this.problem.relevance;
    const reasons = [
      ...[...labels].map((label) => `n:${printName(label)}`),
      ...(this.types === undefined ? [] : [`${this.degree('n')} > 0`]),
    ];
    return `MATCH (n) WITH n WHERE ${readsEveryNode ? isUserData('n') : reasons.join(' OR ') || 'false'}`;
  }

  private degree(node: string): string {
    return this.types === undefined ? '0' : `COUNT { (${node})-[${this.types}]-() }`;
  }

  /** Rows with each value `v` of these keys. Those on relationships come twice, as they are never names. */
  private valuesOf(keys: string[]): string {
    const of = (entity: string): string => keys.map((key) => `${entity}.${printName(key)}`).join(', ');
    const onRelationships = ` UNION ALL MATCH ()-[r${this.types}]->() UNWIND [${of('r')}, ${of('r')}] AS v RETURN v`;
    return `CALL { ${this.relevantNodes} UNWIND [${of('n')}] AS v RETURN v${this.types === undefined ? '' : onRelationships} } WITH v WHERE v IS NOT NULL`;
  }

  /** Neo4j reads the literals of dates and the like. */
  private async sendable(values: Value[]): Promise<unknown[]> {
    const isPlain = values.every((each) => typeof each !== 'object' || each === null);
    return isPlain ? values : ((await this.query(`RETURN ${printValue(values)} AS list`))[0].list as unknown[]);
  }

  private async findShared(): Promise<void> {
    const { relevance, values } = this.problem;
    for (const family of new Set(this.keys.map((key) => relevance.ofKey(key)))) {
      if (family.isComputed) continue;
      const keys = this.keys.filter((key) => family.keys.has(key));
      const [{ shared, taken }] = (await this.query(
        `${this.valuesOf(keys)} WITH v, count(*) > 1 AS isShared WITH v, isShared, v IN $unlikely AS isTaken WHERE isShared OR isTaken
        WITH * LIMIT ${LIMITS.plans.sharedValues} RETURN collect(CASE WHEN isShared THEN v END) AS shared, collect(CASE WHEN isTaken THEN v END) AS taken`,
        { unlikely: await this.sendable(values.unlikelyIn(family)) },
      )) as Record<string, unknown[]>[];
      values.exclude(taken.map(storedValue));
      if (shared.length + taken.length >= LIMITS.plans.sharedValues) continue;
      this.parameters[`shared${this.shared.size}`] = [...shared, ...(await this.sendable(values.named(family)))];
      this.shared.set(family, `$shared${this.shared.size}`);
    }
  }

  private valueOf(entity: string, key: string, mayBeName: boolean): string {
    const value = `${entity}.${printName(key)}`;
    const shared = this.shared.get(this.problem.relevance.ofKey(key));
    const whole = `[${value}, valueType(${value})]`;
    return mayBeName && shared
      ? `CASE WHEN valueType(${value}) IN $namingTypes AND NOT ${value} IN ${shared} THEN valueType(${value}) ELSE ${whole} END`
      : whole;
  }

  private colour(node: string): string {
    const labels = [...this.problem.relevance.labels].map((label) => `${node}:${printName(label)}`);
    const pinned =
      this.pinned.length > 0 ? [`CASE WHEN elementId(${node}) IN $pinned THEN elementId(${node}) END`] : [];
    return `[${[...labels, ...pinned, ...this.keys.map((key) => this.valueOf(node, key, true))].join(', ')}]`;
  }

  /** Of two nodes that are joined only to each other, the relationship starts at the leaf. */
  private isLeaf(node: string, parent: string): string {
    return `(${node} <> ${parent} AND ${this.degree(node)} = 1 AND (startNode(r) = ${node} OR ${this.degree(parent)} > 1))`;
  }

  private get groupingQuery(): string {
    if (this.types === undefined) {
      return `${this.relevantNodes} WITH ${this.colour('n')} AS colour, collect(n)[..$copies] AS kept UNWIND kept AS n RETURN collect(elementId(n))[..$most] AS ids`;
    }
    const around = `(n)-[r${this.types}]-(m)`;
    const link = `[type(r), startNode(r) = n, ${[...this.keys.map((key) => this.valueOf('r', key, false)), ''].join(', ')}CASE WHEN m = n THEN 0 WHEN ${this.isLeaf('m', 'n')} THEN ${this.colour('m')} ELSE elementId(m) END]`;
    return `${this.relevantNodes}
      WITH n WHERE ${this.degree('n')} <> 1 OR NOT EXISTS { MATCH ${around} WHERE ${this.isLeaf('n', 'm')} }
      CALL { WITH n MATCH ${around} WITH ${link} AS link, count(*) AS amount ORDER BY link
        RETURN collect([link, CASE WHEN amount > $copies THEN $copies ELSE amount END]) AS links }
      WITH ${this.colour('n')} AS colour, links, collect(n)[..$copies] AS kept UNWIND kept AS n
      CALL { WITH n MATCH ${around} WHERE ${this.isLeaf('m', 'n')} WITH ${link} AS link, collect(m)[..$copies] AS some
        UNWIND some AS m RETURN collect(m) AS leaves }
      UNWIND [n] + leaves AS each RETURN collect(elementId(each))[..$most] AS ids`;
  }

  private async idsToRead(): Promise<string[]> {
    const { counting } = this.problem.relevance;
    const most = BigInt(LIMITS.plans.liveNodes + 1);
    if (!counting) {
      return (
        await this.query(`${this.relevantNodes} WITH n LIMIT $most RETURN collect(elementId(n)) AS ids`, { most })
      )[0].ids as string[];
    }
    const [{ largest }] =
      counting.keys.length > 0
        ? await this.query(`${this.valuesOf(counting.keys)} RETURN max(toFloatOrNull(v)) AS largest`)
        : [{ largest: 0 }];
    await this.findShared();
    const copies = BigInt(Math.min(copiesFor(this.problem, Math.ceil(Number(largest))), LIMITS.plans.liveNodes + 1));
    const namingTypes = NAMING_TYPES.map((type) => `${type} NOT NULL`);
    return (
      await this.query(this.groupingQuery, { ...this.parameters, copies, most, namingTypes, pinned: this.pinned })
    )[0].ids as string[];
  }

  private propertiesOf(entity: string): string {
    return this.problem.relevance.isOpaque
      ? `properties(${entity})`
      : `${entity} {${this.keys.map((key) => `.${printName(key)}`).join(', ')}}`;
  }

  /** Throws Unsupported. */
  async read(): Promise<Graph> {
    const ids = await this.idsToRead();
    const graph = new Graph(Date.now());
    if (ids.length > LIMITS.plans.liveNodes) {
      throw new Unsupported(
        `a graph with over ${LIMITS.plans.liveNodes.toLocaleString('en')} nodes that the actions tell apart`,
      );
    }
    const pages = Array.from({ length: Math.ceil(ids.length / PAGE) }, (_, index) =>
      ids.slice(index * PAGE, (index + 1) * PAGE),
    );
    const rowsOf = async (page: string[], rest: string, ends?: string[]): Promise<unknown[][]> =>
      (await this.query(`UNWIND $page AS id MATCH (n) WHERE elementId(n) = id ${rest} AS rows`, { page, ends }))[0]
        .rows as unknown[][];
    for (const page of pages) {
      for (const [id, labels, properties] of await rowsOf(
        page,
        `RETURN collect([id, labels(n), ${this.propertiesOf('n')}])`,
      )) {
        this.nodes.set(id as string, graph.addNode(labels as string[], storedProperties(properties)));
      }
    }
    const outgoing = `MATCH (n)-[r${this.types}]->(m) WHERE elementId(m) IN $ends RETURN collect([id, elementId(m), type(r), ${this.propertiesOf('r')}])`;
    for (const page of this.types === undefined ? [] : pages) {
      for (const [from, to, type, properties] of await rowsOf(page, outgoing, ids)) {
        graph.addRelationship(
          type as string,
          this.nodes.get(from as string) as GraphNode,
          this.nodes.get(to as string) as GraphNode,
          storedProperties(properties),
        );
      }
    }
    return graph;
  }
}
