// Markdown with Mermaid, for a comment on a pull request.
import { formatLocation } from '../base/errors';
import { LIMITS } from '../base/limits';
import { printable } from '../base/printable';
import type { Finding, MigrationResult, VerifyResult } from '../tasks/findings/result';
import { fenced, markdown } from './escape';
import { type Picture, picturesOf } from './picture';
import {
  acceptanceNote,
  afterwardsOf,
  circumstancesOf,
  findingsIn,
  headline,
  MARKS,
  noticesIn,
  queryOf,
  summary,
  verdictOf,
} from './wording';

/** Mermaid reads `#65;` as one character, whatever it is. */
const mermaid = (text: string): string =>
  text.replace(/[^\p{L}\p{N} .,]/gu, (character) => `#${character.codePointAt(0)};`);

function subgraph(name: string, title: string, { nodes, relationships }: Picture): string[] {
  const arrows = { same: '-->', changed: '-->', added: '==>', removed: '-.->' };
  return [
    `subgraph ${name} ["${title}"]`,
    ...(nodes.length === 0 ? [`${name}_none["empty"]`] : []),
    ...nodes.flatMap(({ id, title: head, lines, change, isOffender }) => [
      `${name}_${id}["${[head, ...lines.map(({ text }) => text)].map(mermaid).join('<br>')}"]`,
      ...[change, isOffender ? 'offender' : 'same']
        .filter((each) => each !== 'same')
        .map((each) => `class ${name}_${id} ${each}`),
    ]),
    ...relationships.map(
      ({ start, end, text, change }) => `${name}_${start} ${arrows[change]}|"${mermaid(text)}"| ${name}_${end}`,
    ),
    'end',
  ];
}

function diagram(finding: Finding, [before, after]: Picture[]): string {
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

function section(finding: Finding, migration: MigrationResult): string[] {
  const { counterexample, ruleLocation, excerpt, fix } = finding;
  return [
    `### ${MARKS[verdictOf(finding)]} ${markdown(headline(finding, migration))}`,
    markdown(formatLocation(finding) + (ruleLocation ? `, rule at ${ruleLocation.file}:${ruleLocation.line}` : '')),
    fenced('cypher', excerpt.lines.join('\n')),
    ...(counterexample
      ? [
          diagram(finding, picturesOf(counterexample)),
          ...circumstancesOf(finding).map((each) => markdown(each)),
          fenced('cypher', counterexample.cypher),
        ]
      : []),
    ...(fix ? [`**Proved fix:** ${markdown(`${fix.summary}. ${fix.skips ?? ''}`)}`, fenced('diff', fix.diff)] : []),
  ];
}

function list(title: string, items: string[]): string[] {
  const shown =
    items.length > LIMITS.shown.markdownItems
      ? [...items.slice(0, LIMITS.shown.markdownItems), `and ${items.length - LIMITS.shown.markdownItems} more`]
      : items;
  return items.length > 0 ? [`### ${title}`, shown.map((each) => `- ${each}`).join('\n')] : [];
}

export function formatMarkdown(result: VerifyResult): string {
  const all = findingsIn(result);
  const fresh = all.filter(([{ accepted }]) => !accepted);
  const [assumed, failing] = [true, false].map((wanted) =>
    fresh.filter(([finding]) => (verdictOf(finding) === 'conditional') === wanted),
  );
  const withQuery = (each: [Finding, MigrationResult]): string =>
    `${markdown(headline(...each))}\n${fenced('cypher', queryOf(each[0])).replace(/^/gm, '  ')}`;
  const parts = [
    `## graphmig: ${markdown(summary(result))}`,
    ...list(
      'Errors',
      result.errors.map(({ message }) => markdown(message)),
    ),
    ...failing.slice(0, LIMITS.shown.markdownFindings).flatMap((each) => section(...each)),
    ...list(
      'More findings',
      failing.slice(LIMITS.shown.markdownFindings).map((each) => markdown(headline(...each))),
    ),
    ...list('Assumptions, each true if its query returns no rows', assumed.map(withQuery)),
    ...list(
      'Accepted, not proved',
      all
        .filter(([{ accepted }]) => accepted)
        .map((each) => markdown(`${headline(...each)} (${acceptanceNote(each[0])})`)),
    ),
    ...list(
      'Warnings',
      noticesIn(result).map((each) => markdown(`${formatLocation(each)}: ${each.message}`)),
    ),
  ];
  return printable(parts.join('\n\n'));
}
