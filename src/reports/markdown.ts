// Markdown with Mermaid, for a comment on a pull request.
import { formatLocation } from '../base/errors';
import { LIMITS } from '../base/limits';
import { printable } from '../base/printable';
import { type Counterexample, type Finding, verdictOf, type VerifyResult } from '../tasks/findings/result';
import { fenced, markdown } from './escape';
import { type Difference, type Picture, type PictureNode, picturesOf } from './picture';
import {
  acceptanceNote,
  acceptedFindingsIn,
  afterwardsOf,
  circumstancesOf,
  fileAndLine,
  type FindingInMigration,
  fixInWords,
  headline,
  MARKS,
  newFindingsIn,
  noticesIn,
  queryOf,
  summary,
} from './wording';

/** Mermaid reads `#65;` as one character, whatever it is. */
const mermaid = (text: string): string =>
  text.replace(/[^\p{L}\p{N} .,]/gu, (character) => `#${character.codePointAt(0)};`);

const ARROWS: Record<Difference, string> = { same: '-->', changed: '-->', added: '==>', removed: '-.->' };

function nodeLines(name: string, { title, lines, change, isOffender }: PictureNode): string[] {
  const label = [title, ...lines.map(({ text }) => text)].map(mermaid).join('<br>');
  const statements = [`${name}["${label}"]`];
  if (change !== 'same') statements.push(`class ${name} ${change}`);
  if (isOffender) statements.push(`class ${name} offender`);
  return statements;
}

function subgraph(side: string, title: string, { nodes, relationships }: Picture): string[] {
  return [
    `subgraph ${side} ["${title}"]`,
    ...(nodes.length === 0 ? [`${side}_none["empty"]`] : []),
    ...nodes.flatMap((node) => nodeLines(`${side}_${node.id}`, node)),
    ...relationships.map(
      ({ start, end, text, change }) => `${side}_${start} ${ARROWS[change]}|"${mermaid(text)}"| ${side}_${end}`,
    ),
    'end',
  ];
}

function diagram(finding: Finding, counterexample: Counterexample): string {
  const { before, after } = picturesOf(counterexample);
  const lines = [
    'flowchart LR',
    ...subgraph('before', 'on this database', before),
    ...subgraph('after', afterwardsOf(finding), after),
    'before ~~~ after',
    'classDef added fill:#dafbe1,color:#000',
    'classDef changed fill:#fff8c5,color:#000',
    'classDef removed stroke-dasharray:4',
    'classDef offender stroke:#cf222e,stroke-width:3px',
  ];
  return fenced('mermaid', lines.join('\n'));
}

function section(found: FindingInMigration): string[] {
  const { finding } = found;
  const { counterexample, ruleLocation, excerpt, fix } = finding;
  const rulePlace = ruleLocation ? `, rule at ${fileAndLine(ruleLocation)}` : '';
  const parts = [
    `### ${MARKS[verdictOf(finding)]} ${markdown(headline(found))}`,
    markdown(formatLocation(finding) + rulePlace),
    fenced('cypher', excerpt.lines.join('\n')),
  ];
  if (counterexample) {
    parts.push(diagram(finding, counterexample));
    parts.push(...circumstancesOf(finding).map(markdown));
    parts.push(fenced('cypher', counterexample.cypher));
  }
  if (fix) parts.push(`**Proved fix:** ${markdown(fixInWords(fix))}`, fenced('diff', fix.diff));
  return parts;
}

function list(title: string, items: string[]): string[] {
  if (items.length === 0) return [];
  const shown = items.slice(0, LIMITS.shown.markdownItems);
  if (shown.length < items.length) shown.push(`and ${items.length - shown.length} more`);
  return [`### ${title}`, shown.map((each) => `- ${each}`).join('\n')];
}

function assumptionItem(found: FindingInMigration): string {
  const indentedQuery = fenced('cypher', queryOf(found.finding)).replace(/^/gm, '  ');
  return `${markdown(headline(found))}\n${indentedQuery}`;
}

const acceptedItem = (found: FindingInMigration): string =>
  markdown(`${headline(found)} (${acceptanceNote(found.finding)})`);

export function formatMarkdown(result: VerifyResult): string {
  const fresh = newFindingsIn(result);
  const assumed = fresh.filter(({ finding }) => verdictOf(finding) === 'conditional');
  const failing = fresh.filter(({ finding }) => verdictOf(finding) !== 'conditional');
  const inFull = failing.slice(0, LIMITS.shown.markdownFindings);
  const inBrief = failing.slice(inFull.length).map((found) => markdown(headline(found)));
  const errors = result.errors.map(({ message }) => markdown(message));
  const warnings = noticesIn(result).map((each) => markdown(`${formatLocation(each)}: ${each.message}`));
  const parts = [
    `## graphmig: ${markdown(summary(result))}`,
    ...list('Errors', errors),
    ...inFull.flatMap(section),
    ...list('More findings', inBrief),
    ...list('Assumptions, each true if its query returns no rows', assumed.map(assumptionItem)),
    ...list('Accepted, not proved', acceptedFindingsIn(result).map(acceptedItem)),
    ...list('Warnings', warnings),
  ];
  return printable(parts.join('\n\n'));
}
