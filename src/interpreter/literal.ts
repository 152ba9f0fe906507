// The value of a literal that the user wrote.
import { fileSnippet } from '../base/source';
import type { Query } from '../language/cypher/ast';
import { parseStatement } from '../language/cypher/parse';
import type { Value } from '../language/values/value';
import { runQuery } from './run';
import { Graph } from './store/graph';

/** Throws Unsupported or ValueError. */
export function literalValue(text: string): Value {
  const query = parseStatement(fileSnippet('--param', `RETURN ${text}\nAS value`)) as Query;
  return runQuery(query, { graph: new Graph(Date.now()), bindings: new Map() })[0].get('value') ?? null;
}
