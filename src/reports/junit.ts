// JUnit XML: one test case for each migration.
import type { MigrationResult, VerifyResult } from '../tasks/findings/result';
import { markup } from './escape';
import { headline, inWords, leaningNotes, levelOf, titleOf, verdictOf } from './wording';

/** An accepted finding is no pass, so it shows as skipped. */
function outcomeOf({ findings }: MigrationResult, strict?: boolean): 'failure' | 'error' | 'skipped' | undefined {
  const failing = findings.filter((each) => levelOf(each, strict) === 'error');
  if (failing.length > 0) return failing.every((each) => verdictOf(each) === 'unknown') ? 'error' : 'failure';
  return findings.some(({ accepted }) => accepted) ? 'skipped' : undefined;
}

function testCase(migration: MigrationResult, strict?: boolean): string {
  const { file, findings, warnings, verdict } = migration;
  const outcome = outcomeOf(migration, strict);
  const details = findings.map((each) => `${each.file}:${each.line}: ${inWords(each, migration)}`).join('\n\n');
  const notes = [
    ...(outcome ? [] : [details]),
    ...warnings.map(({ line, message }) => `warning at line ${line}: ${message}`),
    ...leaningNotes(migration),
  ].filter(Boolean);
  const first = findings.find((each) => levelOf(each, strict) === 'error') ?? findings[0];
  const type = outcome === 'skipped' ? '' : ` type="${verdict}"`;
  return [
    `    <testcase classname="graphmig" name="${markup(titleOf(migration))}" file="${markup(file)}">`,
    ...(outcome
      ? [`      <${outcome}${type} message="${markup(headline(first, migration))}">${markup(details)}</${outcome}>`]
      : []),
    ...(notes.length > 0 ? [`      <system-out>${markup(notes.join('\n'))}</system-out>`] : []),
    '    </testcase>',
  ].join('\n');
}

export function formatJunit({ migrations }: VerifyResult, strict?: boolean): string {
  const count = (outcome: string): number => migrations.filter((each) => outcomeOf(each, strict) === outcome).length;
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
