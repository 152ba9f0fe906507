// One self-contained page, with no scripts.
import { formatLocation } from '../base/errors';
import type { Finding, MigrationResult, VerifyResult } from '../tasks/findings/result';
import { markup } from './escape';
import { picturesOf } from './picture';
import { drawn } from './svg';
import {
  acceptanceNote,
  afterwardsOf,
  circumstancesOf,
  findingsIn,
  headline,
  MARKS,
  noticesIn,
  rowsExpected,
  summary,
  titleOf,
  verdictOf,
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
  const tag = /^\+(?!\+\+)/.test(line) ? 'ins' : /^-(?!--)/.test(line) ? 'del' : 'span';
  return `<${tag}>${markup(line)}</${tag}>`;
}

function section(finding: Finding, migration: MigrationResult): string {
  const { counterexample, ruleLocation, excerpt, fix, query, fingerprint } = finding;
  const captions = ['on this database', afterwardsOf(finding)];
  const figures =
    counterexample &&
    picturesOf(counterexample).map(
      (picture, index) => `<figure><figcaption>${captions[index]}</figcaption>${drawn(picture)}</figure>`,
    );
  const place = [
    formatLocation(finding),
    ruleLocation && `rule at ${ruleLocation.file}:${ruleLocation.line}`,
    acceptanceNote(finding),
  ];
  return [
    `<section id="f${fingerprint}"><h2 class="${verdictOf(finding)}">${MARKS[verdictOf(finding)]} ${markup(headline(finding, migration))}</h2>`,
    `<small>${markup(place.filter(Boolean).join(' · '))}</small><pre>${markup(excerpt.lines.join('\n'))}</pre>`,
    figures && `<div class="pair">${figures.join('')}</div>${LEGEND}`,
    ...circumstancesOf(finding).map((each) => `<p>${markup(each)}</p>`),
    counterexample &&
      `<details><summary>Cypher that rebuilds it</summary><pre>${markup(counterexample.cypher)}</pre></details>`,
    query && `<p>That is true if this returns ${rowsExpected(finding)}:</p><pre>${markup(query)}</pre>`,
    fix &&
      `<p><b>Proved fix:</b> ${markup(`${fix.summary}. ${fix.skips ?? ''}`)}</p><pre>${fix.diff.trimEnd().split('\n').map(diffLine).join('\n')}</pre>`,
    '</section>',
  ]
    .filter(Boolean)
    .join('\n');
}

function row(migration: MigrationResult): string {
  const { verdict, findings } = migration;
  const title = markup(titleOf(migration));
  return `<span class="${verdict}">${MARKS[verdict]} ${verdict}</span> ${findings.length > 0 ? `<a href="#f${findings[0].fingerprint}">${title}</a>` : title}`;
}

const list = (title: string, items: string[], isOpen = true): string =>
  items.length > 0
    ? `<details${isOpen ? ' open' : ''}><summary>${title} (${items.length})</summary><ul>${items.map((each) => `<li>${each}</li>`).join('')}</ul></details>`
    : '';

export function formatHtml(result: VerifyResult): string {
  const rank = ([finding]: [Finding, MigrationResult]): number =>
    finding.accepted ? 3 : ['unsafe', 'unknown', 'conditional'].indexOf(verdictOf(finding));
  return [
    '<!doctype html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>graphmig: ${result.verdict}</title><style>${STYLE}</style></head><body>${ARROWHEAD}`,
    `<h1 class="${result.verdict}">${markup(summary(result))}</h1>`,
    list(
      'Errors',
      result.errors.map(({ message }) => markup(message)),
    ),
    list('Migrations', result.migrations.map(row), false),
    ...findingsIn(result)
      .toSorted((a, b) => rank(a) - rank(b))
      .map((each) => section(...each)),
    list(
      'Warnings',
      noticesIn(result).map((each) => markup(`${formatLocation(each)}: ${each.message}`)),
    ),
    list(
      'Left out',
      result.leftOut.map(({ file, reason }) => markup(`${file}: ${reason}`)),
      false,
    ),
    list('What every proof assumes', result.assumptions.map(markup), false),
    '</body></html>',
  ].join('\n');
}
