// SARIF 2.1.0, for code scanning.
import { isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Location as SarifLocation, Log, Result } from 'sarif';
import type { Location } from '../base/errors';
import { VERSION } from '../base/generated-build';
import type { VerifyResult } from '../tasks/findings/result';
import { type FindingInMigration, findingsIn, inWords, levelOf, type Notice, noticesIn } from './wording';

function located({ file, line, column }: Location): SarifLocation {
  const uri = isAbsolute(file) ? pathToFileURL(file).href : file.split('/').map(encodeURIComponent).join('/');
  return { physicalLocation: { artifactLocation: { uri }, region: { startLine: line, startColumn: column } } };
}

/** In a message, square brackets would make links, and braces placeholders. */
const said = (text: string): { text: string } => ({ text: text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') });

type RuleResult = Result & { ruleId: string };

function findingResult(found: FindingInMigration, strict?: boolean): RuleResult {
  const { finding } = found;
  const { kind, rule, ruleLocation, fingerprint, accepted } = finding;
  return {
    ruleId: rule === undefined ? kind : `${kind}/${rule}`,
    level: levelOf(finding, strict),
    message: said(inWords(found)),
    locations: [located(finding)],
    relatedLocations: ruleLocation && [{ id: 1, message: said(`the rule ${rule}`), ...located(ruleLocation) }],
    partialFingerprints: { 'graphmig/v1': fingerprint },
    suppressions: accepted && [
      { kind: accepted.by === 'comment' ? 'inSource' : 'external', justification: accepted.reason },
    ],
  };
}

const noticeResult = (notice: Notice): RuleResult => ({
  ruleId: `warning/${notice.kind}`,
  level: 'warning',
  message: said(notice.message),
  locations: [located(notice)],
});

export function formatSarif(result: VerifyResult, strict?: boolean): string {
  const findings = findingsIn(result).map((found) => findingResult(found, strict));
  const results = [...findings, ...noticesIn(result).map(noticeResult)];
  const ruleIds = new Set(results.map(({ ruleId }) => ruleId));
  const rules = [...ruleIds].map((id) => ({ id, shortDescription: said(id.replace('/', ': ')) }));
  const invocation = {
    executionSuccessful: result.errors.length === 0,
    toolExecutionNotifications: result.errors.map(({ message }) => ({
      level: 'error' as const,
      message: said(message),
    })),
  };
  const log: Log = {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'graphmig', version: VERSION, rules } },
        invocations: [invocation],
        columnKind: 'utf16CodeUnits',
        results,
      },
    ],
  };
  return JSON.stringify(log, undefined, 2);
}
