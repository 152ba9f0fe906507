// The report that people read.
import { formatLocation, type Location } from '../base/errors';
import { LIMITS } from '../base/limits';
import { type Finding, type MigrationResult, verdictOf, type VerifyResult } from '../tasks/findings/result';
import { graphLines } from './graph-text';
import { indent, paragraphs } from './layout';
import {
  acceptanceNote,
  acceptedFindingsIn,
  afterwardsOf,
  baseName,
  circumstancesOf,
  fileAndLine,
  type FindingInMigration,
  findingsIn,
  fixInWords,
  headline,
  MARKS,
  newFindingsIn,
  noticesIn,
  queryOf,
  standingOf,
  summary,
  titleOf,
} from './wording';

/** Of a long line, this much is shown before the marked part. */
const LEAD_IN = 10;
const GAP_BETWEEN_GRAPHS = 4;

function excerptLines({ line, column, excerpt }: Finding): string[] {
  const { excerptWidth } = LIMITS.shown;
  const gutter = String(line + excerpt.lines.length).length;
  const skipped = column > excerptWidth / 2 ? column - LEAD_IN : 0;
  const clip = (text: string): string =>
    text.length > skipped + excerptWidth ? `${text.slice(skipped, skipped + excerptWidth)}…` : text.slice(skipped);
  const numbered = excerpt.lines.map((text, index) =>
    `${String(line + index).padStart(gutter)} │ ${clip(text)}`.trimEnd(),
  );
  const isUnderlined = excerpt.lines.length === 1 && excerpt.lines[0].trim() !== '';
  if (!isUnderlined) return numbered.filter((each) => !each.endsWith('│'));
  const marked = Math.max(excerpt.endColumn - column + 1, 1);
  const carets = '^'.repeat(Math.min(marked, excerptWidth));
  return [...numbered, `${' '.repeat(gutter)} │ ${' '.repeat(column - 1 - skipped)}${carets}`];
}

const widthOf = (lines: string[]): number => Math.max(...lines.map(({ length }) => length));

/** Each starts with its caption. They go side by side if they fit. */
function beforeAndAfter(before: string[], after: string[]): string[] {
  const isUnchanged = before.slice(1).join() === after.slice(1).join();
  if (isUnchanged) return before;
  if (widthOf(before) + widthOf(after) > LIMITS.shown.sideBySideWidth) return [...before, '', ...after];
  const leftWidth = widthOf(before) + GAP_BETWEEN_GRAPHS;
  return Array.from({ length: Math.max(before.length, after.length) }, (_, index) =>
    `${(before[index] ?? '').padEnd(leftWidth)}${after[index] ?? ''}`.trimEnd(),
  );
}

function evidenceLines(finding: Finding): string[] {
  const { counterexample } = finding;
  if (!counterexample) return circumstancesOf(finding);
  const before = ['on this database', ...graphLines(counterexample)];
  const after = [afterwardsOf(finding), ...graphLines(counterexample.after)];
  const lines = ['', ...beforeAndAfter(before, after), '', ...circumstancesOf(finding)];
  if (counterexample.nodes.length > 0) lines.push(`to rebuild it: ${counterexample.cypher}`);
  return lines;
}

/** The findings of a migration share one fix, which is shown under the last. */
function fixLines({ finding, migration }: FindingInMigration): string[] {
  const { fix } = finding;
  const last = migration.findings.findLast((each) => each.fix && !each.accepted);
  if (!fix || finding !== last) return [];
  return ['', `proved fix: ${fixInWords(fix)}`.trim(), ...fix.diff.trimEnd().split('\n')];
}

/** A user's text may have line breaks of its own. */
const trimmedLines = (lines: string[]): string[] => lines.join('\n').trimEnd().split('\n');

function findingLines(found: FindingInMigration): string[] {
  const { finding } = found;
  const place = [formatLocation(finding), ...excerptLines(finding)];
  if (finding.ruleLocation) place.push(`rule at ${fileAndLine(finding.ruleLocation)}`);
  const body = trimmedLines([...place, ...evidenceLines(finding)]);
  return [`${MARKS[verdictOf(finding)]} ${headline(found)}`, '', ...indent([...body, ...fixLines(found)])];
}

function groupsOf<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    group.push(item);
    groups.set(keyOf(item), group);
  }
  return [...groups.values()];
}

function firstFew(items: string[], most: number): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

function placesOf(locations: Location[]): string {
  const places = new Set(locations.map(({ file, line }) => `${baseName(file)}:${line}`));
  return firstFew([...places], 2);
}

/** For findings that all make the same assumption. */
function assumptionEntry(findings: Finding[]): string[] {
  const [first] = findings;
  const namesRule = first.kind === 'label-overlap' || first.kind === 'name-in-use';
  const assumption = namesRule ? `${first.message}, for ${first.rule}` : first.message;
  return [`${assumption} (${placesOf(findings)})`, `  ${queryOf(first)}`];
}

/** One entry for each assumption, however many migrations and rules make it. The newest matter most. */
function assumptionLines(result: VerifyResult): string[] {
  const conditional = newFindingsIn(result)
    .map(({ finding }) => finding)
    .filter((finding) => verdictOf(finding) === 'conditional');
  if (conditional.length === 0) return [];
  const groups = groupsOf(conditional, ({ query }) => query ?? '');
  const most = LIMITS.shown.assumptions;
  const hidden = groups.length > most + 1 ? groups.length - most : 0;
  const entries = groups.slice(hidden).flatMap(assumptionEntry);
  if (hidden > 0) entries.push(`and ${hidden} more for earlier statements, which --json lists`);
  const title = '~ Proved on these assumptions. Each is true if its query returns no rows just before its migration:';
  return [title, ...indent(entries)];
}

function warningLines(result: VerifyResult): string[] {
  return groupsOf(noticesIn(result), ({ message }) => message).map(([first, ...rest]) => {
    const elsewhere = rest.length > 0 ? ` (also ${placesOf(rest)})` : '';
    return `! ${formatLocation(first)}: ${first.message}${elsewhere}`;
  });
}

function leftOutLines({ leftOut }: VerifyResult): string[] {
  return groupsOf(leftOut, ({ reason }) => reason).map((group) => {
    const files = group.map(({ file }) => file);
    return `- left out ${firstFew(files, 3)}: ${group[0].reason}`;
  });
}

/** One line each; those of the baseline are only counted, in the summary. */
const acceptedLines = (result: VerifyResult): string[] =>
  acceptedFindingsIn(result)
    .filter(({ finding }) => finding.accepted?.reason !== undefined)
    .map((found) => `- ${headline(found)} (${acceptanceNote(found.finding)})`);

function isShownInFull(finding: Finding): boolean {
  const verdict = verdictOf(finding);
  return !finding.accepted && (verdict === 'unsafe' || verdict === 'unknown');
}

function migrationLine(migration: MigrationResult): string {
  const { verdict, findings } = migration;
  const line = `${MARKS[verdict]} ${standingOf(migration).padEnd('conditional'.length)} ${titleOf(migration)}`;
  if (findings.length > 0 && findings.every(({ accepted }) => accepted)) return `${line} (accepted)`;
  if (findings.some(({ settled }) => settled)) return `${line} (on this database)`;
  return line;
}

/** Of a long history, only those that need attention. */
function migrationLines({ migrations }: VerifyResult): string[] {
  const isLong = migrations.length > LIMITS.shown.migrations;
  return migrations.filter(({ findings }) => !isLong || findings.some(isShownInFull)).map(migrationLine);
}

export function formatText(result: VerifyResult): string {
  const shownInFull = findingsIn(result).filter(({ finding }) => isShownInFull(finding));
  const sections = [
    migrationLines(result),
    ...shownInFull.map(findingLines),
    assumptionLines(result),
    warningLines(result),
    [...acceptedLines(result), ...leftOutLines(result), ...(result.runnerAssumptions ?? []).map((each) => `- ${each}`)],
    [summary(result)],
  ];
  return paragraphs(...sections.filter((lines) => lines.length > 0).map(trimmedLines));
}
