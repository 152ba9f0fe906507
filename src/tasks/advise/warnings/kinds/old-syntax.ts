// Warns of syntax that graphmig reads for the sake of old histories, and that Neo4j 5 refuses.
import { compareVersions } from '../../../../base/version';
import { leafSteps, type Migration } from '../../../../language/model/migration';
import type { Remark, WarningCheck } from '../warning-check';

export const oldSyntax: WarningCheck = {
  kind: 'old-syntax',
  warnsOf: 'A migration uses syntax that Neo4j 5 refuses.',
  start: ({ serverVersion }) => (compareVersions(serverVersion, '5') < 0 ? {} : { inMigration: firstOldStatement }),
};

const MESSAGE =
  'Neo4j 5 refuses this syntax, so the verdict is for an older server. `server` in graphmig.yaml says what you run';

/** A statement that the project's server refuses has a finding instead. */
function firstOldStatement({ steps }: Migration): Remark[] {
  const old = leafSteps(steps).find((step) => step.kind === 'cypher' && step.hasOldSyntax && !step.refusal);
  return old ? [{ message: MESSAGE, location: old.source.locate(0) }] : [];
}
