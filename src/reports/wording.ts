// What every format says in the same words.
import type { Location } from '../base/errors';
import {
  type Finding,
  FINDING_VERDICTS,
  type Fix,
  type MigrationResult,
  type Verdict,
  verdictOf,
  type VerifyResult,
} from '../tasks/findings/result';
import { offenderLines } from './graph-text';

export const MARKS: Record<Verdict, string> = { safe: '✓', conditional: '~', unknown: '?', unsafe: '✗' };

export const baseName = (file: string): string => file.slice(file.lastIndexOf('/') + 1);

export const titleOf = ({ file, name }: Pick<MigrationResult, 'file' | 'name'>): string =>
  name === undefined ? file : `${file}::${name}`;

/** Its title without the folders. */
export const shortTitleOf = ({ file, name }: Pick<MigrationResult, 'file' | 'name'>): string =>
  titleOf({ file: baseName(file), name });

export const fileAndLine = ({ file, line }: Location): string => `${file}:${line}`;

export const counted = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

export interface FindingInMigration {
  finding: Finding;
  migration: MigrationResult;
}

/** Neither a verdict nor a finding: a warning, or a remark on the run. */
export interface Notice extends Location {
  kind: string;
  message: string;
}

/** What people are told of a migration. In JSON, one that is invalid is `unknown`. */
export function standingOf({ verdict, findings }: MigrationResult): Verdict | 'invalid' {
  return verdict === 'unknown' && findings.some(({ isInvalid }) => isInvalid) ? 'invalid' : verdict;
}

function claimOf({ kind, rule, isInvalid }: Finding): string {
  if (isInvalid) return 'is invalid';
  if (rule === 'refused' && kind === 'abort') return 'does not compile';
  if (rule === 'runner' && kind === 'abort') return 'does not run as it is written';
  if (kind === 'violation') return `can break ${rule}`;
  if (kind === 'abort') return `can fail on ${rule}`;
  return rule ? `is undecided for ${rule}` : 'is undecided';
}

export function headline({ finding, migration }: FindingInMigration): string {
  const { kind, rule, message, settled } = finding;
  const subject = shortTitleOf(migration);
  if (FINDING_VERDICTS[kind] !== 'conditional') return `${subject} ${claimOf(finding)}: ${message}`;
  const proviso = `${subject} is proved for ${rule} only if ${message}`;
  if (!settled) return proviso;
  return `${proviso}, which is ${settled.verdict === 'safe' ? 'settled' : 'not so'} on this database`;
}

export function acceptanceNote({ accepted }: Finding): string | undefined {
  if (!accepted) return undefined;
  return accepted.reason === undefined ? 'in the baseline' : `accepted: ${accepted.reason}`;
}

export const fixInWords = ({ summary, skips = '' }: Fix): string => `${summary}. ${skips}`;

export const leaningNotes = (migration: MigrationResult): string[] =>
  (migration.leansOn ?? []).map(
    ({ rule, brokenBy }) => `the proof of ${titleOf(migration)} assumes ${rule}, which ${brokenBy} is allowed to break`,
  );

export function noticesIn({ migrations, stale, drift = [] }: VerifyResult): Notice[] {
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
export const findingsIn = ({ migrations }: VerifyResult): FindingInMigration[] =>
  migrations
    .flatMap((migration) => migration.findings.map((finding) => ({ finding, migration })))
    .filter(({ finding }) => verdictOf(finding) !== 'safe');

/** Those of them that are not accepted. */
export const newFindingsIn = (result: VerifyResult): FindingInMigration[] =>
  findingsIn(result).filter(({ finding }) => !finding.accepted);

export const acceptedFindingsIn = (result: VerifyResult): FindingInMigration[] =>
  findingsIn(result).filter(({ finding }) => finding.accepted);

export const rowsExpected = ({ expectsRow }: Finding): string => (expectsRow ? 'a row' : 'no rows');

/** For a list whose heading says that its queries must return no rows. */
export const queryOf = ({ query, expectsRow }: Finding): string =>
  expectsRow ? `${query} // this one must return a row` : (query ?? '');

export const afterwardsOf = ({ kind, counterexample }: Finding): string =>
  kind === 'abort' && !counterexample?.hiddenError ? 'when Neo4j refuses it' : 'afterwards';

/** What else a counterexample needs in order to fail. */
export function circumstancesOf({ counterexample, settled, replay }: Finding): string[] {
  if (!counterexample) return offenderLines(settled?.offenders ?? []);
  const { paramLiterals, names, csv = {}, order } = counterexample;
  const given = [
    ...Object.entries(paramLiterals).map(([name, value]) => `$${name} = ${value}`),
    ...Object.entries(names).map(([name, id]) => `${name} = ${id}`),
  ];
  const lines: string[] = [];
  if (given.length > 0) lines.push(`with ${given.join(', ')}`);
  for (const [file, rows] of Object.entries(csv)) {
    lines.push(`with these lines in ${file}, where missing fields are empty: ${JSON.stringify(rows)}`);
  }
  if (order) lines.push(order);
  if (replay) lines.push(`on Neo4j: ${replay}`);
  return lines;
}

/** The headline, and as much of the rest as plain text can hold. */
export function inWords({ finding, migration }: FindingInMigration): string {
  const { counterexample, query, fix } = finding;
  const lines = [
    headline({ finding, migration }),
    acceptanceNote(finding),
    counterexample && `on this database: ${counterexample.nodes.length > 0 ? counterexample.cypher : '(empty)'}`,
    ...circumstancesOf(finding),
    query && `true if this returns ${rowsExpected(finding)}: ${query}`,
    fix && `proved fix: ${fixInWords(fix)}`.trim(),
  ];
  return lines.filter(Boolean).join('\n');
}

function tallyOf({ verdict, migrations }: VerifyResult): string {
  if (migrations.length === 0) return 'nothing to check';
  const standings = migrations.map(standingOf);
  const counts = [...Object.keys(MARKS), 'invalid'].flatMap((each) => {
    const amount = standings.filter((standing) => standing === each).length;
    return amount > 0 ? [`${amount} ${each}`] : [];
  });
  const overall = verdict === 'unknown' && standings.includes('invalid') ? 'invalid' : verdict;
  return `${overall}: ${counted(migrations.length, 'migration')} (${counts.join(', ')})`;
}

export function summary(result: VerifyResult): string {
  const { unchecked, gate } = result;
  const tally = unchecked > 0 ? `${tallyOf(result)}, ${unchecked} not checked` : tallyOf(result);
  const accepted = acceptedFindingsIn(result).length;
  if (accepted === 0) return tally;
  const others = gate === 'safe' ? 'none is new' : `the worst new one is ${gate}`;
  return `${tally}. ${counted(accepted, 'finding')} ${accepted === 1 ? 'is' : 'are'} accepted, and ${others}`;
}

/** How much a finding should alarm a pipeline. With `strict`, assumptions fail the run too. */
export function levelOf(finding: Finding, strict?: boolean): 'error' | 'note' {
  const verdict = verdictOf(finding);
  if (finding.accepted || verdict === 'safe') return 'note';
  return verdict === 'conditional' && !strict ? 'note' : 'error';
}
