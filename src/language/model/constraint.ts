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
  if (requirement === 'label') return `${label} IMPLIES ${enforced}`;
  if (requirement === 'source' || requirement === 'target') {
    return `${label} ${requirement === 'source' ? 'FROM' : 'TO'} ${enforced}`;
  }
  const demands = {
    unique: 'IS UNIQUE',
    key: 'IS KEY',
    exists: 'IS NOT NULL',
    type: `IS :: ${type && printType(type)}`,
  };
  return `${describeCoverage(definition)} ${demands[requirement]}`;
}

const matchCovered = ({ entity, label }: Coverage): string =>
  entity === 'node' ? `MATCH (x:${printName(label)})` : `MATCH ()-[x:${printName(label)}]->()`;

const property = (key: string): string => `x.${printName(key)}`;

/** A read-only query that returns no rows exactly when the data satisfies the constraint. */
export function violationQuery(constraint: ConstraintDefinition): string {
  const properties = constraint.keys.map(property);
  const match = matchCovered(constraint);
  if (constraint.enforced !== undefined) {
    const subject = { source: 'startNode(x)', target: 'endNode(x)' }[constraint.requirement as string] ?? 'x';
    return `${match} WHERE NOT ${subject}:${printName(constraint.enforced)} RETURN x LIMIT 10`;
  }
  const missing = properties.map((each) => `${each} IS NULL`).join(' OR ');
  if (constraint.requirement === 'exists') return `${match} WHERE ${missing} RETURN x LIMIT 10`;
  if (constraint.type) {
    return `${match} WHERE NOT ${properties[0]} IS :: ${printType(constraint.type)} RETURN x LIMIT 10`;
  }
  const key = properties.length === 1 ? properties[0] : `[${properties.join(', ')}]`;
  const [filter, alsoWrong] =
    constraint.requirement === 'key'
      ? [`WITH ${key} AS key, ${missing} AS missing,`, ' OR missing']
      : [`WHERE ${properties.map((each) => `${each} IS NOT NULL`).join(' AND ')} WITH ${key} AS key,`, ''];
  return `${match} ${filter} count(*) AS holders WHERE holders > 1${alsoWrong} RETURN key, holders LIMIT 10`;
}

/** A read-only query for the holders of any of these keys. */
export function holdersQuery(coverage: Coverage, keys: Value[][]): string {
  const properties = coverage.keys.map(property);
  const [held, wanted] = properties.length === 1 ? [properties[0], keys.flat()] : [`[${properties.join(', ')}]`, keys];
  return `${matchCovered(coverage)} WHERE ${held} IN ${printValue(wanted)} RETURN x LIMIT 10`;
}
