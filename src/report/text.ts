// The report that people read.
import { formatLocation, type Location } from '../errors';
import { type Counterexample, type Finding, FINDING_VERDICTS, type GraphData } from '../verify/result';
import type { MigrationResult, Verdict, VerifyResult } from '../verify/result';

const MARKS: Record<Verdict, string> = { safe: '✓', conditional: '~', unknown: '?', unsafe: '✗' };
/** Of more migrations than this, only those that need attention are listed. */
const LONGEST_LIST = 40;
const MOST_ASSUMPTIONS = 8;
const WIDEST_PAIR = 116;
const WIDEST_EXCERPT = 160;

/** Users' text cannot move the cursor or change colours. */
export const printable = (text: string): string =>
  text.replace(/[^\P{Cc}\n]/gu, (character) => (character === '\t' ? ' ' : '�'));

export const indent = (lines: string[], by = '  '): string[] => lines.map((line) => (line ? by + line : line));

function excerptLines({ line, column, excerpt }: Finding): string[] {
  const width = String(line + excerpt.lines.length).length;
  const skipped = column > WIDEST_EXCERPT / 2 ? column - 10 : 0;
  const clip = (text: string): string =>
    text.length > skipped + WIDEST_EXCERPT ? `${text.slice(skipped, skipped + WIDEST_EXCERPT)}…` : text.slice(skipped);
  const numbered = excerpt.lines.map((text, index) =>
    `${String(line + index).padStart(width)} │ ${clip(text)}`.trimEnd(),
  );
  if (numbered.length !== 1 || excerpt.lines[0].trim() === '') return numbered.filter((each) => !each.endsWith('│'));
  const carets = '^'.repeat(Math.min(Math.max(excerpt.endColumn - column + 1, 1), WIDEST_EXCERPT));
  return [...numbered, `${' '.repeat(width)} │ ${' '.repeat(column - 1 - skipped)}${carets}`];
}

function graphLines({ nodes, relationships }: GraphData): string[] {
  const counts = new Map<string, number>();
  for (const { pattern } of [...nodes, ...relationships]) counts.set(pattern, (counts.get(pattern) ?? 0) + 1);
  const lines = [...counts].map(([pattern, count]) => (count > 1 ? `${pattern} × ${count}` : pattern));
  const shown = lines.length > 30 ? [...lines.slice(0, 25), `… and ${lines.length - 25} more`] : lines;
  return shown.length > 0 ? shown : ['(empty)'];
}

function counterexampleLines(counterexample: Counterexample, isAbort: boolean): string[] {
  const before = ['on this database', ...graphLines(counterexample)];
  const after = [isAbort ? 'when Neo4j refuses it' : 'afterwards', ...graphLines(counterexample.after)];
  const [left, right] = [before, after].map((lines) => Math.max(...lines.map(({ length }) => length)));
  const sideBySide = Array.from({ length: Math.max(before.length, after.length) }, (_, index) =>
    `${(before[index] ?? '').padEnd(left + 4)}${after[index] ?? ''}`.trimEnd(),
  );
  const isUnchanged = before.slice(1).join() === after.slice(1).join();
  const given = [
    ...Object.entries(counterexample.paramLiterals).map(([name, value]) => `$${name} = ${value}`),
    ...Object.entries(counterexample.names).map(([name, id]) => `${name} = ${id}`),
  ];
  return [
    ...(isUnchanged ? before : left + right <= WIDEST_PAIR ? sideBySide : [...before, '', ...after]),
    '',
    ...(given.length > 0 ? [`with ${given.join(', ')}`] : []),
    ...Object.entries(counterexample.csv ?? {}).map(
      ([file, lines]) => `with these lines in ${file}, where missing fields are empty: ${JSON.stringify(lines)}`,
    ),
    ...(counterexample.order ? [counterexample.order] : []),
    ...(counterexample.nodes.length > 0 ? [`to rebuild it: ${counterexample.cypher}`] : []),
  ];
}

const baseName = (file: string): string => file.slice(file.lastIndexOf('/') + 1);

const suffixOf = ({ name }: MigrationResult): string => (name === undefined ? '' : `::${name}`);

function findingLines(finding: Finding, migration: MigrationResult): string[] {
  const { kind, rule, message, ruleLocation, counterexample } = finding;
  const claim =
    kind === 'violation'
      ? `can break ${rule}`
      : kind === 'abort'
        ? `can fail on ${rule}`
        : rule
          ? `is undecided for ${rule}`
          : 'is undecided';
  const body = [
    formatLocation(finding),
    ...excerptLines(finding),
    ...(ruleLocation ? [`rule at ${ruleLocation.file}:${ruleLocation.line}`] : []),
    ...(counterexample
      ? ['', ...counterexampleLines(counterexample, kind === 'abort' && !counterexample.hiddenError)]
      : []),
  ];
  return [
    `${MARKS[FINDING_VERDICTS[kind]]} ${baseName(migration.file)}${suffixOf(migration)} ${claim}: ${message}`,
    '',
    ...indent(body),
  ];
}

const isConditional = ({ kind }: Finding): boolean => FINDING_VERDICTS[kind] === 'conditional';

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
    migrations.flatMap(({ findings }) => findings.filter(isConditional)),
    ({ query }) => query ?? '',
  );
  const hidden = groups.length > MOST_ASSUMPTIONS + 1 ? groups.splice(0, groups.length - MOST_ASSUMPTIONS) : [];
  const entries = groups.flatMap((findings) => {
    const [{ kind, message, rule, query }] = findings;
    return [`${message}${kind === 'label-overlap' ? `, for ${rule}` : ''} (${placesOf(findings)})`, `  ${query}`];
  });
  const more = hidden.length > 0 ? [`and ${hidden.length} more for earlier statements, which --json lists`] : [];
  const title = '~ Proved on these assumptions. Each is true if its query returns no rows just before its migration:';
  return entries.length > 0 ? [title, ...indent([...entries, ...more])] : [];
}

function warningLines(migrations: MigrationResult[]): string[] {
  return groupsOf(
    migrations.flatMap(({ warnings }) => warnings),
    ({ message }) => message,
  ).map(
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

function summary({ verdict, migrations }: VerifyResult): string {
  const counts = Object.keys(MARKS).flatMap((each) => {
    const amount = migrations.filter((migration) => migration.verdict === each).length;
    return amount > 0 ? [`${amount} ${each}`] : [];
  });
  return `${verdict}: ${migrations.length} migration${migrations.length === 1 ? '' : 's'} (${counts.join(', ')})`;
}

export function formatText(result: VerifyResult): string {
  const { migrations, leftOut } = result;
  const listed =
    migrations.length > LONGEST_LIST
      ? migrations.filter(({ verdict }) => verdict === 'unsafe' || verdict === 'unknown')
      : migrations;
  const sections = [
    listed.map((each) => `${MARKS[each.verdict]} ${each.verdict.padEnd(11)} ${each.file}${suffixOf(each)}`),
    ...migrations.flatMap((migration) =>
      migration.findings.filter((each) => !isConditional(each)).map((each) => findingLines(each, migration)),
    ),
    assumptionLines(migrations),
    warningLines(migrations),
    leftOutLines(leftOut),
    [summary(result)],
  ];
  return printable(sections.flatMap((lines) => (lines.length > 0 ? [lines.join('\n').trimEnd()] : [])).join('\n\n'));
}
