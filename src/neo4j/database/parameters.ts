// The values of parameters, and the nodes that names stand for.
import {
  isText,
  type ParameterOptions,
  parameterTexts,
  requireParameters,
  wrongParameter,
} from '../../language/model/given-parameters';
import type { Migration } from '../../language/model/migration';
import { printType } from '../../language/values/types';
import type { Query, Row } from '../driver/connection';

/** Neo4j reads each literal, so that dates, points and 64-bit integers are just what it would store. */
export async function liveValues(migrations: Migration[], options: ParameterOptions, query: Query): Promise<Row> {
  requireParameters(migrations, options);
  const values: Row = {};
  for (const [name, text] of parameterTexts(migrations, options)) {
    values[name] = (await query(`RETURN ${text} AS value`))[0].value;
    for (const type of new Set(migrations.flatMap(({ parameters }) => parameters.get(name) ?? []))) {
      const test = type === 'NODE' || isText(type) ? 'true' : `$value IS :: ${printType(type)}`;
      if ((await query(`RETURN $value IS NOT NULL AND ${test} AS fits`, { value: values[name] }))[0].fits !== true) {
        throw wrongParameter(name, type);
      }
    }
  }
  return values;
}
