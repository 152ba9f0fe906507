// Translates Cypher's operators, given the values of their operands.
import { spend } from '../../../base/work';
import type { LabelExpression } from '../../../language/cypher/ast';
import { OPERATOR_FUNCTIONS, type PureFunction } from '../../../language/values/functions';
import type { ValueOperator } from '../../../language/values/operators';
import type { CypherType } from '../../../language/values/types';
import { hasType } from '../../terms/atoms';
import { and, ite, not } from '../../terms/boolean';
import { FALSE, type Term } from '../../terms/term';
import { truthOverCases } from '../symbolic/cases';
import { asTruth, isMissing } from '../symbolic/coercions';
import { hasLabel, labelFormula } from '../symbolic/labels';
import { likeSum } from '../symbolic/list-items';
import { equality, fitsType, ofAny, ofOnly } from '../symbolic/predicates';
import { contentOf, isNullEntity, type Symbolic } from '../symbolic/symbolic';
import { allTrue, anyTrue, exclusiveOr, type Truth, twoValued, unlessNull } from '../symbolic/truth';
import { copyOf } from '../symbolic/variables';
import type { Evaluator } from './evaluator';
import { checkArguments } from './failing-calls';

const functionOf = (operator: ValueOperator): PureFunction => OPERATOR_FUNCTIONS.get(operator) as PureFunction;

export function connected(operator: 'AND' | 'OR' | 'XOR', a: Truth, b: Truth): Truth {
  switch (operator) {
    case 'AND':
      return allTrue([a, b]);
    case 'OR':
      return anyTrue([a, b]);
    case 'XOR':
      return exclusiveOr(a, b);
  }
}

export function operatorValue(
  operator: ValueOperator,
  left: Symbolic,
  right: Symbolic,
  evaluator: Evaluator,
): Symbolic {
  if (operator === 'IN') return membership(left, right, evaluator);
  if (operator === '+' && left.kind === 'list' && right.kind === 'list') {
    spend(left.items.length + right.items.length);
    return { kind: 'list', items: [...left.items, ...right.items] };
  }
  checkArguments(operator, [left, right], evaluator);
  const fn = functionOf(operator);
  if (operator === '+' || operator === '||') return likeSum(evaluator.applied(fn, [left, right]), [left, right]);
  const isTestOfStrings = fn.returns?.includes('BOOLEAN');
  if (!isTestOfStrings) return evaluator.applied(fn, [left, right]);
  const bothStrings = and(hasType(evaluator.term(left), 'STRING'), hasType(evaluator.term(right), 'STRING'));
  return unlessNull(not(bothStrings), asTruth(evaluator.applied(fn, [left, right])).yes);
}

/** `item IN list` */
export function membership(item: Symbolic, list: Symbolic, evaluator: Evaluator): Truth {
  if (list.kind === 'cases') return truthOverCases(list, (leaf) => membership(item, leaf, evaluator));
  if (list.kind === 'list') return anyTrue(list.items.map((each) => equality(item, each, evaluator)));
  if (list.kind === 'collection') {
    const members = copyOf(list);
    return ofAny(members, equality(item, members.item, evaluator.within(members)));
  }
  const result = asTruth(evaluator.applied(functionOf('IN'), [item, list]));
  const isFlat = contentOf(item) === 'flat' && contentOf(list) === 'flat';
  const isTwoValued = isFlat ? and(not(isMissing(item)), not(isMissing(list))) : FALSE;
  return {
    kind: 'truth',
    yes: and(not(isMissing(item)), not(isMissing(list)), result.yes),
    no: ite(isTwoValued, not(result.yes), and(not(isMissing(list)), result.no)),
  };
}

/** `value IS :: type` */
export function translateTypeTest(value: Symbolic, type: CypherType, evaluator: Evaluator): Truth {
  if (contentOf(value) === 'any') return twoValued(evaluator.test('a type test on nodes or relationships'));
  return twoValued(fitsType(evaluator.term(value), type, evaluator));
}

/** `value:Labels` */
export function translateLabelTest(value: Symbolic, labels: LabelExpression, evaluator: Evaluator): Truth {
  return truthOverCases(value, (leaf) => {
    if (leaf.kind === 'only') return ofOnly(leaf, translateLabelTest(leaf.item, labels, evaluator.within(leaf)));
    if (leaf.kind !== 'entity') return unlessNull(isMissing(leaf), evaluator.test('a label test on a computed node'));
    const has = (name: string): Term => hasLabel(leaf, name, evaluator.reader.time);
    return unlessNull(isNullEntity(leaf), labelFormula(labels, has, evaluator));
  });
}
