// Annotations on a pull request: GitHub's workflow commands, and GitLab's code quality report.
import { digestOf } from '../base/digest';
import type { Location } from '../base/errors';
import { printable } from '../base/printable';
import type { VerifyResult } from '../tasks/findings/result';
import { findingsIn, headline, inWords, levelOf, noticesIn, summary, verdictOf } from './wording';

const encoded = (text: string, special: RegExp): string => printable(text).replace(special, encodeURIComponent);

function command(level: string, { file, line, column }: Location, title: string, message: string): string {
  const property = (text: string): string => encoded(text, /[%\n:,]/g);
  return `::${level} file=${property(file)},line=${line},col=${column},title=${property(title)}::${encoded(message, /[%\n]/g)}`;
}

export function formatGithub(result: VerifyResult, strict?: boolean): string {
  return [
    ...findingsIn(result)
      .filter(([{ accepted }]) => !accepted)
      .map(([finding, migration]) =>
        command(
          levelOf(finding, strict) === 'error' ? 'error' : 'notice',
          finding,
          `graphmig: ${verdictOf(finding)}`,
          inWords(finding, migration),
        ),
      ),
    ...noticesIn(result).map((each) => command('warning', each, `graphmig: ${each.kind}`, each.message)),
    summary(result),
  ].join('\n');
}

export function formatGitlab(result: VerifyResult, strict?: boolean): string {
  const issue = (
    { file, line, kind }: Location & { kind: string },
    description: string,
    severity: string,
    fingerprint: string,
  ): object => ({
    description,
    check_name: `graphmig/${kind}`,
    fingerprint,
    severity,
    location: { path: file, lines: { begin: line } },
  });
  const issues = [
    ...findingsIn(result)
      .filter(([{ accepted }]) => !accepted)
      .map(([finding, migration]) => {
        const severity =
          levelOf(finding, strict) === 'note' ? 'info' : verdictOf(finding) === 'unsafe' ? 'critical' : 'major';
        return issue(finding, headline(finding, migration), severity, finding.fingerprint);
      }),
    ...noticesIn(result).map((each) =>
      issue(each, each.message, 'minor', digestOf([each.file, each.line, each.message])),
    ),
  ];
  return JSON.stringify(issues, undefined, 2);
}
