// Marks the findings that are accepted, and follows what that means for later proofs.
import { digestOf } from '../../base/digest';
import { type Acceptance, leafSteps, type Migration, type Project } from '../../language/model/migration';
import { compareVersions } from '../../language/model/version';
import { essenceOf } from '../../project/history/identity';
import type { Stage } from '../../project/history/stages';
import type { Draft } from '../findings/findings';
import { type Finding, FINDING_VERDICTS, type MigrationResult, type VerifyResult } from '../findings/result';

interface Checked {
  stage: Stage;
  assumed: string[];
  result: MigrationResult;
}

export const ruleOf = ({ rule, kind }: Draft): string => rule ?? kind;

/** Baselines store these, so what goes into one can never change. */
export function withFingerprints(drafts: Draft[], { id, steps }: Migration): Finding[] {
  const text = drafts.length > 0 ? digestOf(leafSteps(steps).map(({ source }) => essenceOf(source.text))) : '';
  const seen: string[] = [];
  return drafts.map((draft) => {
    const verdict = FINDING_VERDICTS[draft.kind];
    const subject = verdict === 'unknown' ? `unknown ${draft.rule}` : `${draft.kind} ${draft.rule}`;
    const repeats = seen.filter((each) => each === subject).length;
    seen.push(subject);
    return { ...draft, fingerprint: digestOf([id, text, subject, repeats]) };
  });
}

function isAbout({ migration: name }: Acceptance, { id, version, isUnversioned }: Migration): boolean {
  return (
    id === name ||
    id.endsWith(`/${name}`) ||
    (!isUnversioned && /^\d+([._]\d+)*$/.test(name) && compareVersions(name, version) === 0)
  );
}

const covers = (acceptance: Acceptance, finding: Finding): boolean =>
  acceptance.fingerprint === undefined
    ? acceptance.rule === ruleOf(finding)
    : acceptance.fingerprint === finding.fingerprint;

/** Returns the acceptances that match nothing, and the errors whose findings are not accepted. */
export function applyAcceptances(checked: Checked[], project: Project): Pick<VerifyResult, 'stale' | 'errors'> {
  const history = project.migrations.flatMap((each) => (each.rollback ? [each, each.rollback] : [each]));
  const results = new Map(checked.map(({ stage, result }) => [stage.migration, result]));
  const stale: VerifyResult['stale'] = [];
  const broken: { rule: string; position: number }[] = [];
  for (const acceptance of project.acceptances) {
    const { by, reason, rule, migration, location } = acceptance;
    const owners = history.filter((each) => isAbout(acceptance, each));
    const findings = owners
      .flatMap((each) => results.get(each)?.findings ?? [])
      .filter((each) => covers(acceptance, each));
    for (const finding of findings) finding.accepted ??= { by, reason };
    const isJudged = owners.length > 0 ? owners.every((each) => results.has(each)) : !project.selected;
    if (isJudged && findings.length === 0) {
      stale.push({ message: `${migration} has no such finding for ${rule} any more`, ...location });
    }
    const mayBreak = isJudged
      ? findings.some(({ kind }) => FINDING_VERDICTS[kind] !== 'conditional')
      : owners.length > 0;
    if (mayBreak && project.invariants.some(({ name }) => name === rule)) {
      broken.push({ rule, position: history.indexOf(owners[0]) });
    }
  }
  for (const { stage, assumed, result } of broken.length > 0 ? checked : []) {
    const own = history.indexOf(stage.migration);
    const earlier = broken.filter(({ rule, position }) => position < own && assumed.includes(rule));
    if (earlier.length > 0) {
      result.leansOn = earlier.map(({ rule, position }) => ({ rule, brokenBy: history[position].id }));
    }
  }
  const accepted = [...results.values()].flatMap(({ findings }) => findings.filter((each) => each.accepted));
  const errors = project.errors
    .filter(
      ({ location }) =>
        !accepted.some(
          ({ file, line, rule }) => rule === undefined && file === location?.file && line === location.line,
        ),
    )
    .map(({ message, location }) => ({ message, ...location }));
  return { stale, errors };
}
