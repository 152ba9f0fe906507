// Gives each finding a name that lasts until its migration is edited.
// Baselines store these, so what goes into one can never change.
import { digestOf } from '../../base/digest';
import { leafSteps, type Migration, recordedTextOf } from '../../language/model/migration';
import { essenceOf } from '../../project/history/identity';
import type { Draft } from '../findings/findings';
import { type Finding, FINDING_VERDICTS } from '../findings/result';

/** The kinds of unknown count as one, since a slower machine can turn one into the other. */
const subjectOf = ({ kind, rule }: Draft): string =>
  FINDING_VERDICTS[kind] === 'unknown' ? `unknown ${rule}` : `${kind} ${rule}`;

export function withFingerprints(drafts: Draft[], { id, steps }: Migration): Finding[] {
  if (drafts.length === 0) return [];
  const text = digestOf(leafSteps(steps).map((step) => essenceOf(recordedTextOf(step))));
  const seen = new Map<string, number>();
  return drafts.map((draft) => {
    const subject = subjectOf(draft);
    const repeats = seen.get(subject) ?? 0;
    seen.set(subject, repeats + 1);
    return { ...draft, fingerprint: digestOf([id, text, subject, repeats]) };
  });
}
