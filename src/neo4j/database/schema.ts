// The constraints and indexes of a live database.
import { generatedSnippet } from '../../base/source';
import { type Constraint, describeConstraint } from '../../language/model/constraint';
import type { Schema } from '../../language/model/schema';
import { readSchema } from '../../project/readers/schema-file';
import type { Connection, Row } from '../driver/connection';
import { isBookkeeping } from '../queries/bookkeeping';

const isUsers = ({ labelsOrTypes }: Row): boolean =>
  Array.isArray(labelsOrTypes) && !isBookkeeping(String(labelsOrTypes[0]));

/** The rows of SHOW, without the runners' own, and without the indexes that constraints own. */
export async function schemaRows({ read }: Connection): Promise<{ constraints: Row[]; indexes: Row[] }> {
  const constraints = await read('SHOW CONSTRAINTS YIELD * ORDER BY name');
  const indexes = await read('SHOW INDEXES YIELD * ORDER BY name');
  return {
    constraints: constraints.filter(isUsers),
    indexes: indexes.filter((row) => isUsers(row) && !row.owningConstraint && row.uniqueness !== 'UNIQUE'),
  };
}

function indexIn({ name, type, entityType, labelsOrTypes, properties }: Row): Schema['indexes'][number] {
  const entity = entityType === 'NODE' ? 'node' : 'relationship';
  const [label] = labelsOrTypes as string[];
  return {
    name: String(name),
    indexType: type === 'BTREE' ? 'RANGE' : String(type),
    coverage: type === 'FULLTEXT' ? undefined : { entity, label, keys: properties as string[] },
  };
}

/** The rows are read as if they had been saved to a schema file. */
function constraintsIn(rows: Row[], address: string): Constraint[] {
  if (rows.length === 0) return [];
  // These columns may hold bigints, which JSON cannot.
  const plain = rows.map((row) => ({ ...row, id: undefined, ownedIndexId: undefined, options: undefined }));
  return readSchema(generatedSnippet(JSON.stringify(plain), { file: address, line: 1, column: 1 })).constraints;
}

export async function liveSchema(connection: Connection): Promise<Schema> {
  const { constraints, indexes } = await schemaRows(connection);
  return { constraints: constraintsIn(constraints, connection.address), indexes: indexes.map(indexIn) };
}

const identityOf = (constraint: Constraint): string => `${constraint.entity} ${describeConstraint(constraint)}`;

/** The constraint of the schema that demands the same, whatever its name. */
export const twinIn = ({ constraints }: Schema, constraint: Constraint): Constraint | undefined =>
  constraints.find((each) => identityOf(each) === identityOf(constraint));

const titleOf = (constraint: Constraint): string =>
  constraint.isNamed ? `${constraint.name} (${describeConstraint(constraint)})` : constraint.name;

/** How the constraints of a database differ from those of the files, in words. */
export function driftBetween(expected: Schema, live: Schema): string[] {
  const drift: string[] = [];
  for (const constraint of expected.constraints) {
    const twin = twinIn(live, constraint);
    if (!twin && !constraint.uncertain) drift.push(`the database lacks the constraint ${titleOf(constraint)}`);
    if (twin && constraint.isNamed && twin.name !== constraint.name) {
      drift.push(`the constraint ${titleOf(constraint)} is called ${twin.name} in the database`);
    }
  }
  for (const constraint of live.constraints) {
    if (!twinIn(expected, constraint)) drift.push(`the files lack the constraint ${titleOf(constraint)}`);
  }
  return drift;
}
