// The values of parameters, as a live database reads them.
import {
  isTextParameter,
  type ParameterOptions,
  parameterTexts,
  requireParameters,
  wrongParameter,
} from '../../language/model/given-parameters';
import type { Migration, ParameterType } from '../../language/model/migration';
import { printType } from '../../language/values/types';
import type { Query, Row } from '../driver/connection';

/** Has Neo4j compute an expression. */
export async function evaluated(expression: string, query: Query, parameters?: Row): Promise<unknown> {
  const [{ value }] = await query(`RETURN ${expression} AS value`, parameters);
  return value;
}

async function fitsType(value: unknown, type: ParameterType, query: Query): Promise<boolean> {
  const test = type === 'NODE' || isTextParameter(type) ? 'true' : `$value IS :: ${printType(type)}`;
  const [{ fits }] = await query(`RETURN $value IS NOT NULL AND ${test} AS fits`, { value });
  return fits === true;
}

/** Neo4j reads each literal, so that dates, points and 64-bit integers are just what it would store. */
export async function liveValues(migrations: Migration[], options: ParameterOptions, query: Query): Promise<Row> {
  requireParameters(migrations, options);
  const values: Row = {};
  for (const [name, text] of parameterTexts(migrations, options)) {
    values[name] = await evaluated(text, query);
    const types = new Set(migrations.flatMap(({ parameters }) => parameters.get(name) ?? []));
    for (const type of types) {
      if (!(await fitsType(values[name], type, query))) throw wrongParameter(name, type);
    }
  }
  return values;
}
