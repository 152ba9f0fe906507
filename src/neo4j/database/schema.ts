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

export async function liveSchema(connection: Connection): Promise<Schema> {
  const { constraints, indexes } = await schemaRows(connection);
  const listing = JSON.stringify(
    constraints.map((row) => ({ ...row, id: undefined, ownedIndexId: undefined, options: undefined })),
  );
  const place = { file: connection.address, line: 1, column: 1 };
  return {
    constraints: constraints.length > 0 ? readSchema(generatedSnippet(listing, place)).constraints : [],
    indexes: indexes.map(({ name, type, entityType, labelsOrTypes, properties }) => ({
      name: String(name),
      indexType: type === 'BTREE' ? 'RANGE' : String(type),
      coverage:
        type === 'FULLTEXT'
          ? undefined
          : {
              entity: entityType === 'NODE' ? 'node' : 'relationship',
              label: (labelsOrTypes as string[])[0],
              keys: properties as string[],
            },
    })),
  };
}

const identityOf = (constraint: Constraint): string => `${constraint.entity} ${describeConstraint(constraint)}`;

export const twinIn = ({ constraints }: Schema, constraint: Constraint): Constraint | undefined =>
  constraints.find((each) => identityOf(each) === identityOf(constraint));

export function driftBetween(expected: Schema, live: Schema): string[] {
  const titled = (each: Constraint): string =>
    each.isNamed ? `${each.name} (${describeConstraint(each)})` : each.name;
  return [
    ...expected.constraints.flatMap((each) => {
      const twin = twinIn(live, each);
      if (!twin) return each.uncertain ? [] : `the database lacks the constraint ${titled(each)}`;
      return each.isNamed && twin.name !== each.name
        ? `the constraint ${titled(each)} is called ${twin.name} in the database`
        : [];
    }),
    ...live.constraints
      .filter((each) => !twinIn(expected, each))
      .map((each) => `the files lack the constraint ${titled(each)}`),
  ];
}
