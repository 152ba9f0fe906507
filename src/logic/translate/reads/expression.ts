// Translates Cypher expressions. What has no exact model becomes an arbitrary value, which is always sound.
import { Unsupported } from '../../../base/errors';
import { spend } from '../../../base/work';
import type { Expression } from '../../../language/cypher/ast';
import { aggregateName, CASE_SUBJECT } from '../../../language/cypher/own-names';
import type { Value } from '../../../language/values/value';
import { and, not } from '../../terms/boolean';
import { FALSE, type Term } from '../../terms/term';
import { firstOf, mapCases, nullIf, someCase } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { likeStrictResult } from '../symbolic/list-items';
import { always, perhaps } from '../symbolic/outlines';
import { comparison } from '../symbolic/predicates';
import { parameterValue, type Reader } from '../symbolic/reader';
import type { Rows } from '../symbolic/rows';
import { fromValue, type Symbolic, type ValueCase } from '../symbolic/symbolic';
import { negated, twoValued } from '../symbolic/truth';
import { translateCall } from './calls';
import { Evaluator } from './evaluator';
import { translateIteration, translateReduce } from './iteration';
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
      return connective(expression, evaluator);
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
      return translateReduce(expression, evaluator);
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
  const source = evaluator.value(subject);
  const map = evaluator.onlyIf(() => not(isMissing(source))).value({ kind: 'map', entries });
  if (all) return likeStrictResult(evaluator.unknown('a map projection with .*'), [source], () => always(map));
  return nullIf(isMissing(source), map);
}

/** The right side cannot fail where the left one decides. The other way round, that is up to Neo4j's plan. */
function connective({ operator, left, right }: ExpressionOf<'connective'>, evaluator: Evaluator): Symbolic {
  const first = evaluator.onlyIf(perhaps).truth(left);
  const decides = { AND: first.no, OR: first.yes, XOR: FALSE }[operator];
  return connected(operator, first, evaluator.onlyIf(() => not(decides)).truth(right));
}

function caseValue({ subject, branches, otherwise }: ExpressionOf<'case'>, evaluator: Evaluator): Symbolic {
  const withSubject = subject ? evaluator.with(CASE_SUBJECT, evaluator.value(subject)) : evaluator;
  const cases: ValueCase[] = [];
  const reaches = (index: number) => (): Term => not(someCase(cases.slice(0, index)));
  for (const [index, branch] of branches.entries()) {
    const when = withSubject.onlyIf(reaches(index)).holds(branch.when);
    cases.push({ when, value: evaluator.onlyIf(() => and(reaches(index)(), when)).value(branch.then) });
  }
  return firstOf([...cases, always(evaluator.onlyIf(reaches(branches.length)).value(otherwise ?? NULL))]);
}
