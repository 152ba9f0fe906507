// Cypher's writes, each for one row of a concrete graph.
import { Unsupported } from '../../base/errors';
import type { ClauseOf, NodePattern, PathPattern, RelationshipPattern, SetItem } from '../../language/cypher/ast';
import { fuseItems } from '../../language/cypher/walk';
import { groupingKey } from '../../language/values/compare';
import { asList, toStored, type Value, type ValueMap, wrongType } from '../../language/values/value';
import { type Entity, GraphNode, Path } from '../store/graph';
import { Abort, assertNotDeleted, type Context, extendRow, type Row } from './context';
import { asEntity, evaluate, labelNames, propertiesOf, refuseDeleted } from './evaluate';
import { matchPatterns } from './match';

function store(properties: ValueMap, changes: Iterable<[string, Value]>): ValueMap {
  for (const [key, value] of changes) {
    if (value === null) properties.delete(key);
    else properties.set(key, toStored(value));
  }
  return properties;
}

function givenProperties(pattern: NodePattern | RelationshipPattern, row: Row, context: Context): ValueMap {
  return pattern.properties ? propertiesOf(evaluate(pattern.properties, row, context)) : new Map<string, Value>();
}

function endpoint(value: Value): GraphNode {
  if (value === null) throw new Abort('null-endpoint', 'it creates a relationship to a node that is null');
  if (!(value instanceof GraphNode)) return wrongType(value, 'a node');
  assertNotDeleted(value, 'connects');
  return value;
}

function createPath(path: PathPattern, start: Row, context: Context, isMerge: boolean): Row {
  let row = start;
  const propertiesFor = (pattern: NodePattern | RelationshipPattern): ValueMap => {
    const given = givenProperties(pattern, row, context);
    const missing = isMerge ? [...given].find(([, value]) => value === null) : undefined;
    if (missing) throw new Abort('merge-null', `MERGE is given null for the property ${missing[0]}`);
    return store(new Map(), given);
  };
  const created = <Created extends Entity>(variable: string | undefined, entity: Created): Created => {
    row = extendRow(row, variable, entity);
    context.afterWrite(entity);
    return entity;
  };
  const nodes = path.nodes.map((pattern) => {
    const { variable, labels } = pattern;
    if (variable !== undefined && row.has(variable)) return row.get(variable) ?? null;
    return created(variable, context.graph.addNode(labelNames(labels, row, context), propertiesFor(pattern)));
  });
  const relationships = path.relationships.map((pattern, index) => {
    const left = endpoint(nodes[index]);
    const right = endpoint(nodes[index + 1]);
    const [from, to] = pattern.direction === 'left' ? [right, left] : [left, right];
    const [type] = labelNames(pattern.labels, row, context);
    return created(pattern.variable, context.graph.addRelationship(type, from, to, propertiesFor(pattern)));
  });
  return extendRow(row, path.variable, new Path(nodes.map(endpoint), relationships));
}

export function create({ patterns }: ClauseOf<'create'>, row: Row, context: Context): Row {
  return patterns.reduce((current, path) => createPath(path, current, context, false), row);
}

const identity = (row: Row): string => groupingKey(new Map(row));

export function merge({ pattern, onCreate, onMatch }: ClauseOf<'merge'>, row: Row, context: Context): Row[] {
  const hasDeletedEnd = pattern.nodes.some(({ variable }) => (row.get(variable ?? '') as Entity | undefined)?.deleted);
  const matches = hasDeletedEnd ? [] : context.reorder(matchPatterns([pattern], row, context));
  const rows = matches.length > 0 ? matches : [createPath(pattern, row, context, true)];
  const groups = (matches.length > 0 ? onMatch : onCreate).flatMap(fuseItems);
  rows.forEach((each, index) => {
    for (const group of groups) setGroup(group, each, context);
    if (matches.length === 0 || groups.length === 0) return;
    // Neo4j runs ON MATCH while it is still looking, and what it finds after a change depends on its plan.
    const known = new Set(matches.map(identity));
    const now = new Set(matchPatterns([pattern], row, context).map(identity));
    const isStable =
      [...now].every((key) => known.has(key)) && matches.slice(index + 1).every((next) => now.has(identity(next)));
    if (!isStable) throw new Unsupported('a MERGE whose ON MATCH changes what it finds');
  });
  return rows;
}

function changesOf(item: SetItem, entity: Entity, row: Row, context: Context): [string, Value][] {
  if (item.kind === 'setLabels') return [];
  const value = evaluate(item.value, row, context);
  if (item.kind === 'setProperty') return [[item.key, value]];
  if (item.kind === 'setDynamic') {
    const key = evaluate(item.key, row, context);
    return [[typeof key === 'string' ? key : wrongType(key, 'a property name'), value]];
  }
  const cleared = item.replace ? [...entity.properties.keys()] : [];
  return [...cleared.map((key): [string, Value] => [key, null]), ...propertiesOf(value)];
}

/** Applies items that Neo4j fuses into one write. */
export function setGroup(group: SetItem[], row: Row, context: Context): void {
  const [first] = group;
  const target = evaluate(first.target, row, context);
  if (target === null) return;
  const entity = asEntity(target);
  if (first.kind === 'setLabels') {
    if (!(entity instanceof GraphNode)) return wrongType(entity, 'a node');
    assertNotDeleted(entity, 'changes the labels of');
    for (const label of labelNames(first.labels, row, context)) entity.labels[first.present ? 'add' : 'delete'](label);
  } else {
    if (first.kind === 'setAll' && first.value.kind !== 'map') refuseDeleted(entity);
    const changes = group.flatMap((item) => changesOf(item, entity, row, context));
    if (entity.deleted) return;
    store(entity.properties, changes);
  }
  context.afterWrite(entity);
}

export function deleteTarget(target: Value, detach: boolean, context: Context): void {
  const entities = target instanceof Path ? [...target.relationships, ...target.nodes] : asList(target);
  for (const entity of entities) if (entity !== null) context.graph.delete(asEntity(entity), detach);
}
