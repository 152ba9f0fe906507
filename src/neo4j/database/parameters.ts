// The values of parameters, and the nodes that names stand for.
import { InputError } from '../../base/errors';
import { didYouMean, fileSnippet } from '../../base/source';
import type { Expression } from '../../language/cypher/ast';
import { parseExpression } from '../../language/cypher/parse';
import { descendants, type SyntaxNode } from '../../language/cypher/walk';
import type { Migration, ParameterType } from '../../language/model/migration';
import { pureFunction } from '../../language/values/functions';
import { printName, printValue } from '../../language/values/print';
import { printType } from '../../language/values/types';
import type { Query, Row } from '../driver/connection';
import type { NodeLookup } from '../queries/rules';

export interface ParameterOptions {
  /** For a STRING parameter, the text itself. For any other, a Cypher literal; for a NODE, that of its `nameKey`. */
  params?: Record<string, string>;
}

/** Undefined unless the text is a literal, such as `[1, 2]` or `date('2024-01-31')`. */
export function literalIn(text: string): Expression | undefined {
  const isFixed = (node: SyntaxNode): boolean =>
    /^(literal|list|map)$/.test(node.kind) ||
    (node.kind === 'call' && node.args.length > 0 && pureFunction(node.name) !== undefined);
  try {
    const expression = parseExpression(fileSnippet('', text));
    return descendants(expression).every(isFixed) ? expression : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const isText = (type: ParameterType): boolean => type !== 'NODE' && type.options.every(({ name }) => name === 'STRING');

/** The Cypher for each given parameter that the migrations use. */
export function parameterTexts(migrations: Migration[], { params = {} }: ParameterOptions): Map<string, string> {
  const used = migrations.flatMap(({ parameters }) => [...parameters]).filter(([name]) => Object.hasOwn(params, name));
  return new Map(
    used.map(([name, type]) => [
      name,
      !isText(type) && literalIn(params[name])
        ? `(${params[name]}\n)`.replace(/^\(([\w.]+)\n\)$/, '$1')
        : printValue(params[name]),
    ]),
  );
}

export function requireParameters(migrations: Migration[], { params = {} }: ParameterOptions): void {
  for (const { file, parameters } of migrations) {
    const missing = [...parameters.keys()].find((name) => !Object.hasOwn(params, name));
    if (missing !== undefined) {
      throw new InputError(
        `${file} needs --param ${missing}=VALUE${didYouMean(missing, Object.keys(params)).replace('Did you mean', 'Is that')}`,
      );
    }
  }
}

export const wrongParameter = (name: string, type: ParameterType): InputError =>
  new InputError(`the value of --param ${name} is no ${type === 'NODE' ? type : printType(type)}`);

export const notOneNode = (name: string, key: string, count: number): InputError =>
  new InputError(`${name} must be the ${key} of one node, but is that of ${count === 0 ? 'none' : 'several'}`);

/** The parameter that maps each name to the element id of its node. */
export const NODES = 'graphmigNodes';

export const byElementId: NodeLookup = (name, variable) => `elementId(${variable}) = $${NODES}.${printName(name)}`;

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

/** `names` are DL names and NODE `$parameters`. Returns `values` with the parameter that `byElementId` needs. */
export async function withNodes(values: Row, names: string[], key: string, query: Query): Promise<Row> {
  const ids: Row = {};
  for (const name of new Set(names)) {
    const value = name.startsWith('$') ? values[name.slice(1)] : name;
    const rows = await query(`MATCH (n) WHERE n.${printName(key)} = $value RETURN elementId(n) AS id LIMIT 2`, {
      value,
    });
    if (rows.length !== 1) throw notOneNode(name, key, rows.length);
    ids[name] = rows[0].id;
  }
  return { ...values, [NODES]: ids };
}
