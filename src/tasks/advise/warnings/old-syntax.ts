// Warns of syntax that graphmig reads for the sake of old histories, and that Neo4j 5 refuses.
import { tokensOf } from '../../../language/cypher/split';
import { leafSteps, type Migration, type Warning } from '../../../language/model/migration';

const REMOVED = [
  /^(CREATE|DROP)\s+CONSTRAINT\b[^]*\sASSERT\s/i,
  /^(CREATE|DROP)\s+INDEX\s+ON\b/i,
  /^CREATE\s+BTREE\s/i,
  /^USING\s+PERIODIC\s+COMMIT\b/i,
  /(?<![.\w])exists\s*\(\s*\w+\s*\./i,
];

const withoutStrings = (text: string): string =>
  tokensOf(text).reduceRight((code, { at, end }) => `${code.slice(0, at)}x${code.slice(end)}`, text);

export function oldSyntax({ steps }: Migration): Warning[] {
  const isOld = (text: string): boolean => REMOVED.some((pattern) => pattern.test(text));
  const old = leafSteps(steps).find(({ source }) => isOld(source.text) && isOld(withoutStrings(source.text)));
  const message =
    'Neo4j 5 refuses this syntax, so the verdict is for an older server. `server` in graphmig.yaml says what you run';
  return old ? [{ kind: 'old-syntax', message, location: old.source.locate(0) }] : [];
}
