// Marks the findings that are accepted, and follows what that means for later proofs.
import { compareVersions } from '../../base/version';
import type { Acceptance, Migration, Project } from '../../language/model/migration';
import type { Stage } from '../../project/history/stages';
import type { Draft } from '../findings/findings';
import { type Finding, FINDING_VERDICTS, type MigrationResult, type VerifyResult } from '../findings/result';

export interface CheckedStage {
  stage: Stage;
  /** The names of the rules that its proofs rest on. */
  assumed: string[];
  result: MigrationResult;
}

/** The name by which a finding is accepted. */
export const ruleOf = ({ rule, kind }: Draft): string => rule ?? kind;

/** An invariant that an accepted finding may leave false, from this position in the history on. */
interface Breach {
  rule: string;
  position: number;
}

function isAbout({ migration: name }: Acceptance, { id, version, isUnversioned }: Migration): boolean {
  if (id === name || id.endsWith(`/${name}`)) return true;
  const isVersion = /^\d+([._]\d+)*$/.test(name);
  return isVersion && !isUnversioned && compareVersions(name, version) === 0;
}

const covers = (acceptance: Acceptance, finding: Finding): boolean =>
  acceptance.fingerprint === undefined
    ? acceptance.rule === ruleOf(finding)
    : acceptance.fingerprint === finding.fingerprint;

function noteLeaning({ stage, assumed, result }: CheckedStage, breaches: Breach[], history: Migration[]): void {
  const own = history.indexOf(stage.migration);
  const earlier = breaches.filter(({ rule, position }) => position < own && assumed.includes(rule));
  if (earlier.length === 0) return;
  result.leansOn = earlier.map(({ rule, position }) => ({ rule, brokenBy: history[position].id }));
}

/** What could not be read shows as a finding on the same line, which has no rule. */
function unacceptedErrors({ errors }: Project, checked: CheckedStage[]): VerifyResult['errors'] {
  const findings = checked.flatMap(({ result }) => result.findings);
  const excused = findings.filter(({ accepted, rule }) => accepted && rule === undefined);
  return errors
    .filter(({ location }) => !excused.some(({ file, line }) => file === location?.file && line === location.line))
    .map(({ message, location }) => ({ message, ...location }));
}

/**
 * Sets `accepted` and `leansOn` in the results. Returns the acceptances that match nothing, and the errors whose
 * findings are not accepted.
 */
export function applyAcceptances(checked: CheckedStage[], project: Project): Pick<VerifyResult, 'stale' | 'errors'> {
  const history = project.migrations.flatMap((each) => (each.rollback ? [each, each.rollback] : [each]));
  const results = new Map(checked.map(({ stage, result }) => [stage.migration, result]));
  const stale: VerifyResult['stale'] = [];
  const breaches: Breach[] = [];
  for (const acceptance of project.acceptances) {
    const { by, reason, rule, migration, location } = acceptance;
    const owners = history.filter((each) => isAbout(acceptance, each));
    const findings = owners
      .flatMap((each) => results.get(each)?.findings ?? [])
      .filter((each) => covers(acceptance, each));
    for (const finding of findings) finding.accepted ??= { by, reason };
    // Whether this run has seen every finding that the acceptance could be about.
    const isJudged = owners.length > 0 ? owners.every((each) => results.has(each)) : !project.selected;
    if (isJudged && findings.length === 0) {
      stale.push({ message: `${migration} has no such finding for ${rule} any more`, ...location });
    }
    const mayBreak = isJudged
      ? findings.some(({ kind }) => FINDING_VERDICTS[kind] !== 'conditional')
      : owners.length > 0;
    if (mayBreak && project.invariants.some(({ name }) => name === rule)) {
      breaches.push({ rule, position: history.indexOf(owners[0]) });
    }
  }
  if (breaches.length > 0) {
    for (const each of checked) noteLeaning(each, breaches, history);
  }
  return { stale, errors: unacceptedErrors(project, checked) };
}
