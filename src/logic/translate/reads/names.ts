// Labels and types that are computed. Only those that the migration or its rules name can matter, so each of those is
// tried in turn, and one more stands for all the rest.
import { Unsupported } from '../../../base/errors';
import type { LabelExpression } from '../../../language/cypher/ast';
import { anyOf, not, or } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { equality } from '../symbolic/predicates';
import { fromValue } from '../symbolic/symbolic';
import type { Evaluator } from './expression';

export const ANY_OTHER_NAME = ' other';

export interface Naming {
  name: string;
  when: Term;
}

export function namesOf(labels: LabelExpression | undefined, kind: 'labels' | 'types', evaluator: Evaluator): Naming[] {
  if (labels === undefined) return [];
  if (labels.kind === 'label') return [{ name: labels.name, when: TRUE }];
  if (labels.kind === 'allLabels') return labels.operands.flatMap((each) => namesOf(each, kind, evaluator));
  const { vocabulary } = evaluator.reader;
  if (labels.kind !== 'dynamicLabel' || !vocabulary) throw new Unsupported('writing this label expression');
  const value = evaluator.value(labels.expression);
  const known = vocabulary()[kind].map((name) => {
    const isListed = kind === 'labels' ? evaluator.membership(fromValue(name), value).yes : FALSE;
    return { name, when: or(equality(value, fromValue(name), evaluator).yes, isListed) };
  });
  const isOther = kind === 'labels' ? evaluator.test('a computed label') : not(anyOf(known.map(({ when }) => when)));
  return [...known, { name: ANY_OTHER_NAME, when: isOther }].filter(({ when }) => when !== FALSE);
}
