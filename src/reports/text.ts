// The report that people read.
import { createColors } from 'picocolors';
import { formatLocation, type Location } from '../base/errors';
import { LIMITS } from '../base/limits';
import { printable } from '../base/printable';
import type { GraphData } from '../language/model/graph-data';
import type { Counterexample, Finding, MigrationResult, VerifyResult } from '../tasks/findings/result';
import {
  acceptanceNote,
  afterwardsOf,
  baseName,
  circumstancesOf,
  findingsIn,
  headline,
  MARKS,
  noticesIn,
  queryOf,
  summary,
  titleOf,
  verdictOf,
} from './wording';

export const indent = (lines: string[], by = '  '): string[] => lines.map((line) => (line ? by + line : line));

function excerptLines({ line, column, excerpt }: Finding): string[] {
  const width = String(line + excerpt.lines.length).length;
  const skipped = column > LIMITS.shown.excerptWidth / 2 ? column - 10 : 0;
  const clip = (text: string): string =>
    text.length > skipped + LIMITS.shown.excerptWidth
      ? `${text.slice(skipped, skipped + LIMITS.shown.excerptWidth)}…`
      : text.slice(skipped);
  const numbered = excerpt.lines.map((text, index) =>
    `${String(line + index).padStart(width)} │ ${clip(text)}`.trimEnd(),
  );
  if (numbered.length !== 1 || excerpt.lines[0].trim() === '') return numbered.filter((each) => !each.endsWith('│'));
  const carets = '^'.repeat(Math.min(Math.max(excerpt.endColumn - column + 1, 1), LIMITS.shown.excerptWidth));
  return [...numbered, `${' '.repeat(width)} │ ${' '.repeat(column - 1 - skipped)}${carets}`];
}

export function graphLines({ nodes, relationships }: GraphData): string[] {
  const counts = new Map<string, number>();
  for (const { pattern } of [...nodes, ...relationships]) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const lines = [...counts].map(([pattern, count]) => (count > 1 ? `${pattern} × ${count}` : pattern));
  const shown = lines.length > 30 ? [...lines.slice(0, 25), `… and ${lines.length - 25} more`] : lines;
  return shown.length > 0 ? shown : ['(empty)'];
}

function counterexampleLines(finding: Finding, counterexample: Counterexample): string[] {
  const before = ['on this database', ...graphLines(counterexample)];
  const after = [afterwardsOf(finding), ...graphLines(counterexample.after)];
  const [left, right] = [before, after].map((lines) => Math.max(...lines.map(({ length }) => length)));
  const sideBySide = Array.from({ length: Math.max(before.length, after.length) }, (_, index) =>
    `${(before[index] ?? '').padEnd(left + 4)}${after[index] ?? ''}`.trimEnd(),
  );
  const isUnchanged = before.slice(1).join() === after.slice(1).join();
  return [
    ...(isUnchanged ? before : left + right <= LIMITS.shown.sideBySideWidth ? sideBySide : [...before, '', ...after]),
    '',
    ...circumstancesOf(finding),
    ...(counterexample.nodes.length > 0 ? [`to rebuild it: ${counterexample.cypher}`] : []),
  ];
}

function findingLines(finding: Finding, migration: MigrationResult): string[] {
  const { ruleLocation, counterexample, fix } = finding;
  const isLast = migration.findings.findLast((each) => each.fix && !each.accepted) === finding;
  const body = [
    formatLocation(finding),
    ...excerptLines(finding),
    ...(ruleLocation ? [`rule at ${ruleLocation.file}:${ruleLocation.line}`] : []),
    ...(counterexample ? ['', ...counterexampleLines(finding, counterexample)] : circumstancesOf(finding)),
  ]
    .join('\n')
    .trimEnd()
    .split('\n');
  const remedy =
    fix && isLast
      ? ['', `proved fix: ${fix.summary}. ${fix.skips ?? ''}`.trim(), ...fix.diff.trimEnd().split('\n')]
      : [];
  return [`${MARKS[verdictOf(finding)]} ${headline(finding, migration)}`, '', ...indent([...body, ...remedy])];
}

const isConditional = (finding: Finding): boolean => verdictOf(finding) === 'conditional';

function groupsOf<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

function placesOf(locations: Location[]): string {
  const where = [...new Set(locations.map(({ file, line }) => `${baseName(file)}:${line}`))];
  return `${where.slice(0, 2).join(', ')}${where.length > 2 ? ` and ${where.length - 2} more` : ''}`;
}

/** One entry for each assumption, however many migrations and rules make it. The newest matter most. */
function assumptionLines(migrations: MigrationResult[]): string[] {
  const groups = groupsOf(
    migrations.flatMap(({ findings }) => findings.filter((each) => isConditional(each) && !each.accepted)),
    ({ query }) => query ?? '',
  );
  const hidden =
    groups.length > LIMITS.shown.assumptions + 1 ? groups.splice(0, groups.length - LIMITS.shown.assumptions) : [];
  const entries = groups.flatMap((findings) => {
    const [{ kind, message, rule }] = findings;
    const subject = kind === 'label-overlap' || kind === 'name-in-use' ? `, for ${rule}` : '';
    return [`${message}${subject} (${placesOf(findings)})`, `  ${queryOf(findings[0])}`];
  });
  const more = hidden.length > 0 ? [`and ${hidden.length} more for earlier statements, which --json lists`] : [];
  const title = '~ Proved on these assumptions. Each is true if its query returns no rows just before its migration:';
  return entries.length > 0 ? [title, ...indent([...entries, ...more])] : [];
}

function warningLines(result: VerifyResult): string[] {
  return groupsOf(noticesIn(result), ({ message }) => message).map(
    ([first, ...rest]) =>
      `! ${formatLocation(first)}: ${first.message}${rest.length > 0 ? ` (also ${placesOf(rest)})` : ''}`,
  );
}

function leftOutLines(leftOut: VerifyResult['leftOut']): string[] {
  return [...new Set(leftOut.map(({ reason }) => reason))].map((reason) => {
    const files = leftOut.flatMap((each) => (each.reason === reason ? [each.file] : []));
    return `- left out ${files.slice(0, 3).join(', ')}${files.length > 3 ? ` and ${files.length - 3} more` : ''}: ${reason}`;
  });
}

/** One line each; those of the baseline are only counted, in the summary. */
const acceptedLines = (result: VerifyResult): string[] =>
  findingsIn(result).flatMap(([finding, migration]) =>
    finding.accepted?.reason === undefined ? [] : `- ${headline(finding, migration)} (${acceptanceNote(finding)})`,
  );

const PAINTS: [RegExp, 'red' | 'green' | 'yellow' | 'cyan'][] = [
  [/^(✗ |unsafe: | {2}-(?!--)| +│ +\^)/, 'red'],
  [/^(✓ |safe: | {2}\+(?!\+\+))/, 'green'],
  [/^(! |\? |unknown: )/, 'yellow'],
  [/^(~ |conditional: )/, 'cyan'],
];

/** Colours the lines of a report by how they start. */
export function coloured(report: string): string {
  const colours = createColors(true);
  return report.replace(/^.+$/gm, (line) => {
    const [, colour] = PAINTS.find(([start]) => start.test(line)) ?? [];
    return colour ? colours[colour](line) : line;
  });
}

export function formatText(result: VerifyResult): string {
  const { migrations, leftOut } = result;
  const isNew = (finding: Finding): boolean => !finding.accepted && verdictOf(finding).startsWith('un');
  const listed =
    migrations.length > LIMITS.shown.migrations
      ? migrations.filter(({ findings }) => findings.some(isNew))
      : migrations;
  const note = ({ findings }: MigrationResult): string =>
    findings.length > 0 && findings.every(({ accepted }) => accepted)
      ? ' (accepted)'
      : findings.some(({ settled }) => settled)
        ? ' (on this database)'
        : '';
  const sections = [
    listed.map((each) => `${MARKS[each.verdict]} ${each.verdict.padEnd(11)} ${titleOf(each)}${note(each)}`),
    ...findingsIn(result)
      .filter(([finding]) => isNew(finding))
      .map((each) => findingLines(...each)),
    assumptionLines(migrations),
    warningLines(result),
    [...acceptedLines(result), ...leftOutLines(leftOut)],
    [summary(result)],
  ];
  return printable(sections.flatMap((lines) => (lines.length > 0 ? [lines.join('\n').trimEnd()] : [])).join('\n\n'));
}
