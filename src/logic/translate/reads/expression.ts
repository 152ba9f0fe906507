// Translates Cypher expressions. What has no exact model becomes an arbitrary value, which is always sound.
import { Unsupported } from '../../../base/errors';
import { spend } from '../../../base/work';
import type { Expression } from '../../../language/cypher/ast';
import { aggregateName, CASE_SUBJECT } from '../../../language/cypher/own-names';
import type { Value } from '../../../language/values/value';
import { TRUE } from '../../terms/term';
import { firstOf, mapCases, nullIf } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { comparison } from '../symbolic/predicates';
import { parameterValue, type Reader } from '../symbolic/reader';
import type { Rows } from '../symbolic/rows';
import { fromValue, type Symbolic } from '../symbolic/symbolic';
import { negated, twoValued } from '../symbolic/truth';
import { translateCall } from './calls';
import { Evaluator } from './evaluator';
import { translateIteration } from './iteration';
import { connected, operatorValue, translateLabelTest, translateTypeTest } from './operators';
import { translateSubquery } from './subqueries';
import { indexed, lookUp, sliced } from './subscripts';

type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };

const NULL: Expression = { kind: 'literal', value: null };
const ZERO: Expression = { kind: 'literal', value: 0n };

export const evaluatorFor = (reader: Reader, rows: Rows): Evaluator => new Evaluator(reader, rows, translateExpression);

function translateExpression(expression: Expression, evaluator: Evaluator): Symbolic {
  spend();
  switch (expression.kind) {
    case 'literal':
      return literalValue(expression.value);
    case 'parameter':
      return parameterValue(evaluator.reader, expression.name);
    case 'variable':
      return variableValue(expression.name, evaluator);
    case 'caseSubject':
      return variableValue(CASE_SUBJECT, evaluator);
    case 'property':
      return lookUp(evaluator.value(expression.subject), expression.key, evaluator);
    case 'index':
      return indexed(evaluator.value(expression.subject), evaluator.value(expression.index), evaluator);
    case 'slice': {
      const from = evaluator.value(expression.from ?? ZERO);
      const to = expression.to && evaluator.value(expression.to);
      return mapCases(evaluator.value(expression.subject), (list) => sliced(list, from, to, evaluator));
    }
    case 'list':
      return { kind: 'list', items: expression.items.map((item) => evaluator.value(item)) };
    case 'map':
      return {
        kind: 'map',
        entries: new Map(expression.entries.map(({ key, value }) => [key, evaluator.value(value)])),
      };
    case 'mapProjection':
      return mapProjection(expression, evaluator);
    case 'not':
      return negated(evaluator.truth(expression.operand));
    case 'connective':
      return connected(expression.operator, evaluator.truth(expression.left), evaluator.truth(expression.right));
    case 'comparison': {
      const { operator, left, right } = expression;
      return comparison(operator, evaluator.value(left), evaluator.value(right), evaluator);
    }
    case 'operator': {
      const { operator, left, right } = expression;
      return operatorValue(operator, evaluator.value(left), evaluator.value(right), evaluator);
    }
    case 'isNull':
      return twoValued(isMissing(evaluator.value(expression.operand)));
    case 'isType':
      return translateTypeTest(evaluator.value(expression.operand), expression.type, evaluator);
    case 'hasLabels':
      return translateLabelTest(evaluator.value(expression.subject), expression.labels, evaluator);
    case 'case':
      return caseValue(expression, evaluator);
    case 'call':
      // An aggregate has been computed with its group.
      return evaluator.rows.scope.get(aggregateName(expression)) ?? translateCall(expression, evaluator);
    case 'iteration':
      return translateIteration(expression, evaluator);
    case 'reduce':
      return evaluator.unknown('reduce()');
    case 'subquery':
      return translateSubquery(expression, evaluator);
  }
}

function literalValue(value: Value): Symbolic {
  if (typeof value === 'number' && !Number.isFinite(value)) throw new Unsupported('NaN or Infinity');
  return fromValue(value);
}

function variableValue(name: string, { rows }: Evaluator): Symbolic {
  const value = rows.scope.get(name);
  if (!value) throw new Unsupported(`the variable ${name}, which is out of scope here`);
  return value;
}

function mapProjection({ subject, all, entries }: ExpressionOf<'mapProjection'>, evaluator: Evaluator): Symbolic {
  if (all) return evaluator.unknown('a map projection with .*');
  const map = evaluator.value({ kind: 'map', entries });
  return nullIf(isMissing(evaluator.value(subject)), map);
}

function caseValue({ subject, branches, otherwise }: ExpressionOf<'case'>, evaluator: Evaluator): Symbolic {
  const withSubject = subject ? evaluator.with(CASE_SUBJECT, evaluator.value(subject)) : evaluator;
  const cases = branches.map(({ when, then }) => ({ when: withSubject.holds(when), value: evaluator.value(then) }));
  return firstOf([...cases, { when: TRUE, value: evaluator.value(otherwise ?? NULL) }]);
}
