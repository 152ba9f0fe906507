// The labels, types, keys and literals that a migration and its rules name, of which a search makes its databases.
import { byObject } from '../../base/remembering';
import { conditionsIn, leafSteps, treeOf } from '../../language/model/migration';
import { type Vocabulary, vocabularyIn } from '../../language/model/vocabulary';
import type { Stage } from '../../project/history/stages';

export const vocabularyOf = byObject(({ migration, given, wanted }: Stage): Vocabulary => {
  const rules = new Set([...given, ...wanted, ...conditionsIn(migration.steps)]);
  const bodies = [...rules].map(({ body }) => body);
  return vocabularyIn([...leafSteps(migration.steps), ...bodies].map(treeOf));
});
