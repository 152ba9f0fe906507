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

function commandsFor({ cells, location }: Listing): Command[] {
  const text = (column: string): string | undefined => [cells.get(column)].flat()[0] ?? undefined;
  const needed = (column: string): string[] => {
    const value = [cells.get(column) ?? []].flat();
    if (value.length === 0) {
      throw new InputError(`this constraint has no ${column}. Save all the columns of SHOW CONSTRAINTS`, location);
    }
    return value;
  };
  if (!cells.has('labelsOrTypes') && text('createStatement')) {
    return commandsInCypher(generatedSnippet(text('createStatement') ?? '', location));
  }
  const [kind] = needed('type');
  const [, requirement] = REQUIREMENTS.find(([pattern]) => pattern.test(kind)) ?? [];
  if (!requirement) throw new InputError(`${kind} is no type of constraint that graphmig knows`, location);
  const isAboutLabel = kind.includes('LABEL');
  const definition: ConstraintDefinition = {
    entity: (text('entityType') ?? kind).startsWith('RELATIONSHIP') ? 'relationship' : 'node',
    label: needed('labelsOrTypes')[0],
    keys: isAboutLabel ? [] : needed('properties'),
    requirement,
    type: requirement === 'type' ? parseType(generatedSnippet(needed('propertyType')[0], location)) : undefined,
    enforced: isAboutLabel ? needed('enforcedLabel')[0] : undefined,
    isDependent: isAboutLabel || text('classification') === 'dependent',
  };
  return [{ command: { kind: 'createConstraint', name: text('name'), ifNotExists: false, definition }, location }];
}

export function readSchema(file: Snippet): Schema {
  const commands = listingsIn(file)?.flatMap(commandsFor) ?? commandsInCypher(file);
  return commands.reduce((schema, { command, location }) => {
    const change = changeSchema(schema, command, location);
    if (change.conflict) throw new InputError(`Neo4j would refuse this: ${change.conflict}`, location);
    return change.schema;
  }, EMPTY_SCHEMA);
}
