// Reads values as nodes, relationships and paths, and says what happens if the statement has deleted them.
import { Unsupported } from '../../base/errors';
import { subscript } from '../../language/values/operators';
import { type Value, type ValueMap, wrongType } from '../../language/values/value';
import { Entity, GraphNode, Path, Relationship } from '../store/graph';
import { Abort } from './abort';

export const expectEntity = (value: Value): Entity =>
  value instanceof Entity ? value : wrongType(value, 'a node or a relationship');

export const expectNode = (value: Value): GraphNode =>
  value instanceof GraphNode ? value : wrongType(value, 'a node');

export const expectRelationship = (value: Value): Relationship =>
  value instanceof Relationship ? value : wrongType(value, 'a relationship');

export const expectPath = (value: Value): Path => (value instanceof Path ? value : wrongType(value, 'a path'));

export const isDeleted = (value: Value): boolean => value instanceof Entity && value.deleted;

/** For a use on which Neo4j is sure to fail. `verb` says what the statement does, and `key` which property it reads. */
export function abortIfDeleted(entity: Entity, verb: string, key?: string): void {
  if (!entity.deleted) return;
  const read = key ? { id: entity.id, key } : undefined;
  throw new Abort('deleted-entity', `it ${verb} a ${entity.typeName.toLowerCase()} that it has deleted`, read);
}

/** For a use where it depends on Neo4j's query plan whether it fails, or gives the old value or none. */
export function giveUpIfDeleted(value: Value): void {
  if (isDeleted(value)) throw new Unsupported('a test on something that the statement has deleted');
}

/** A map itself, or a copy of an entity's properties. */
export function propertiesOf(value: Value): ValueMap {
  if (value instanceof Map) return value;
  const entity = expectEntity(value);
  if (entity instanceof GraphNode) giveUpIfDeleted(entity);
  abortIfDeleted(entity, 'reads');
  return new Map(entity.properties);
}

/** `subject[key]`, where the subject may be an entity. */
export function lookUp(subject: Value, key: Value): Value {
  if (!(subject instanceof Entity)) return subscript(subject, key);
  abortIfDeleted(subject, 'reads a property of', typeof key === 'string' ? key : undefined);
  return subscript(subject.properties, key);
}
