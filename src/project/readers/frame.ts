// The `params`, `given` and `goal` of a file that asks a question, as a migration without steps.
import { InputError } from '../../base/errors';
import type { Migration, ParameterType } from '../../language/model/migration';
import { printType } from '../../language/values/types';
import type { YamlValue } from '../text/yaml';
import { completeParameters } from './parameters';
import { readRules } from './rules';
import { readParameters } from './yaml-migration';

export const bareMigration = (file: string): Migration => ({
  file,
  id: file,
  version: '0',
  format: 'yaml',
  parameters: new Map(),
  requires: [],
  ensures: [],
  steps: [],
  warnings: [],
});

export const completed = (migration: Migration): Migration => ({
  ...migration,
  parameters: completeParameters(migration),
});

export const frameOf = (root: YamlValue, file: string): Migration =>
  completed({
    ...bareMigration(file),
    parameters: readParameters(root),
    requires: readRules(root.get('given'), 'given'),
    ensures: readRules(root.get('goal'), 'goal'),
  });

const typeText = (type: ParameterType): string => (type === 'NODE' ? type : printType(type));
const isAnyValue = (type: ParameterType): boolean => typeText(type).startsWith('ANY');

function areCompatible(a: ParameterType, b: ParameterType): boolean {
  if (typeText(a) === typeText(b)) return true;
  if (a === 'NODE' || b === 'NODE') return false;
  return isAnyValue(a) || isAnyValue(b);
}

/** The parameters of both, each with the narrower of its types. Throws InputError if they disagree. */
export function withParametersOf(own: Migration, other: Migration): Migration['parameters'] {
  const parameters = new Map(own.parameters);
  for (const [name, type] of other.parameters) {
    const known = parameters.get(name) ?? type;
    if (!areCompatible(known, type)) {
      throw new InputError(`$${name} has one type in ${own.file} and another in ${other.file}`);
    }
    parameters.set(name, isAnyValue(known) ? type : known);
  }
  return parameters;
}
