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

const covers = ({ entity, label }: ConstraintDefinition, candidate: Entity): boolean =>
  !candidate.deleted && candidate.labels.has(label) && candidate instanceof GraphNode === (entity === 'node');

export const keyValues = ({ keys }: ConstraintDefinition, entity: Entity): Value[] =>
  keys.map((key) => entity.properties.get(key) ?? null);

export function coveredBy(constraint: ConstraintDefinition, graph: Graph): Entity[] {
  spend((graph.nodes.size + graph.relationships.size) >> 3);
  return [...(constraint.entity === 'node' ? graph.nodes : graph.relationships)].filter((each) =>
    covers(constraint, each),
  );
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
  if (!others.some((other) => other !== entity && covers(constraint, other) && holdsKey(constraint, other, key))) {
    return undefined;
  }
  const shown = constraint.keys.map((name, index) => `${printName(name)} ${printValue(key[index])}`).join(' and ');
  return `two ${constraint.label} ${constraint.entity}s have ${shown}`;
}

/** Describes how an entity that the constraint covers breaks the part that Neo4j checks at commit. */
export function breachBy(constraint: ConstraintDefinition, entity: Entity): string | undefined {
  const { label, entity: kind, keys, type } = constraint;
  const subject =
    entity instanceof Relationship ? entity[constraint.requirement === 'source' ? 'start' : 'end'] : entity;
  if (constraint.enforced !== undefined && !subject.labels.has(constraint.enforced)) {
    return `${subject === entity ? '' : `the ${constraint.requirement} of `}a ${label} ${kind} lacks the label ${constraint.enforced}`;
  }
  const values = keyValues(constraint, entity);
  if (demandsExistence(constraint) && values.includes(null)) {
    return `a ${label} ${kind} has no ${keys[values.indexOf(null)]}`;
  }
  return type && values[0] !== null && !hasType(values[0], type)
    ? `a ${label} ${kind} has ${keys[0]} ${printValue(values[0])}, which is no ${printType(type)}`
    : undefined;
}

export function findCommitBreach(constraint: ConstraintDefinition, graph: Graph): string | undefined {
  const broken =
    constraint.requirement === 'unique'
      ? undefined
      : coveredBy(constraint, graph).find((each) => breachBy(constraint, each));
  return broken && breachBy(constraint, broken);
}

export function findBreach(constraint: ConstraintDefinition, graph: Graph): string | undefined {
  const seen = new Set<string>();
  const repeated = coveredBy(constraint, graph).find((entity) => {
    const key = keyValues(constraint, entity);
    return !key.includes(null) && seen.size === seen.add(groupingKey(key)).size;
  });
  return (repeated && findCollision(constraint, repeated, graph)) ?? findCommitBreach(constraint, graph);
}
