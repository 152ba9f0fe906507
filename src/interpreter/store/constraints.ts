// Neo4j's constraints on a concrete graph.
import { spend } from '../../base/work';
import type { ConstraintDefinition } from '../../language/cypher/ast';
import { demandsExistence, demandsUniqueness } from '../../language/model/constraint';
import { groupingKey } from '../../language/values/compare';
import { printName, printValue } from '../../language/values/print';
import { hasType, printType } from '../../language/values/types';
import type { Value } from '../../language/values/value';
import { type Entity, type Graph, GraphNode, Relationship } from './graph';
import type { KeyIndex } from './key-index';

function covers({ entity, label }: ConstraintDefinition, candidate: Entity): boolean {
  const kind = candidate instanceof GraphNode ? 'node' : 'relationship';
  return kind === entity && !candidate.deleted && candidate.labels.has(label);
}

export const keyValues = ({ keys }: ConstraintDefinition, entity: Entity): Value[] =>
  keys.map((key) => entity.properties.get(key) ?? null);

export function coveredBy(constraint: ConstraintDefinition, graph: Graph): Entity[] {
  spend((graph.nodes.size + graph.relationships.size) >> 3);
  const entities = constraint.entity === 'node' ? graph.nodes : graph.relationships;
  return [...entities].filter((each) => covers(constraint, each));
}

function holdsKey(constraint: ConstraintDefinition, entity: Entity, key: Value[]): boolean {
  return keyValues(constraint, entity).every((value, index) => groupingKey(value) === groupingKey(key[index]));
}

/** Describes the clash if another entity has this one's key. */
export function findCollision(
  constraint: ConstraintDefinition,
  entity: Entity,
  graph: Graph,
  index?: KeyIndex,
): string | undefined {
  if (!demandsUniqueness(constraint) || !covers(constraint, entity)) return undefined;
  const key = keyValues(constraint, entity);
  if (key.includes(null)) return undefined;
  const others =
    index && entity instanceof GraphNode
      ? [...index.candidates(constraint.keys[0], key[0])]
      : coveredBy(constraint, graph);
  const collides = (other: Entity): boolean =>
    other !== entity && covers(constraint, other) && holdsKey(constraint, other, key);
  if (!others.some(collides)) return undefined;
  const shown = constraint.keys.map((name, place) => `${printName(name)} ${printValue(key[place])}`).join(' and ');
  return `two ${constraint.label} ${constraint.entity}s have ${shown}`;
}

/** For the constraints of graph types, which demand a label of a node or of one end of a relationship. */
function labelBreachBy(constraint: ConstraintDefinition, entity: Entity): string | undefined {
  const { label, entity: kind, requirement, enforced } = constraint;
  if (enforced === undefined) return undefined;
  if (!(entity instanceof Relationship)) {
    return entity.labels.has(enforced) ? undefined : `a ${label} ${kind} lacks the label ${enforced}`;
  }
  const end = requirement === 'source' ? entity.start : entity.end;
  return end.labels.has(enforced) ? undefined : `the ${requirement} of a ${label} ${kind} lacks the label ${enforced}`;
}

function propertyBreachBy(constraint: ConstraintDefinition, entity: Entity): string | undefined {
  const { label, entity: kind, keys, type } = constraint;
  const values = keyValues(constraint, entity);
  if (demandsExistence(constraint) && values.includes(null)) {
    return `a ${label} ${kind} has no ${keys[values.indexOf(null)]}`;
  }
  const [value] = values;
  if (!type || value === null || hasType(value, type)) return undefined;
  return `a ${label} ${kind} has ${keys[0]} ${printValue(value)}, which is no ${printType(type)}`;
}

/** Describes how an entity that the constraint covers breaks the part that Neo4j checks at commit. */
export const breachBy = (constraint: ConstraintDefinition, entity: Entity): string | undefined =>
  labelBreachBy(constraint, entity) ?? propertyBreachBy(constraint, entity);

/** Describes the first breach of the part that Neo4j checks at commit. Uniqueness is checked at each write. */
export function findCommitBreach(constraint: ConstraintDefinition, graph: Graph): string | undefined {
  if (constraint.requirement === 'unique') return undefined;
  for (const entity of coveredBy(constraint, graph)) {
    const breach = breachBy(constraint, entity);
    if (breach !== undefined) return breach;
  }
  return undefined;
}

/** The first entity whose key an earlier one has too. */
function findRepeatedKey(constraint: ConstraintDefinition, graph: Graph): Entity | undefined {
  const seen = new Set<string>();
  for (const entity of coveredBy(constraint, graph)) {
    const values = keyValues(constraint, entity);
    if (values.includes(null)) continue;
    const key = groupingKey(values);
    if (seen.has(key)) return entity;
    seen.add(key);
  }
  return undefined;
}

/** Describes the first breach of any part of the constraint. */
export function findBreach(constraint: ConstraintDefinition, graph: Graph): string | undefined {
  const repeated = findRepeatedKey(constraint, graph);
  const collision = repeated && findCollision(constraint, repeated, graph);
  return collision ?? findCommitBreach(constraint, graph);
}
