// What every format says in the same words.
import type { Location } from '../base/errors';
import type { NodeData } from '../language/model/graph-data';
import {
  type Finding,
  FINDING_VERDICTS,
  type MigrationResult,
  type Verdict,
  verdictOf,
  type VerifyResult,
} from '../tasks/findings/result';

export const MARKS: Record<Verdict, string> = { safe: '✓', conditional: '~', unknown: '?', unsafe: '✗' };

export const baseName = (file: string): string => file.slice(file.lastIndexOf('/') + 1);

export const titleOf = ({ file, name }: Pick<MigrationResult, 'file' | 'name'>): string =>
  name === undefined ? file : `${file}::${name}`;

export { verdictOf };

export function headline({ kind, rule, message, settled }: Finding, migration: MigrationResult): string {
  const subject = titleOf({ ...migration, file: baseName(migration.file) });
  if (FINDING_VERDICTS[kind] === 'conditional') {
    return `${subject} is proved for ${rule} only if ${message}${settled ? `, which is ${settled.verdict === 'safe' ? 'settled' : 'not so'} on this database` : ''}`;
  }
  const claim =
    kind === 'violation'
      ? `can break ${rule}`
      : kind === 'abort'
        ? `can fail on ${rule}`
        : rule
          ? `is undecided for ${rule}`
          : 'is undecided';
  return `${subject} ${claim}: ${message}`;
}

export const acceptanceNote = ({ accepted }: Finding): string | undefined =>
  accepted && (accepted.reason === undefined ? 'in the baseline' : `accepted: ${accepted.reason}`);

export const leaningNotes = (migration: MigrationResult): string[] =>
  (migration.leansOn ?? []).map(
    ({ rule, brokenBy }) => `the proof of ${titleOf(migration)} assumes ${rule}, which ${brokenBy} is allowed to break`,
  );

/** Everything that is neither a verdict nor a finding, and that has a place. */
export function noticesIn({
  migrations,
  stale,
  drift = [],
}: VerifyResult): (Location & { kind: string; message: string })[] {
  return [
    ...migrations.flatMap((each) => [
      ...each.warnings,
      ...leaningNotes(each).map((message) => ({ kind: 'leans-on', message, file: each.file, line: 1, column: 1 })),
    ]),
    ...drift.map((message) => ({ kind: 'drift', message, file: 'schema.cypher', line: 1, column: 1 })),
    ...stale.map((each) => ({ ...each, kind: 'stale', message: `${each.message}, so this entry can go` })),
  ];
}

/** Without the assumptions that a live database has settled. */
export const findingsIn = ({ migrations }: VerifyResult): [Finding, MigrationResult][] =>
  migrations.flatMap((migration) =>
    migration.findings
      .filter((finding) => verdictOf(finding) !== 'safe')
      .map((finding): [Finding, MigrationResult] => [finding, migration]),
  );

export const rowsExpected = ({ expectsRow }: Finding): string => (expectsRow ? 'a row' : 'no rows');

/** For a list whose heading says that its queries must return no rows. */
export const queryOf = ({ query, expectsRow }: Finding): string =>
  expectsRow ? `${query} // this one must return a row` : (query ?? '');

export const afterwardsOf = ({ kind, counterexample }: Finding): string =>
  kind === 'abort' && !counterexample?.hiddenError ? 'when Neo4j refuses it' : 'afterwards';

export const offenderLines = (rows: NodeData[][]): string[] =>
  rows.map((nodes) => nodes.map(({ pattern, id }) => `${pattern} at ${id}`).join(', '));

/** What else a counterexample needs in order to fail. */
export function circumstancesOf({ counterexample, settled, replay }: Finding): string[] {
  if (!counterexample) return offenderLines(settled?.offenders ?? []);
  const { paramLiterals, names, csv = {}, order } = counterexample;
  const given = [
    ...Object.entries(paramLiterals).map(([name, value]) => `$${name} = ${value}`),
    ...Object.entries(names).map(([name, id]) => `${name} = ${id}`),
  ];
  return [
    ...(given.length > 0 ? [`with ${given.join(', ')}`] : []),
    ...Object.entries(csv).map(
      ([file, lines]) => `with these lines in ${file}, where missing fields are empty: ${JSON.stringify(lines)}`,
    ),
    ...(order ? [order] : []),
    ...(replay ? [`on Neo4j: ${replay}`] : []),
  ];
}

/** The headline, and as much of the rest as plain text can hold. */
export function inWords(finding: Finding, migration: MigrationResult): string {
  const { counterexample, query, fix } = finding;
  return [
    headline(finding, migration),
    acceptanceNote(finding),
    counterexample && `on this database: ${counterexample.nodes.length > 0 ? counterexample.cypher : '(empty)'}`,
    ...circumstancesOf(finding),
    query && `true if this returns ${rowsExpected(finding)}: ${query}`,
    fix && `proved fix: ${fix.summary}. ${fix.skips ?? ''}`.trim(),
  ]
    .filter(Boolean)
    .join('\n');
}

export function summary(result: VerifyResult): string {
  const { verdict, migrations, unchecked, gate } = result;
  const counts = Object.keys(MARKS).flatMap((each) => {
    const amount = migrations.filter((migration) => migration.verdict === each).length;
    return amount > 0 ? [`${amount} ${each}`] : [];
  });
  const accepted = findingsIn(result).filter(([finding]) => finding.accepted).length;
  return [
    migrations.length === 0
      ? 'nothing to check'
      : `${verdict}: ${migrations.length} migration${migrations.length === 1 ? '' : 's'} (${counts.join(', ')})`,
    unchecked > 0 ? `, ${unchecked} not checked` : '',
    accepted > 0
      ? `. ${accepted} finding${accepted === 1 ? ' is' : 's are'} accepted, and ${gate === 'safe' ? 'none is new' : `the worst new one is ${gate}`}`
      : '',
  ].join('');
}

/** How much a finding should alarm a pipeline. With `strict`, assumptions fail the run too. */
export function levelOf(finding: Finding, strict?: boolean): 'error' | 'note' {
  return finding.accepted || verdictOf(finding) === 'safe' || (verdictOf(finding) === 'conditional' && !strict)
    ? 'note'
    : 'error';
}
