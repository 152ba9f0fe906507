// Labels and types that are computed. Only those that the migration or its rules name can matter, so each of those is
// tried in turn, and one more stands for all the rest.
import { Unsupported } from '../../../base/errors';
import type { LabelExpression } from '../../../language/cypher/ast';
import { anyOf, not, or } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { equality } from '../symbolic/predicates';
import type { KnownNames } from '../symbolic/reader';
import { isNoLabels, isNotOneName } from '../symbolic/refusals';
import { fromValue } from '../symbolic/symbolic';
import type { Evaluator } from './evaluator';
import { membership } from './operators';

export const ANY_OTHER_NAME = ' other';

/** A label or type, and the rows for which it is meant. */
export interface Naming {
  name: string;
  when: Term;
}

/** The labels or types that a write may mean by an expression. */
export function namingsOf(labels: LabelExpression | undefined, kind: keyof KnownNames, evaluator: Evaluator): Naming[] {
  if (labels === undefined) return [];
  if (labels.kind === 'label') return [{ name: labels.name, when: TRUE }];
  if (labels.kind === 'allLabels') return labels.operands.flatMap((each) => namingsOf(each, kind, evaluator));
  const { vocabulary } = evaluator.reader;
  if (labels.kind !== 'dynamicLabel' || !vocabulary) throw new Unsupported('writing this label expression');

  // A node can be given a list of labels, but a relationship has exactly one type.
  const mayBeSeveral = kind === 'labels';
  const value = evaluator.value(labels.expression);
  evaluator.failsIf(() => isNoLabels(value));
  if (!mayBeSeveral) evaluator.failsIf(() => isNotOneName(value, () => evaluator.test('a list of types')));
  const known = vocabulary()[kind].map((name) => {
    const isListed = mayBeSeveral ? membership(fromValue(name), value, evaluator).yes : FALSE;
    return { name, when: or(equality(value, fromValue(name), evaluator).yes, isListed) };
  });
  const isOther = mayBeSeveral ? evaluator.test('a computed label') : not(anyOf(known.map(({ when }) => when)));
  return [...known, { name: ANY_OTHER_NAME, when: isOther }].filter(({ when }) => when !== FALSE);
}
