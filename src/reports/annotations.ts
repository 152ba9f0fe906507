// Annotations on a pull request: GitHub's workflow commands, and GitLab's code quality report.
import { digestOf } from '../base/digest';
import type { Location } from '../base/errors';
import { printable } from '../base/printable';
import { type Finding, verdictOf, type VerifyResult } from '../tasks/findings/result';
import { headline, inWords, levelOf, newFindingsIn, noticesIn, summary } from './wording';

const encoded = (text: string, special: RegExp): string => printable(text).replace(special, encodeURIComponent);

function command(level: string, { file, line, column }: Location, title: string, message: string): string {
  const property = (text: string): string => encoded(text, /[%\n:,]/g);
  const properties = `file=${property(file)},line=${line},col=${column},title=${property(title)}`;
  return `::${level} ${properties}::${encoded(message, /[%\n]/g)}`;
}

export function formatGithub(result: VerifyResult, strict?: boolean): string {
  const findings = newFindingsIn(result).map((found) => {
    const { finding } = found;
    const level = levelOf(finding, strict) === 'error' ? 'error' : 'notice';
    return command(level, finding, `graphmig: ${verdictOf(finding)}`, inWords(found));
  });
  const notices = noticesIn(result).map((each) => command('warning', each, `graphmig: ${each.kind}`, each.message));
  return [...findings, ...notices, summary(result)].join('\n');
}

function severityOf(finding: Finding, strict?: boolean): string {
  if (levelOf(finding, strict) === 'note') return 'info';
  return verdictOf(finding) === 'unsafe' ? 'critical' : 'major';
}

function qualityIssue(
  { file, line, kind }: Location & { kind: string },
  description: string,
  severity: string,
  fingerprint: string,
): object {
  const location = { path: file, lines: { begin: line } };
  return { description, check_name: `graphmig/${kind}`, fingerprint, severity, location };
}

export function formatGitlab(result: VerifyResult, strict?: boolean): string {
  const findings = newFindingsIn(result).map((found) => {
    const { finding } = found;
    return qualityIssue(finding, headline(found), severityOf(finding, strict), finding.fingerprint);
  });
  const notices = noticesIn(result).map((notice) => {
    const fingerprint = digestOf([notice.file, notice.line, notice.message]);
    return qualityIssue(notice, notice.message, 'minor', fingerprint);
  });
  return JSON.stringify([...findings, ...notices], undefined, 2);
}
