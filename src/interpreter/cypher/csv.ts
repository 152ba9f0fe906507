// The files that LOAD CSV reads. A run is given their lines among its bindings; a file that it is not given is empty.
import type { ClauseOf } from '../../language/cypher/ast';
import { constantOf } from '../../language/cypher/walk';
import { asList, type Value, type ValueMap } from '../../language/values/value';

const PREFIX = 'csv ';
/** In a line that is made up for a file without headers. */
export const CSV_COLUMNS = 6;

/** The name of the binding that holds the lines which the clause reads. */
export function csvBinding({ source, headers }: ClauseOf<'loadCsv'>): string {
  const url = constantOf(source);
  const file = typeof url === 'string' ? url : 'the file';
  return headers ? `${PREFIX}${file}` : `${PREFIX}${file} (without headers)`;
}

/** The file that a binding is for, if it is for one. */
export const csvFileOf = (binding: string): string | undefined =>
  binding.startsWith(PREFIX) ? binding.slice(PREFIX.length) : undefined;

export const csvLinesOf = (clause: ClauseOf<'loadCsv'>, bindings: ValueMap): Value[] =>
  asList(bindings.get(csvBinding(clause)) ?? null);
