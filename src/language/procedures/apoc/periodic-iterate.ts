// apoc.periodic.iterate(rows, action, config).
import type { Query } from '../../cypher/ast';
import { descendants } from '../../cypher/walk';
import { runInBatches } from '../batches';
import { entriesOf, parseInnerQuery } from '../inner-queries';
import type { ProcedureModel } from '../model';

function namesBoundIn(query: Query): string[] {
  return descendants(query).flatMap((node) => {
    if (node.kind === 'with') return node.items.map(({ name }) => name);
    return 'variable' in node ? (node.variable ?? []) : [];
  });
}

/** For `RETURN *`, these may be more than the query returns. */
function possibleColumns(query: Query): string[] {
  const result = query.branches[0].at(-1);
  if (result?.kind !== 'return') return [];
  const listed = result.items.map(({ name }) => name);
  return result.star ? [...listed, ...namesBoundIn(query)] : listed;
}

export const iterate: ProcedureModel = {
  names: ['apoc.periodic.iterate'],
  example: `CALL apoc.periodic.iterate('MATCH (n:Person) RETURN n', 'SET n.age = 1', {batchSize: 100})`,
  endsStatement: true,
  expand(call, { source }) {
    const rows = parseInnerQuery(call.args[0], [], call, source);
    if (!rows) return undefined;
    const action = parseInnerQuery(call.args[1], possibleColumns(rows), call, source);
    const config = entriesOf(call.args[2]);
    if (!action || !config) return undefined;
    return runInBatches({ rows, action, config }, call);
  },
};
