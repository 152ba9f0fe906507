// Rows that come from outside the graph, and so may be any.
import { memoized } from '../../../base/remembering';
import type { EntityKind } from '../../../language/cypher/ast';
import { hasType, literal } from '../../terms/atoms';
import { ite, not } from '../../terms/boolean';
import { FALSE, freshVariable } from '../../terms/term';
import { bindEntity } from '../symbolic/entities';
import type { Reader } from '../symbolic/reader';
import { extended, filtered, type Rows, withBinding } from '../symbolic/rows';
import { isNullEntity, type Symbolic } from '../symbolic/symbolic';
import type { Evaluator } from './evaluator';

/** For a column that holds some node or relationship, and never null. */
export function withSomeEntity(rows: Rows, name: string, sort: EntityKind, reader: Reader): Rows {
  const value = rows.scope.get(name);
  if (!value) return rows;
  const { entity, rows: bound } = bindEntity(value, rows, sort, reader);
  return withBinding(filtered(bound, not(isNullEntity(entity))), name, { ...entity, nullable: false });
}

/** Any number of rows for each row of the input, with any value for each of the `names`. */
export function unknownRows(what: string, names: string[], input: Evaluator): Rows {
  const evaluator = input.over(extended(input.rows, [freshVariable('position')]));
  let rows = filtered(evaluator.rows, evaluator.test(what));
  for (const name of names) rows = withBinding(rows, name, evaluator.unknown(what));
  return rows;
}

/** Each field is text, or null. */
export function csvRows(variable: string, input: Evaluator): Rows {
  const what = 'the lines of a CSV file';
  const rows = unknownRows(what, [], input);
  const evaluator = input.over(rows);
  const read = memoized((key: string) => {
    const { term } = evaluator.unknown(`${what}, such as its field ${key}`);
    return ite(hasType(term, 'STRING'), term, literal(null));
  });
  const line: Symbolic = { kind: 'snapshot', isNull: FALSE, mayHoldNulls: true, row: evaluator.row, read };
  return withBinding(rows, variable, line);
}
