// Warns of syntax that graphmig reads for the sake of old histories, and that Neo4j 5 refuses.
import { tokensOf } from '../../../../language/cypher/split';
import { leafSteps, type Migration } from '../../../../language/model/migration';
import { compareVersions } from '../../../../language/model/version';
import type { Remark, WarningCheck } from '../warning-check';

export const oldSyntax: WarningCheck = {
  kind: 'old-syntax',
  warnsOf: 'A migration uses syntax that Neo4j 5 refuses.',
  start: ({ serverVersion }) => (compareVersions(serverVersion, '5') < 0 ? {} : { inMigration: firstOldStatement }),
};

const REMOVED_FORMS = [
  /^(CREATE|DROP)\s+CONSTRAINT\b[^]*\sASSERT\s/i,
  /^(CREATE|DROP)\s+INDEX\s+ON\b/i,
  /^CREATE\s+BTREE\s/i,
  /^USING\s+PERIODIC\s+COMMIT\b/i,
  /(?<![.\w])exists\s*\(\s*\w+\s*\./i,
];

const MESSAGE =
  'Neo4j 5 refuses this syntax, so the verdict is for an older server. `server` in graphmig.yaml says what you run';

const looksOld = (text: string): boolean => REMOVED_FORMS.some((form) => form.test(text));

const withoutStrings = (text: string): string =>
  tokensOf(text).reduceRight((code, { at, end }) => `${code.slice(0, at)}x${code.slice(end)}`, text);

function firstOldStatement({ steps }: Migration): Remark[] {
  // The first test is the cheap one.
  const old = leafSteps(steps).find(({ source }) => looksOld(source.text) && looksOld(withoutStrings(source.text)));
  return old ? [{ message: MESSAGE, location: old.source.locate(0) }] : [];
}
