// A constraint that is in force, in words and as queries for the data that breaks it.
import type { Location } from '../../base/errors';
import type { ConstraintDefinition, Coverage } from '../cypher/ast';
import { printName, printValue } from '../values/print';
import { printType } from '../values/types';
import type { Value } from '../values/value';

export interface Constraint extends ConstraintDefinition {
  /** Its name, or a description where Neo4j generates one. */
  name: string;
  isNamed: boolean;
  location: Location;
  /** It may have been dropped, so writes must respect it but proofs cannot lean on it. */
  uncertain?: boolean;
  /** It was made with IF NOT EXISTS, so it may have been there already, under another name. */
  mayBeOlder?: boolean;
}

export const demandsUniqueness = ({ requirement }: ConstraintDefinition): boolean =>
  requirement === 'unique' || requirement === 'key';

export const demandsExistence = ({ requirement }: ConstraintDefinition): boolean =>
  requirement === 'exists' || requirement === 'key';

export function describeCoverage({ label, keys }: Coverage): string {
  return keys.length === 1 ? `${label}.${keys[0]}` : `${label}.(${keys.join(', ')})`;
}

export function describeConstraint(definition: ConstraintDefinition): string {
  const { requirement, type, label, enforced } = definition;
  switch (requirement) {
    case 'unique':
      return `${describeCoverage(definition)} IS UNIQUE`;
    case 'key':
      return `${describeCoverage(definition)} IS KEY`;
    case 'exists':
      return `${describeCoverage(definition)} IS NOT NULL`;
    case 'type':
      return `${describeCoverage(definition)} IS :: ${type && printType(type)}`;
    case 'label':
      return `${label} IMPLIES ${enforced}`;
    case 'source':
      return `${label} FROM ${enforced}`;
    case 'target':
      return `${label} TO ${enforced}`;
  }
}

const matchCovered = ({ entity, label }: Coverage): string =>
  entity === 'node' ? `MATCH (x:${printName(label)})` : `MATCH ()-[x:${printName(label)}]->()`;

const property = (key: string): string => `x.${printName(key)}`;

/** One property, or a list of several. */
function keyOf({ keys }: Coverage): string {
  return keys.length === 1 ? property(keys[0]) : `[${keys.map(property).join(', ')}]`;
}

const lacksSomeKey = ({ keys }: Coverage): string => keys.map((key) => `${property(key)} IS NULL`).join(' OR ');

const hasAllKeys = ({ keys }: Coverage): string => keys.map((key) => `${property(key)} IS NOT NULL`).join(' AND ');

const offendersQuery = (coverage: Coverage, condition: string): string =>
  `${matchCovered(coverage)} WHERE ${condition} RETURN x LIMIT 10`;

function sharedKeysQuery(constraint: ConstraintDefinition): string {
  const key = keyOf(constraint);
  const grouping =
    constraint.requirement === 'key'
      ? `WITH ${key} AS key, ${lacksSomeKey(constraint)} AS missing, count(*) AS holders WHERE holders > 1 OR missing`
      : `WHERE ${hasAllKeys(constraint)} WITH ${key} AS key, count(*) AS holders WHERE holders > 1`;
  return `${matchCovered(constraint)} ${grouping} RETURN key, holders LIMIT 10`;
}

/** The node that must have the enforced label. */
function labelledNode({ requirement }: ConstraintDefinition): string {
  if (requirement === 'source') return 'startNode(x)';
  return requirement === 'target' ? 'endNode(x)' : 'x';
}

/** A read-only query that returns no rows exactly when the data satisfies the constraint. */
export function violationQuery(constraint: ConstraintDefinition): string {
  const { requirement, enforced, type, keys } = constraint;
  if (enforced !== undefined) {
    return offendersQuery(constraint, `NOT ${labelledNode(constraint)}:${printName(enforced)}`);
  }
  if (requirement === 'exists') return offendersQuery(constraint, lacksSomeKey(constraint));
  if (type) return offendersQuery(constraint, `NOT ${property(keys[0])} IS :: ${printType(type)}`);
  return sharedKeysQuery(constraint);
}

/** A read-only query for the holders of any of these keys. */
export function holdersQuery(coverage: Coverage, keys: Value[][]): string {
  const wanted = coverage.keys.length === 1 ? keys.flat() : keys;
  return offendersQuery(coverage, `${keyOf(coverage)} IN ${printValue(wanted)}`);
}
