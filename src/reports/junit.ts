// JUnit XML: one test case for each migration.
import { type MigrationResult, verdictOf, type VerifyResult } from '../tasks/findings/result';
import { markup } from './escape';
import { fileAndLine, headline, inWords, leaningNotes, levelOf, titleOf } from './wording';

/** The element that says why a test case did not pass. */
type Outcome = 'failure' | 'error' | 'skipped';

/** An accepted finding is no pass, so it shows as skipped. */
function outcomeOf({ findings }: MigrationResult, strict?: boolean): Outcome | undefined {
  const failing = findings.filter((each) => levelOf(each, strict) === 'error');
  if (failing.length > 0) return failing.every((each) => verdictOf(each) === 'unknown') ? 'error' : 'failure';
  return findings.some(({ accepted }) => accepted) ? 'skipped' : undefined;
}

const detailsOf = (migration: MigrationResult): string =>
  migration.findings.map((finding) => `${fileAndLine(finding)}: ${inWords({ finding, migration })}`).join('\n\n');

function outcomeElement(outcome: Outcome, migration: MigrationResult, strict?: boolean): string {
  const { findings, verdict } = migration;
  const finding = findings.find((each) => levelOf(each, strict) === 'error') ?? findings[0];
  const type = outcome === 'skipped' ? '' : ` type="${verdict}"`;
  const message = markup(headline({ finding, migration }));
  return `<${outcome}${type} message="${message}">${markup(detailsOf(migration))}</${outcome}>`;
}

function testCase(migration: MigrationResult, strict?: boolean): string {
  const { file, findings, warnings } = migration;
  const outcome = outcomeOf(migration, strict);
  const notes = [
    ...warnings.map(({ line, message }) => `warning at line ${line}: ${message}`),
    ...leaningNotes(migration),
  ];
  if (!outcome && findings.length > 0) notes.unshift(detailsOf(migration));
  const lines = [`    <testcase classname="graphmig" name="${markup(titleOf(migration))}" file="${markup(file)}">`];
  if (outcome) lines.push(`      ${outcomeElement(outcome, migration, strict)}`);
  if (notes.length > 0) lines.push(`      <system-out>${markup(notes.join('\n'))}</system-out>`);
  lines.push('    </testcase>');
  return lines.join('\n');
}

export function formatJunit({ migrations }: VerifyResult, strict?: boolean): string {
  const count = (outcome: Outcome): number => migrations.filter((each) => outcomeOf(each, strict) === outcome).length;
  const totals = `name="graphmig" tests="${migrations.length}" failures="${count('failure')}" errors="${count('error')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite ${totals} skipped="${count('skipped')}">`,
    ...migrations.map((each) => testCase(each, strict)),
    '  </testsuite>',
    '</testsuites>',
  ].join('\n');
}
