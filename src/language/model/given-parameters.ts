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

export const isTextParameter = (type: ParameterType): boolean =>
  type !== 'NODE' && type.options.every(({ name }) => name === 'STRING');

function asCypher(given: string, type: ParameterType): string {
  if (isTextParameter(type) || !literalIn(given)) return printValue(given);
  // The line break ends any comment in the text.
  return /^[\w.]+$/.test(given) ? given : `(${given}\n)`;
}

/** The Cypher for each given parameter that the migrations use. */
export function parameterTexts(migrations: Migration[], { params = {} }: ParameterOptions): Map<string, string> {
  const used = migrations.flatMap(({ parameters }) => [...parameters]).filter(([name]) => Object.hasOwn(params, name));
  return new Map(used.map(([name, type]) => [name, asCypher(params[name], type)]));
}

/** Throws InputError unless every parameter of the migrations is given. */
export function requireParameters(migrations: Migration[], { params = {} }: ParameterOptions): void {
  for (const { file, parameters } of migrations) {
    const missing = [...parameters.keys()].find((name) => !Object.hasOwn(params, name));
    if (missing === undefined) continue;
    const hint = didYouMean(missing, Object.keys(params)).replace('Did you mean', 'Is that');
    throw new InputError(`${file} needs --param ${missing}=VALUE${hint}`);
  }
}

export const wrongParameter = (name: string, type: ParameterType): InputError =>
  new InputError(`the value of --param ${name} is no ${type === 'NODE' ? type : printType(type)}`);
