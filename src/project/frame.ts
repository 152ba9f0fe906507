// The `params`, `given` and `goal` of a file that asks a question, as a migration without steps.
import type { Migration } from '../model/migration';
import { completeParameters } from './parameters';
import { readRules } from './rules';
import type { YamlValue } from './yaml';
import { readContract } from './yaml-migration';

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
    parameters: readContract(root).parameters,
    requires: readRules(root.get('given'), 'given'),
    ensures: readRules(root.get('goal'), 'goal'),
  });
