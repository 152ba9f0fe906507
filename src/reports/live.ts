// The reports of the commands about one graph.
import { formatLocation } from '../base/errors';
import { printable } from '../base/printable';
import type { AppliedMigration, ApplyResult } from '../tasks/deploy/apply';
import type { StatusResult } from '../tasks/deploy/status';
import type { CheckResult, PreflightFinding, PreflightResult, PrintedQuery } from '../tasks/inspect/result';
import { indent } from './text';
import { baseName, MARKS, offenderLines, titleOf } from './wording';

export const joined = (...sections: string[][]): string =>
  printable(
    sections
      .filter(({ length }) => length > 0)
      .map((lines) => lines.join('\n'))
      .join('\n\n'),
  );

export const counted = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

const driftLines = (drift: string[]): string[] => drift.map((each) => `! ${each}`);

export function formatCheck({ verdict, rules, notInForce }: CheckResult): string {
  const failing = rules.filter((each) => each.verdict !== 'holds');
  return joined(
    rules.filter((each) => each.verdict === 'holds').map(({ name }) => `${MARKS.safe} ${name}`),
    ...failing.map(({ name, text, count, offenders, message, location }) => [
      message ? `${MARKS.unknown} ${name}: ${message}` : `${MARKS.unsafe} ${name} is broken ${counted(count, 'time')}`,
      ...indent([`${text} (${location.file}:${location.line})`, ...offenderLines(offenders)]),
    ]),
    notInForce.length > 0 ? [`- not in force at this version: ${notInForce.join(', ')}`] : [],
    [
      `${verdict}: ${counted(rules.length, 'rule')}${failing.length > 0 ? `, of which ${rules.length - failing.length} hold` : ''}`,
    ],
  );
}

function findingLines(finding: PreflightFinding): string[] {
  const { kind, rule, message, offenders } = finding;
  const claim = {
    violation: 'would break',
    abort: 'would fail on',
    requires: 'may not run, because of',
    unsupported: 'is undecided for',
  }[kind];
  const subject = rule === undefined ? (kind === 'abort' ? 'would fail' : 'is undecided') : `${claim} ${rule}`;
  return [
    `${kind === 'unsupported' ? MARKS.unknown : MARKS.unsafe} ${formatLocation(finding)} ${subject}: ${message}`,
    ...indent(offenderLines(offenders)),
  ];
}

export function formatPreflight({ verdict, migrations, drift }: PreflightResult): string {
  const note = ({ verdict: own, findings, rehearsed }: PreflightResult['migrations'][number]): string =>
    rehearsed ? ' (rehearsed)' : own === 'unknown' && findings.length === 0 ? ' (not reached)' : '';
  const canRehearse = verdict === 'unknown' && migrations.every(({ rehearsed }) => !rehearsed);
  return joined(
    migrations.map((each) => `${MARKS[each.verdict]} ${each.verdict.padEnd(8)} ${titleOf(each)}${note(each)}`),
    ...migrations.flatMap(({ findings }) => findings.map(findingLines)),
    driftLines(drift),
    [
      `${verdict}: ${counted(migrations.length, 'pending migration')}${canRehearse ? '. On a live database, --rehearse runs them and rolls back' : ''}`,
    ],
  );
}

export function formatQueries({ questions }: { questions: PrintedQuery[] }): string {
  const comment = (text: string): string => `// ${text.replace(/\s+/g, ' ')}`;
  const sections = questions.map(({ file, rule, queries, inexact }) => [
    comment(`${file} fails on ${rule} ${inexact === undefined ? 'if' : 'only if'} any of these returns a row`),
    ...(inexact === undefined ? [] : [comment(`There is no exact precondition for ${inexact}`)]),
    ...queries.map((query) => `${query};`),
  ]);
  return sections.length > 0 ? joined(...sections) : comment('The pending migrations need no query');
}

export function formatStatus({ verdict, migrations, otherRunner, lockedBy, drift }: StatusResult): string {
  const marks = { applied: MARKS.safe, pending: '-', partial: '!', edited: MARKS.unsafe, missing: MARKS.unsafe };
  const pending = migrations.filter(({ state }) => state === 'pending' || state === 'partial').length;
  return joined(
    migrations.map(
      (each) =>
        `${marks[each.state]} ${each.state.padEnd(8)} ${titleOf(each)}${each.note ? `: ${each.note}` : each.appliedAt ? ` (${each.appliedAt})` : ''}`,
    ),
    [
      ...(otherRunner ? [`- the database holds the history of ${otherRunner}`] : []),
      ...(lockedBy ? [`! an apply is running, from ${lockedBy}`] : []),
      ...driftLines(drift),
    ],
    [`${verdict}: ${counted(migrations.length, 'migration')}, ${pending} to apply`],
  );
}

const REASONS = {
  proof: 'proved',
  assumptions: 'proved, and its assumptions hold',
  preflight: 'preflight passed',
  allow: 'allowed by name',
  'earlier run': 'resumed',
};

export const appliedLine = (migration: AppliedMigration): string =>
  printable(
    `${/^(applied|ready)$/.test(migration.state) ? MARKS.safe : migration.state === 'waiting' ? '-' : MARKS.unsafe} ${migration.state.padEnd(8)} ${titleOf(migration)}${migration.clearedBy ? ` (${REASONS[migration.clearedBy]})` : ''}`,
  );

/** Without the lines of those that were applied, which are printed as they commit. */
export function formatApply({ verdict, migrations, drift }: ApplyResult): string {
  const done = migrations.filter(({ state }) => state === 'applied' || state === 'ready').length;
  const refused = migrations.find(({ state }) => state === 'refused');
  const isOverridable = refused && refused.findings.every(({ kind }) => kind !== 'requires');
  return joined(
    migrations.filter(({ state }) => state !== 'applied').map(appliedLine),
    ...migrations.flatMap(({ findings, message }) => [
      ...findings.map(findingLines),
      message ? [`${MARKS.unsafe} ${message}`] : [],
    ]),
    driftLines(drift),
    [
      `${verdict}: ${done} of ${counted(migrations.length, 'pending migration')}${isOverridable ? `. To run it all the same, add --allow ${baseName(titleOf(refused))}` : ''}`,
    ],
  );
}
