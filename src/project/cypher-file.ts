// Reads files of Cypher statements: migrations and schemas.
import { parseStatement } from '../cypher/parse';
import { ScopeChecker } from '../cypher/scope';
import { splitStatements } from '../cypher/split';
import { InputError } from '../errors';
import type { Step } from '../model/migration';
import { changeSchema, EMPTY_SCHEMA, isSchemaCommand, type Schema } from '../model/schema';
import type { Snippet } from '../source';

export function readStatement(source: Snippet): Step & { kind: 'cypher' } {
  const statement = parseStatement(source);
  if (statement.kind === 'query') new ScopeChecker(source).statement(statement);
  return { kind: 'cypher', source, statement };
}

export const readStatements = (file: Snippet): (Step & { kind: 'cypher' })[] =>
  splitStatements(file).map(readStatement);

export function readSchema(file: Snippet): Schema {
  return readStatements(file).reduce((schema, { statement, source }) => {
    const location = source.locate(0);
    if (!isSchemaCommand(statement)) {
      const what = statement.kind === 'unmodelled' ? `graphmig cannot read ${statement.what}; ` : '';
      throw new InputError(`${what}a schema file holds CREATE CONSTRAINT and CREATE INDEX statements`, location);
    }
    const change = changeSchema(schema, statement, location);
    if (change.conflict) throw new InputError(`Neo4j would refuse this: ${change.conflict}`, location);
    return change.schema;
  }, EMPTY_SCHEMA);
}
