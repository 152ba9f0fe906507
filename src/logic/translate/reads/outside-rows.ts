// Rows that come from outside the graph, and so may be any.
import { memoized } from '../../../base/remembering';
import { hasType, literal } from '../../terms/atoms';
import { ite } from '../../terms/boolean';
import { FALSE, freshVariable } from '../../terms/term';
import type { Reader } from '../symbolic/reader';
import { filtered, type Rows, withVariable } from '../symbolic/symbolic';
import { Evaluator } from './expression';

export function unknownRows(input: Rows, what: string, names: string[], reader: Reader): Rows {
  const rows = { ...input, variables: [...input.variables, freshVariable('position')] };
  const evaluator = new Evaluator(reader, rows);
  return names.reduce(
    (each, name) => withVariable(each, name, evaluator.unknown(what)),
    filtered(rows, evaluator.test(what)),
  );
}

/** Each field is text, or null. */
export function csvRows(variable: string, input: Rows, reader: Reader): Rows {
  const what = 'the lines of a CSV file';
  const rows = unknownRows(input, what, [], reader);
  const evaluator = new Evaluator(reader, rows);
  const read = memoized((key: string) => {
    const { term } = evaluator.unknown(`${what}, such as its field ${key}`);
    return ite(hasType(term, 'STRING'), term, literal(null));
  });
  return withVariable(rows, variable, {
    kind: 'snapshot',
    isNull: FALSE,
    mayHoldNulls: true,
    row: evaluator.row,
    read,
  });
}
