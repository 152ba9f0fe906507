// SET, REMOVE and DELETE, each for one row of a concrete graph.
import type { SetItem } from '../../language/cypher/ast';
import { asList, type Value, type ValueMap, wrongType } from '../../language/values/value';
import { type Entity, Path } from '../store/graph';
import type { RunContext } from './context';
import { abortIfDeleted, expectEntity, expectNode, giveUpIfDeleted, propertiesOf } from './entities';
import { evaluate, labelNames } from './evaluate';
import { ExpressionError, storable } from './refusals';
import type { Row } from './row';

/** A key and its new value. Null removes the property. */
type Change = [key: string, value: Value];

export function storeProperties(properties: ValueMap, changes: Iterable<Change>, context: RunContext): void {
  for (const [key, value] of changes) {
    if (value === null) properties.delete(key);
    else properties.set(key, storable(key, value, context));
  }
}

function keyOf(item: SetItem & { kind: 'setDynamic' }, row: Row, context: RunContext): string {
  const key = evaluate(item.key, row, context);
  if (key === null) throw new ExpressionError('it uses null as the name of a property');
  return typeof key === 'string' ? key : wrongType(key, 'a property name');
}

function changesOf(item: SetItem, entity: Entity, row: Row, context: RunContext): Change[] {
  switch (item.kind) {
    case 'setLabels':
      return [];
    case 'setProperty':
      return [[item.key, evaluate(item.value, row, context)]];
    case 'setDynamic': {
      const value = evaluate(item.value, row, context);
      return [[keyOf(item, row, context), value]];
    }
    case 'setAll': {
      const map = evaluate(item.value, row, context);
      if (map === null) throw new ExpressionError('it sets properties from a map that is null');
      const given = propertiesOf(map);
      const cleared = item.replace ? [...entity.properties.keys()] : [];
      return [...cleared.map((key): Change => [key, null]), ...given];
    }
  }
}

function setLabels(item: SetItem & { kind: 'setLabels' }, entity: Entity, row: Row, context: RunContext): void {
  const node = expectNode(entity);
  abortIfDeleted(node, 'changes the labels of');
  for (const label of labelNames(item.labels, row, context)) {
    if (item.present) node.labels.add(label);
    else node.labels.delete(label);
  }
}

/** Applies items that Neo4j fuses into one write: they have one target, and all are read before any is written. */
export function setGroup(group: SetItem[], row: Row, context: RunContext): void {
  const [first] = group;
  const target = evaluate(first.target, row, context);
  if (target === null) {
    // Neo4j wants a key even so.
    if (first.kind === 'setDynamic') keyOf(first, row, context);
    return;
  }
  const entity = expectEntity(target);
  if (first.kind === 'setLabels') {
    setLabels(first, entity, row, context);
  } else {
    if (first.kind === 'setAll' && first.value.kind !== 'map') giveUpIfDeleted(entity);
    const changes = group.flatMap((item) => changesOf(item, entity, row, context));
    if (entity.deleted) return;
    storeProperties(entity.properties, changes, context);
  }
  context.afterWrite(entity);
}

export function deleteTarget(target: Value, detach: boolean, context: RunContext): void {
  const entities = target instanceof Path ? [...target.relationships, ...target.nodes] : asList(target);
  for (const entity of entities) {
    if (entity !== null) context.graph.delete(expectEntity(entity), detach);
  }
}
