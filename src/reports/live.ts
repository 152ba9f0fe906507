// The reports of the commands about one graph.
import { formatLocation } from '../base/errors';
import { printable } from '../base/printable';
import type { AppliedMigration, ApplyResult } from '../tasks/deploy/apply';
import type { StatusResult } from '../tasks/deploy/status';
import type { CheckResult, PreflightFinding, PreflightResult, PrintedQuery } from '../tasks/inspect/result';
import { offenderLines } from './graph-text';
import { indent, paragraphs } from './layout';
import { baseName, counted, fileAndLine, MARKS, titleOf } from './wording';

/** Of the column that has each migration's verdict or state. */
const STATE_WIDTH = 8;

const migrationLine = (mark: string, state: string, migration: { file: string; name?: string }): string =>
  `${mark} ${state.padEnd(STATE_WIDTH)} ${titleOf(migration)}`;

const driftLines = (drift: string[]): string[] => drift.map((each) => `! ${each}`);

function failingRuleLines({ name, text, count, offenders, message, location }: CheckResult['rules'][number]): string[] {
  const head = message
    ? `${MARKS.unknown} ${name}: ${message}`
    : `${MARKS.unsafe} ${name} is broken ${counted(count, 'time')}`;
  return [head, ...indent([`${text} (${fileAndLine(location)})`, ...offenderLines(offenders)])];
}

export function formatCheck({ verdict, rules, notInForce }: CheckResult): string {
  const holding = rules.filter((each) => each.verdict === 'holds');
  const failing = rules.filter((each) => each.verdict !== 'holds');
  const share = failing.length > 0 ? `, of which ${holding.length} hold` : '';
  return paragraphs(
    holding.map(({ name }) => `${MARKS.safe} ${name}`),
    ...failing.map(failingRuleLines),
    notInForce.length > 0 ? [`- not in force at this version: ${notInForce.join(', ')}`] : [],
    [`${verdict}: ${counted(rules.length, 'rule')}${share}`],
  );
}

const CLAIMS: Record<PreflightFinding['kind'], string> = {
  violation: 'would break',
  abort: 'would fail on',
  requires: 'may not run, because of',
  unsupported: 'is undecided for',
};

function claimOf({ kind, rule }: PreflightFinding): string {
  if (rule !== undefined) return `${CLAIMS[kind]} ${rule}`;
  return kind === 'abort' ? 'would fail' : 'is undecided';
}

function findingLines(finding: PreflightFinding): string[] {
  const { kind, message, offenders } = finding;
  const mark = kind === 'unsupported' ? MARKS.unknown : MARKS.unsafe;
  return [`${mark} ${formatLocation(finding)} ${claimOf(finding)}: ${message}`, ...indent(offenderLines(offenders))];
}

function preflightLine(migration: PreflightResult['migrations'][number]): string {
  const { verdict, findings, rehearsed } = migration;
  const line = migrationLine(MARKS[verdict], verdict, migration);
  if (rehearsed) return `${line} (rehearsed)`;
  if (verdict === 'unknown' && findings.length === 0) return `${line} (not reached)`;
  return line;
}

export function formatPreflight({ verdict, migrations, drift }: PreflightResult): string {
  const canRehearse = verdict === 'unknown' && migrations.every(({ rehearsed }) => !rehearsed);
  const advice = canRehearse ? '. On a live database, --rehearse runs them and rolls back' : '';
  return paragraphs(
    migrations.map(preflightLine),
    ...migrations.flatMap(({ findings }) => findings.map(findingLines)),
    driftLines(drift),
    [`${verdict}: ${counted(migrations.length, 'pending migration')}${advice}`],
  );
}

export function formatQueries({ questions }: { questions: PrintedQuery[] }): string {
  const comment = (text: string): string => `// ${text.replace(/\s+/g, ' ')}`;
  const sections = questions.map(({ file, rule, queries, inexact }) => [
    comment(`${file} fails on ${rule} ${inexact === undefined ? 'if' : 'only if'} any of these returns a row`),
    ...(inexact === undefined ? [] : [comment(`There is no exact precondition for ${inexact}`)]),
    ...queries.map((query) => `${query};`),
  ]);
  return sections.length > 0 ? paragraphs(...sections) : comment('The pending migrations need no query');
}

const STATUS_MARKS = { applied: MARKS.safe, pending: '-', partial: '!', edited: MARKS.unsafe, missing: MARKS.unsafe };

function statusLine(migration: StatusResult['migrations'][number]): string {
  const { state, note, appliedAt } = migration;
  const line = migrationLine(STATUS_MARKS[state], state, migration);
  if (note) return `${line}: ${note}`;
  return appliedAt ? `${line} (${appliedAt})` : line;
}

export function formatStatus({ verdict, migrations, otherRunner, lockedBy, drift }: StatusResult): string {
  const pending = migrations.filter(({ state }) => state === 'pending' || state === 'partial').length;
  const notes: string[] = [];
  if (otherRunner) notes.push(`- the database holds the history of ${otherRunner}`);
  if (lockedBy) notes.push(`! an apply is running, from ${lockedBy}`);
  notes.push(...driftLines(drift));
  const total = `${verdict}: ${counted(migrations.length, 'migration')}, ${pending} to apply`;
  return paragraphs(migrations.map(statusLine), notes, [total]);
}

const REASONS = {
  proof: 'proved',
  assumptions: 'proved, and its assumptions hold',
  preflight: 'preflight passed',
  allow: 'allowed by name',
  'earlier run': 'resumed',
};

const isThrough = ({ state }: AppliedMigration): boolean => state === 'applied' || state === 'ready';

function markOf(migration: AppliedMigration): string {
  if (isThrough(migration)) return MARKS.safe;
  return migration.state === 'waiting' ? '-' : MARKS.unsafe;
}

export function appliedLine(migration: AppliedMigration): string {
  const { state, clearedBy } = migration;
  const line = migrationLine(markOf(migration), state, migration);
  return printable(clearedBy ? `${line} (${REASONS[clearedBy]})` : line);
}

function obstacleParagraphs({ findings, message }: AppliedMigration): string[][] {
  return [...findings.map(findingLines), message ? [`${MARKS.unsafe} ${message}`] : []];
}

/** Without the lines of those that were applied, which are printed as they commit. */
export function formatApply({ verdict, migrations, drift }: ApplyResult): string {
  const done = migrations.filter(isThrough).length;
  const refused = migrations.find(({ state }) => state === 'refused');
  const isOverridable = refused && refused.findings.every(({ kind }) => kind !== 'requires');
  const advice = isOverridable ? `. To run it all the same, add --allow ${baseName(titleOf(refused))}` : '';
  return paragraphs(
    migrations.filter(({ state }) => state !== 'applied').map(appliedLine),
    ...migrations.flatMap(obstacleParagraphs),
    driftLines(drift),
    [`${verdict}: ${done} of ${counted(migrations.length, 'pending migration')}${advice}`],
  );
}
