// CREATE and MERGE on a concrete graph.
import { Unsupported } from '../../base/errors';
import type { ClauseOf, NodePattern, PathPattern, RelationshipPattern } from '../../language/cypher/ast';
import { descendants, elementsOf, fuseItems } from '../../language/cypher/walk';
import { groupingKey } from '../../language/values/compare';
import type { Value, ValueMap } from '../../language/values/value';
import { type Entity, type GraphNode, Path, type Relationship } from '../store/graph';
import { Abort } from './abort';
import type { RunContext } from './context';
import { abortIfDeleted, expectNode, isDeleted, propertiesOf } from './entities';
import { evaluate, labelNames } from './evaluate';
import { matchPatterns } from './match';
import { ExpressionError } from './refusals';
import { extendRow, type Row } from './row';
import { setGroup, storeProperties } from './write';

function expectEndpoint(value: Value): GraphNode {
  if (value === null) throw new Abort('null-endpoint', 'it creates a relationship to a node that is null');
  const node = expectNode(value);
  abortIfDeleted(node, 'connects');
  return node;
}

/** Creates the nodes of a path and then its relationships. Each element sees the variables of those before it. */
class PathCreator {
  constructor(
    private readonly clause: 'create' | 'merge',
    private row: Row,
    private readonly context: RunContext,
  ) {}

  create(path: PathPattern): Row {
    const nodes = path.nodes.map((pattern) => this.node(pattern));
    const relationships = path.relationships.map((pattern, index) =>
      this.relationship(pattern, expectEndpoint(nodes[index]), expectEndpoint(nodes[index + 1])),
    );
    return extendRow(this.row, path.variable, new Path(nodes.map(expectEndpoint), relationships));
  }

  /** A new node, unless the variable has a value already. */
  private node(pattern: NodePattern): Value {
    const { variable } = pattern;
    if (variable !== undefined && this.row.has(variable)) return this.row.get(variable) ?? null;
    const labels = labelNames(pattern.labels, this.row, this.context);
    const node = this.context.graph.addNode(labels, this.propertiesFor(pattern));
    this.register(variable, node);
    return node;
  }

  private relationship(pattern: RelationshipPattern, left: GraphNode, right: GraphNode): Relationship {
    const from = pattern.direction === 'left' ? right : left;
    const to = pattern.direction === 'left' ? left : right;
    const types = labelNames(pattern.labels, this.row, this.context);
    if (types.length !== 1) throw new ExpressionError(`it creates a relationship with ${types.length} types`);
    const [type] = types;
    const relationship = this.context.graph.addRelationship(type, from, to, this.propertiesFor(pattern));
    this.register(pattern.variable, relationship);
    return relationship;
  }

  private propertiesFor({ properties }: NodePattern | RelationshipPattern): ValueMap {
    const stored: ValueMap = new Map();
    if (!properties) return stored;
    const given = propertiesOf(evaluate(properties, this.row, this.context));
    if (this.clause === 'merge') abortOnNull(given);
    storeProperties(stored, given, this.context);
    return stored;
  }

  private register(variable: string | undefined, entity: Entity): void {
    this.row = extendRow(this.row, variable, entity);
    this.context.afterWrite(entity);
  }
}

function abortOnNull(properties: ValueMap): void {
  for (const [key, value] of properties) {
    if (value === null) throw new Abort('merge-null', `MERGE is given null for the property ${key}`);
  }
}

export function create({ patterns }: ClauseOf<'create'>, row: Row, context: RunContext): Row {
  return patterns.reduce((current, path) => new PathCreator('create', current, context).create(path), row);
}

/** Whether a subquery in CREATE sees what the clause has created so far depends on Neo4j's plan. */
export function createWithSubqueries(clause: ClauseOf<'create'>, rows: Row[], context: RunContext): Row[] {
  const outermost = descendants(clause, ({ kind }) => kind !== 'subquery');
  const subqueries = outermost.filter((node) => node.kind === 'subquery');
  const answersFor = (row: Row): string => groupingKey(subqueries.map((each) => evaluate(each, row, context)));
  const answersAtStart = rows.map(answersFor);
  const newElements = clause.patterns.flatMap(elementsOf).filter(({ variable }) => !rows[0]?.has(variable ?? ''));
  return rows.map((row, index) => {
    const isUnchanged = (): boolean => answersFor(row) === answersAtStart[index];
    const wasUnchanged = isUnchanged();
    const result = create(clause, row, context);
    // A single element gets its properties before it exists, so it cannot see itself.
    if (wasUnchanged && (newElements.length === 1 || isUnchanged())) return result;
    throw new Unsupported('a CREATE whose properties depend on what it creates');
  });
}

export function merge({ pattern, onCreate, onMatch }: ClauseOf<'merge'>, row: Row, context: RunContext): Row[] {
  const hasDeletedEnd = pattern.nodes.some(({ variable }) => isDeleted(row.get(variable ?? '') ?? null));
  const findMatches = (): Row[] => matchPatterns([pattern], row, context);
  const matches = hasDeletedEnd ? [] : context.reorder(findMatches());
  if (matches.length === 0) {
    const created = new PathCreator('merge', row, context).create(pattern);
    for (const group of onCreate.flatMap(fuseItems)) setGroup(group, created, context);
    return [created];
  }
  const groups = onMatch.flatMap(fuseItems);
  if (groups.length === 0) return matches;
  for (const [index, match] of matches.entries()) {
    for (const group of groups) setGroup(group, match, context);
    // Neo4j runs ON MATCH while it is still looking, and what it finds after a change depends on its plan.
    if (!findsAlike(matches, index + 1, findMatches)) {
      throw new Unsupported('a MERGE whose ON MATCH changes what it finds');
    }
  }
  return matches;
}

const identityOf = (row: Row): string => groupingKey(new Map(row));

/** Whether a second search finds nothing new, and all of the `earlier` matches after the first `done`. */
function findsAlike(earlier: Row[], done: number, search: () => Row[]): boolean {
  const known = new Set(earlier.map(identityOf));
  const found = new Set(search().map(identityOf));
  const isNothingNew = [...found].every((identity) => known.has(identity));
  return isNothingNew && earlier.slice(done).every((row) => found.has(identityOf(row)));
}
