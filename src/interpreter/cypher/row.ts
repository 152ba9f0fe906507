// A row gives each variable in scope its value. Rows never change: a clause makes new ones.
import { withEntry } from '../../base/extending';
import { spend } from '../../base/work';
import type { Value } from '../../language/values/value';
import { distinctBy } from './grouping';

export type Row = ReadonlyMap<string, Value>;

/** Few rows are made in any other way, so this is where their memory is paid for. */
const STEPS_PER_ROW = 6;

/** An element of a pattern need not have a name, and then the row stays as it is. */
export function extendRow(row: Row, name: string | undefined, value: Value): Row {
  spend(STEPS_PER_ROW);
  return name === undefined ? row : withEntry(row, name, value);
}

/** Gives null to each of the names that has no value yet. */
export function withNulls(row: Row, names: (string | undefined)[]): Row {
  let extended = row;
  for (const name of names) {
    if (!extended.has(name ?? '')) extended = extendRow(extended, name, null);
  }
  return extended;
}

export const distinctRows = (rows: Row[]): Row[] => distinctBy(rows, (row) => new Map(row));
