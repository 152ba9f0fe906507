// SARIF 2.1.0, as GitHub's code scanning reads it.
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Location as SarifLocation, Log, ReportingDescriptor, Result } from 'sarif';
import { digestOf } from '../base/digest';
import type { Location } from '../base/errors';
import { VERSION } from '../base/generated-build';
import type { Excerpt, FindingKind, VerifyResult } from '../tasks/findings/result';
import { type FindingInMigration, inWords, levelOf, newFindingsIn, type Notice, noticesIn } from './wording';

const TEST_IT = 'Run the query in the message on the database, or let `graphmig verify --live` do so.';

/** What each kind of result means, and what to do about it. */
const KINDS: Record<FindingKind | 'warning', [string, string]> = {
  violation: [
    'The migration can commit and leave a rule false.',
    'The message has a database on which it does. Change the migration or the rule, or accept the finding.',
  ],
  abort: [
    'Neo4j or the runner can refuse the migration.',
    'The message has a database on which it fails. Change the migration, or accept the finding.',
  ],
  'existing-data': ['The migration fails if existing data breaks a new constraint.', TEST_IT],
  'key-taken': ['The migration fails if the database already holds a key that it writes.', TEST_IT],
  'label-overlap': ['The migration fails if a node has two labels that the project never puts together.', TEST_IT],
  'name-in-use': ['The migration fails if a label or type that it introduces is already in use.', TEST_IT],
  'prior-schema': ['The migration drops a constraint or index that the history has not made.', TEST_IT],
  unsupported: [
    'graphmig could neither prove nor refute the migration.',
    'Rewrite what the message names, or accept the finding.',
  ],
  timeout: ['The proof of the migration met a limit.', 'Allow more time, or split the migration.'],
  warning: [
    'Something looks like a mistake, though it changes no verdict.',
    'Read the message, and check the place that it names.',
  ],
};

function repositoryAround(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return folder === dirname(folder) ? undefined : repositoryAround(dirname(folder));
}

type UriOf = (file: string) => string;

/** Code scanning takes a relative path from the root of the repository. */
function urisFrom(cwd: string): UriOf {
  const root = repositoryAround(cwd) ?? cwd;
  return (file) => {
    const path = relative(root, resolve(cwd, file));
    const isOutside = isAbsolute(path) || (isAbsolute(file) && path.startsWith('..'));
    return isOutside ? pathToFileURL(resolve(cwd, file)).href : path.split(sep).map(encodeURIComponent).join('/');
  };
}

/** A region ends after its last character. Without an excerpt it has only one. */
function located({ file, line, column, excerpt }: Location & { excerpt?: Excerpt }, uriOf: UriOf): SarifLocation {
  const endLine = line + Math.max((excerpt?.lines.length ?? 0) - 1, 0);
  const endColumn = Math.max(excerpt?.endColumn ?? 0, endLine === line ? column : 0) + 1;
  const region = { startLine: line, startColumn: column, endLine, endColumn };
  return { physicalLocation: { artifactLocation: { uri: uriOf(file) }, region } };
}

/** In a message, square brackets would make links, and braces placeholders. */
const said = (text: string): { text: string } => ({ text: text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') });

type RuleResult = Result & { ruleId: string };

function findingResult(found: FindingInMigration, uriOf: UriOf, strict?: boolean): RuleResult {
  const { finding } = found;
  const { kind, rule, ruleLocation, fingerprint } = finding;
  return {
    ruleId: rule === undefined ? kind : `${kind}/${rule}`,
    level: levelOf(finding, strict),
    message: said(inWords(found)),
    locations: [located(finding, uriOf)],
    relatedLocations: ruleLocation && [{ id: 1, message: said(`the rule ${rule}`), ...located(ruleLocation, uriOf) }],
    // Code scanning uses no fingerprint but the second.
    partialFingerprints: { 'graphmig/v1': fingerprint, primaryLocationLineHash: `${fingerprint}:1` },
  };
}

/** Their fingerprints leave out the line, so that an alert outlasts edits above it. */
function noticeResults(notices: Notice[], uriOf: UriOf): RuleResult[] {
  const uses = new Map<string, number>();
  return notices.map((notice) => {
    const digest = digestOf([uriOf(notice.file), notice.kind, notice.message]);
    const count = (uses.get(digest) ?? 0) + 1;
    uses.set(digest, count);
    return {
      ruleId: `warning/${notice.kind}`,
      level: 'warning',
      message: said(notice.message),
      locations: [located(notice, uriOf)],
      partialFingerprints: { primaryLocationLineHash: `${digest}:${count}` },
    };
  });
}

function ruleOf(id: string): ReportingDescriptor {
  const [meaning, advice] = KINDS[id.split('/')[0] as keyof typeof KINDS];
  return { id, shortDescription: said(id.replace('/', ': ')), fullDescription: said(meaning), help: said(advice) };
}

/** Accepted findings are left out, since code scanning would open an alert for a suppressed one too. */
export function formatSarif(result: VerifyResult, strict?: boolean, cwd = '.'): string {
  const uriOf = urisFrom(resolve(cwd));
  const findings = newFindingsIn(result).map((found) => findingResult(found, uriOf, strict));
  const results = [...findings, ...noticeResults(noticesIn(result), uriOf)];
  const rules = [...new Set(results.map(({ ruleId }) => ruleId))].map(ruleOf);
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
