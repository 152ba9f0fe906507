// apoc.periodic.iterate(rows, action, config).
import type { Query } from '../../cypher/ast';
import { constantOf, descendants, elementsOf, findAll } from '../../cypher/walk';
import { BATCH_PARAMETERS, runInBatches, valueAt } from '../batches';
import { throwing } from '../generated';
import { entriesOf, parseInnerQuery, textOf } from '../inner-queries';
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

/** APOC looks for `$column AS` in the action, and then passes all columns as parameters and none as a variable. */
function renamesColumn(action: string, columns: string[]): boolean {
  const renamed = [...action.matchAll(/[{$](\w+)\}?\s+AS\s/gi)].map(([, name]) => name.toLowerCase());
  return columns.some((column) => renamed.includes(column.toLowerCase()));
}

const returnsAll = ({ branches }: Query): boolean => branches[0].some((each) => each.kind === 'return' && each.star);

/** Whether a pattern has a new variable with a column's name, where the model would still hold the column. */
function matchesAnew({ branches: [clauses] }: Query, columns: string[]): boolean {
  const narrowing = clauses.findIndex((clause) => clause.kind === 'with' && !clause.star);
  const paths = findAll(narrowing < 0 ? clauses : clauses.slice(0, narrowing), 'path');
  return paths.flatMap(elementsOf).some(({ variable }) => variable !== undefined && columns.includes(variable));
}

export const iterate: ProcedureModel = {
  names: ['apoc.periodic.iterate'],
  example: `CALL apoc.periodic.iterate('MATCH (n:Person) RETURN n', 'SET n.age = 1', {batchSize: 100})`,
  endsStatement: true,
  expand(call, { source }) {
    const [rowsText, actionText, options] = call.args;
    if (constantOf(options) === null) return [throwing('is given null for its config', call)];
    const config = entriesOf(options);
    const passed = config && entriesOf(valueAt(config, 'params'))?.map(({ key }) => key);
    if (!config || !passed) return undefined;
    const rows = parseInnerQuery(rowsText, { variables: [], parameters: passed }, call, source);
    if (rows?.kind !== 'query') return rows && [throwing(rows.reason, call)];

    const columns = possibleColumns(rows);
    const takesColumnsAsParameters = renamesColumn(textOf(actionText) ?? '', columns);
    if (takesColumnsAsParameters && returnsAll(rows)) return undefined;
    const parameters = [...passed, ...BATCH_PARAMETERS];
    const given = takesColumnsAsParameters
      ? { variables: [], parameters: [...parameters, ...columns] }
      : { variables: columns, parameters };
    const action = parseInnerQuery(actionText, given, call, source);
    if (takesColumnsAsParameters && action?.kind === 'query' && matchesAnew(action, columns)) return undefined;
    return action && runInBatches({ rows, action, config, takesColumnsAsParameters }, call);
  },
};
