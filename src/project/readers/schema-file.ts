// Reads the constraints in force at the start: Cypher, or the output of SHOW CONSTRAINTS.
import { InputError, type Location } from '../../base/errors';
import { generatedSnippet, type Snippet } from '../../base/source';
import type { ConstraintDefinition, SchemaCommand } from '../../language/cypher/ast';
import { parseType } from '../../language/cypher/parse';
import { writesData } from '../../language/cypher/walk';
import { changeSchema, EMPTY_SCHEMA, isSchemaCommand, type Schema } from '../../language/model/schema';
import { type Listing, listingsIn } from '../text/listings';
import { StatementReader } from './cypher-file';

type Command = { command: SchemaCommand; location: Location };

const REQUIREMENTS: [RegExp, ConstraintDefinition['requirement']][] = [
  [/^((NODE|RELATIONSHIP)_(PROPERTY_)?)?UNIQUENESS$/, 'unique'],
  [/^(NODE|RELATIONSHIP)_KEY$/, 'key'],
  [/^(NODE|RELATIONSHIP)_PROPERTY_EXISTENCE$/, 'exists'],
  [/^(NODE|RELATIONSHIP)_PROPERTY_TYPE$/, 'type'],
  [/^NODE_LABEL_EXISTENCE$/, 'label'],
  [/^RELATIONSHIP_SOURCE_LABEL$/, 'source'],
  [/^RELATIONSHIP_TARGET_LABEL$/, 'target'],
];

function commandsInCypher(file: Snippet): Command[] {
  const reader = new StatementReader();
  const steps = reader.statements(file);
  if (reader.errors.length > 0) throw reader.errors[0];
  return steps.flatMap(({ statement, source }) => {
    const location = source.locate(0);
    if (isSchemaCommand(statement)) return [{ command: statement, location }];
    if (statement.kind === 'readOnly' || (statement.kind === 'query' && !writesData(statement))) return [];
    const what = statement.kind === 'unmodelled' ? `graphmig cannot read ${statement.what}; ` : '';
    throw new InputError(`${what}a schema file holds CREATE CONSTRAINT and CREATE INDEX statements`, location);
  });
}

/** The first value of a cell. */
function textIn({ cells }: Listing, column: string): string | undefined {
  const cell = cells.get(column);
  return Array.isArray(cell) ? cell[0] : (cell ?? undefined);
}

/** The values of a cell that may not be empty. */
function neededIn({ cells, location }: Listing, column: string): string[] {
  const values = [cells.get(column) ?? []].flat();
  if (values.length > 0) return values;
  throw new InputError(`this constraint has no ${column}. Save all the columns of SHOW CONSTRAINTS`, location);
}

function definitionIn(row: Listing): ConstraintDefinition {
  const { location } = row;
  const [kind] = neededIn(row, 'type');
  const [, requirement] = REQUIREMENTS.find(([pattern]) => pattern.test(kind)) ?? [];
  if (!requirement) throw new InputError(`${kind} is no type of constraint that graphmig knows`, location);
  const isAboutLabel = kind.includes('LABEL');
  return {
    entity: (textIn(row, 'entityType') ?? kind).startsWith('RELATIONSHIP') ? 'relationship' : 'node',
    label: neededIn(row, 'labelsOrTypes')[0],
    keys: isAboutLabel ? [] : neededIn(row, 'properties'),
    requirement,
    type: requirement === 'type' ? parseType(generatedSnippet(neededIn(row, 'propertyType')[0], location)) : undefined,
    enforced: isAboutLabel ? neededIn(row, 'enforcedLabel')[0] : undefined,
    isDependent: isAboutLabel || textIn(row, 'classification') === 'dependent',
  };
}

function commandsInRow(row: Listing): Command[] {
  const { cells, location } = row;
  const statement = textIn(row, 'createStatement');
  if (statement && !cells.has('labelsOrTypes')) return commandsInCypher(generatedSnippet(statement, location));
  const name = textIn(row, 'name');
  return [{ command: { kind: 'createConstraint', name, ifNotExists: false, definition: definitionIn(row) }, location }];
}

export function readSchema(file: Snippet): Schema {
  const commands = listingsIn(file)?.flatMap(commandsInRow) ?? commandsInCypher(file);
  let schema = EMPTY_SCHEMA;
  for (const { command, location } of commands) {
    const change = changeSchema(schema, command, location);
    if (change.conflict) throw new InputError(`Neo4j would refuse this: ${change.conflict}`, location);
    schema = change.schema;
  }
  return schema;
}
