// One self-contained page, with no scripts.
import { formatLocation } from '../base/errors';
import {
  type Counterexample,
  type Finding,
  type Fix,
  type MigrationResult,
  verdictOf,
  type VerifyResult,
} from '../tasks/findings/result';
import { markup } from './escape';
import { type Picture, picturesOf } from './picture';
import { drawn } from './svg';
import {
  acceptanceNote,
  afterwardsOf,
  circumstancesOf,
  fileAndLine,
  type FindingInMigration,
  findingsIn,
  fixInWords,
  headline,
  MARKS,
  noticesIn,
  rowsExpected,
  summary,
  titleOf,
} from './wording';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.4rem } h2 { font-size: 1.05rem; margin: 0 } a { color: inherit } ul { padding-left: 1.2rem }
pre, svg text { font: 12px ui-monospace, 'DejaVu Sans Mono', Menlo, Consolas, monospace }
pre { background: #f6f8fa; padding: .6rem .8rem; border-radius: 6px; white-space: pre-wrap; line-height: 1.5 }
section { border: 1px solid #d1d9e0; border-radius: 8px; padding: 1rem; margin: 1.2rem 0 }
.unsafe { color: #cf222e } .safe, ins { color: #1a7f37 } .unknown { color: #9a6700 } .conditional { color: #0969da }
ins, del { text-decoration: none } del { color: #cf222e } small, figcaption, .empty { color: #59636e }
.pair { display: grid; grid-template-columns: repeat(auto-fit, minmax(18rem, 1fr)); gap: 1rem }
figure { margin: 0; padding: .5rem; border: 1px solid #eaeef2; border-radius: 6px; text-align: center } svg { max-width: 100% }
svg text { fill: #1f2328; white-space: pre } text.title, text.differs { font-weight: 700 } text.differs { fill: #9a6700 } text.added { fill: #1a7f37 }
.node rect { fill: #f6f8fa; stroke: #818b98 } .node.added rect { fill: #dafbe1 } .node.changed rect { fill: #fff8c5 }
.node.removed rect, .link.removed { stroke-dasharray: 5 4 } .node.removed rect { fill: #fff } .node.offender rect { stroke: #cf222e; stroke-width: 2.5 }
.link { fill: none; stroke: #59636e; stroke-width: 1.3 } .link.added { stroke: #1a7f37; stroke-width: 2 }`;

const ARROWHEAD =
  '<svg width="0" height="0" style="position:absolute"><marker id="head" viewBox="0 0 10 10" refX="9" refY="5" markerUnits="userSpaceOnUse" ' +
  'markerWidth="9" markerHeight="9" orient="auto"><path d="M0,0 L10,5 L0,10 z" fill="#59636e"/></marker></svg>';

const LEGEND = '<small>Red frames are at fault. Dashes are deleted, green is created and yellow is changed.</small>';

function diffLine(line: string): string {
  if (/^\+(?!\+\+)/.test(line)) return `<ins>${markup(line)}</ins>`;
  if (/^-(?!--)/.test(line)) return `<del>${markup(line)}</del>`;
  return `<span>${markup(line)}</span>`;
}

function fixPart(fix: Fix): string {
  const diff = fix.diff.trimEnd().split('\n').map(diffLine).join('\n');
  return `<p><b>Proved fix:</b> ${markup(fixInWords(fix))}</p><pre>${diff}</pre>`;
}

const figure = (caption: string, picture: Picture): string =>
  `<figure><figcaption>${caption}</figcaption>${drawn(picture)}</figure>`;

function figures(finding: Finding, counterexample: Counterexample): string {
  const { before, after } = picturesOf(counterexample);
  return `<div class="pair">${figure('on this database', before)}${figure(afterwardsOf(finding), after)}</div>${LEGEND}`;
}

function section(found: FindingInMigration): string {
  const { finding } = found;
  const { counterexample, ruleLocation, excerpt, fix, query, fingerprint } = finding;
  const verdict = verdictOf(finding);
  const place = [
    formatLocation(finding),
    ruleLocation && `rule at ${fileAndLine(ruleLocation)}`,
    acceptanceNote(finding),
  ];
  const parts = [
    `<section id="f${fingerprint}"><h2 class="${verdict}">${MARKS[verdict]} ${markup(headline(found))}</h2>`,
    `<small>${markup(place.filter(Boolean).join(' · '))}</small><pre>${markup(excerpt.lines.join('\n'))}</pre>`,
    counterexample && figures(finding, counterexample),
    ...circumstancesOf(finding).map((each) => `<p>${markup(each)}</p>`),
    counterexample &&
      `<details><summary>Cypher that rebuilds it</summary><pre>${markup(counterexample.cypher)}</pre></details>`,
    query && `<p>That is true if this returns ${rowsExpected(finding)}:</p><pre>${markup(query)}</pre>`,
    fix && fixPart(fix),
    '</section>',
  ];
  return parts.filter(Boolean).join('\n');
}

function row(migration: MigrationResult): string {
  const { verdict, findings } = migration;
  const title = markup(titleOf(migration));
  const link = findings.length > 0 ? `<a href="#f${findings[0].fingerprint}">${title}</a>` : title;
  return `<span class="${verdict}">${MARKS[verdict]} ${verdict}</span> ${link}`;
}

/** The items are markup already. */
function list(title: string, items: string[], state: 'open' | 'folded'): string {
  if (items.length === 0) return '';
  const start = state === 'open' ? '<details open>' : '<details>';
  const entries = items.map((item) => `<li>${item}</li>`).join('');
  return `${start}<summary>${title} (${items.length})</summary><ul>${entries}</ul></details>`;
}

const SECTION_ORDER = ['unsafe', 'unknown', 'conditional', 'accepted'];

const rankOf = ({ finding }: FindingInMigration): number =>
  SECTION_ORDER.indexOf(finding.accepted ? 'accepted' : verdictOf(finding));

export function formatHtml(result: VerifyResult): string {
  const errors = result.errors.map(({ message }) => markup(message));
  const findings = findingsIn(result).toSorted((a, b) => rankOf(a) - rankOf(b));
  const warnings = noticesIn(result).map((each) => markup(`${formatLocation(each)}: ${each.message}`));
  const leftOut = result.leftOut.map(({ file, reason }) => markup(`${file}: ${reason}`));
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>graphmig: ${result.verdict}</title><style>${STYLE}</style></head><body>${ARROWHEAD}`,
    `<h1 class="${result.verdict}">${markup(summary(result))}</h1>`,
    list('Errors', errors, 'open'),
    list('Migrations', result.migrations.map(row), 'folded'),
    ...findings.map(section),
    list('Warnings', warnings, 'open'),
    list('Left out', leftOut, 'folded'),
    list('What was assumed of the runner', (result.runnerAssumptions ?? []).map(markup), 'open'),
    list('What every proof assumes', result.assumptions.map(markup), 'folded'),
    '</body></html>',
  ].join('\n');
}
