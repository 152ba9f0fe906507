// Reads what says that a finding is known and need not fail the run: the baseline, the config, and comments.
import { InputError } from '../../base/errors';
import { fileSnippet } from '../../base/source';
import { tokensOf } from '../../language/cypher/split';
import { type Acceptance, leafSteps, type Migration } from '../../language/model/migration';
import { CYPHER } from '../runners/discover';
import type { YamlValue } from '../text/yaml';

export const BASELINE_FILE = 'graphmig-baseline.json';

const COMMENT = /(?<!\S)(?:\/\/|#|<!--|--)[ \t]*graphmig:[ \t]*(.*?)[ \t]*(?:-->.*)?$/gm;

export const acceptancesIn = (entries: YamlValue[], by: Acceptance['by']): Acceptance[] =>
  entries.map((entry) => ({
    by,
    migration: entry.get('migration')?.text ?? '',
    rule: entry.get('rule')?.text ?? '',
    fingerprint: entry.get('fingerprint')?.text,
    reason: entry.get('reason')?.text,
    location: entry.location,
  }));

/** In a changelog, a comment belongs to the change set that last began before it. */
function ownerOf(file: string, line: number, migrations: Migration[]): Migration | undefined {
  const begun = migrations
    .filter((each) => each.file === file && (each.line ?? 0) <= line)
    .sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  return (
    begun.at(-1) ??
    migrations.find(({ steps }) => leafSteps(steps).some(({ source }) => source.locate(0).file === file))
  );
}

function acceptancesInFile(file: string, text: string, migrations: Migration[]): Acceptance[] {
  if (!text.includes('graphmig:')) return [];
  const strings = CYPHER.test(file) ? tokensOf(text).filter(({ kind }) => kind === 'text') : [];
  const acceptances: Acceptance[] = [];
  for (const { 1: words, index } of text.matchAll(COMMENT)) {
    const location = fileSnippet(file, text).locate(index);
    const owner = ownerOf(file, location.line, migrations);
    const isInString = strings.some(({ at, end }) => at < index && index < end);
    if (!owner || isInString) continue;
    const [, rule, reason] = /^accept\s+(.+?)\s+because\s+(\S.*)$/.exec(words) ?? [];
    if (!rule) throw new InputError('expected `graphmig: accept RULE because REASON`', location);
    acceptances.push({ by: 'comment', migration: owner.id, rule, reason, location });
  }
  return acceptances;
}

export function acceptancesInComments(sources: ReadonlyMap<string, string>, migrations: Migration[]): Acceptance[] {
  const withRollbacks = migrations.flatMap((each) => (each.rollback ? [each, each.rollback] : [each]));
  return [...sources].flatMap(([file, text]) => acceptancesInFile(file, text, withRollbacks));
}
