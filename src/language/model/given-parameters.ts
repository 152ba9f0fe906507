// The values that the user gives with --param. Each becomes a literal, so none can change the query that it stands in.
import { InputError } from '../../base/errors';
import { didYouMean } from '../../base/source';
import { literalIn } from '../cypher/literal';
import { printValue } from '../values/print';
import { printType } from '../values/types';
import type { Migration, ParameterType } from './migration';

export interface ParameterOptions {
  /** For a STRING parameter, the text itself. For any other, a Cypher literal; for a NODE, that of its `nameKey`. */
  params?: Record<string, string>;
}

export const isText = (type: ParameterType): boolean => type !== 'NODE' && type.options.every(({ name }) => name === 'STRING');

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
