// Formulas about the rows of a table.
import { and } from '../../terms/boolean';
import { copyVariables, exists, existsDistinct, substitute } from '../../terms/rewrite';
import type { Term } from '../../terms/term';
import type { EntityValue, Rows } from './symbolic';

export const someRow = (rows: Rows, condition: Term): Term => exists(rows.variables, and(rows.guard, condition));

/** `someRow` over a copy of the rows, for use inside a formula about one of them. */
export function someOtherRow(rows: Rows, condition: (onOther: (term: Term) => Term) => Term): Term {
  const copies = copyVariables(rows.variables);
  const onOther = (term: Term): Term => substitute(term, rows.variables, copies);
  return exists(copies, and(onOther(rows.guard), condition(onOther)));
}

export const severalRows = (rows: Rows): Term => existsDistinct(2, rows.variables, rows.guard);

/** Whether no two rows have the same `entity`. */
export function identifiesRow({ term, ends, nullable }: EntityValue, rows: Rows): boolean {
  const known = term.op.kind === 'created' ? term.args : [term, ...(nullable ? [] : (ends ?? []))];
  return rows.variables.every((variable) => known.includes(variable));
}
