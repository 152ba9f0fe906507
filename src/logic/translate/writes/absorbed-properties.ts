// What apoc.refactor.mergeNodes does with the labels and properties of the nodes that go.
import { memoized } from '../../../base/remembering';
import type { MergeOptions } from '../../../language/procedures/merge-options';
import { chosen, hasType, isNull, label, newChoice, property, same } from '../../terms/atoms';
import { and, implies, ite, not, or } from '../../terms/boolean';
import { exists, forall } from '../../terms/rewrite';
import { freshVariable, type Term, TRUE } from '../../terms/term';
import { ANY_OTHER_NAME } from '../reads/names';
import type { Absorption } from './absorption';
import type { Writer } from './writer';

export function moveLabelsAndProperties(absorption: Absorption, options: MergeOptions, writer: Writer): void {
  const subject = freshVariable('node');
  for (const name of [...writer.vocabulary().labels, ANY_OTHER_NAME]) {
    const hasIt = (gone: Term): Term => (name === ANY_OTHER_NAME ? TRUE : label(name, gone, absorption.start));
    writer.updates.push({
      kind: 'label',
      label: name,
      present: true,
      subject,
      when: absorption.absorbsSome(subject, hasIt),
    });
  }
  const valueOf = memoized((key: string) => mergedValue(key, subject, absorption, options));
  writer.updates.push({ kind: 'properties', subject, when: absorption.absorbsAny(subject), properties: { valueOf } });
}

/** The property of a node that stays, afterwards. */
function mergedValue(key: string, kept: Term, absorption: Absorption, options: MergeOptions): Term {
  const valueAt = (node: Term): Term => property(key, node, absorption.start);
  const someOffer = (test: (value: Term) => Term): Term =>
    absorption.absorbsSome(kept, (gone) => and(not(isNull(valueAt(gone))), test(valueAt(gone))));

  const choice = newChoice('value', `${key}Merged`);
  const own = valueAt(kept);
  const taken = chosen(choice, [kept]);
  const hasOffer = someOffer(() => TRUE);
  const isAnOffer = someOffer((value) => same(taken, value));
  const hasOtherOffer = someOffer((value) => not(same(taken, value)));
  const areAlike = and(isAnOffer, not(hasOtherOffer), or(isNull(own), same(own, taken)), not(hasType(taken, 'LIST')));
  const isCombined = and(not(isNull(taken)), or(areAlike, mayCombine(key, kept, absorption)));

  const mode = options.modeOf(key);
  choice.axiom = forall([kept], implies(hasOffer, mode === 'combine' ? isCombined : isAnOffer));
  const givesWay = mode === 'discard' ? isNull(own) : TRUE;
  return ite(and(hasOffer, givesWay), taken, own);
}

/** Whether 'combine' meets two different values or a list, and so may give any value. */
function mayCombine(key: string, kept: Term, absorption: Absorption): Term {
  const a = freshVariable('node');
  const b = freshVariable('node');
  const first = property(key, a, absorption.start);
  const second = property(key, b, absorption.start);
  const offers = (member: Term, value: Term): Term =>
    and(or(same(member, kept), absorption.absorbs(kept, member)), not(isNull(value)));
  return exists([a, b], and(offers(a, first), offers(b, second), or(not(same(first, second)), hasType(first, 'LIST'))));
}
