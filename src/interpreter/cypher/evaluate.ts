// Evaluates Cypher expressions on a concrete graph.
import { Unsupported } from '../../base/errors';
import { spend } from '../../base/work';
import type {
  Call,
  Comparison,
  Entry,
  Expression,
  Iteration,
  LabelExpression,
  Subquery,
} from '../../language/cypher/ast';
import { aggregateName, CASE_SUBJECT } from '../../language/cypher/own-names';
import { allOf, anyOf, atMost, equals, lessThan, negation, type Truth } from '../../language/values/compare';
import { OPERATORS, slice } from '../../language/values/operators';
import { hasType } from '../../language/values/types';
import { asList, asTruth, type Value } from '../../language/values/value';
import type { Entity } from '../store/graph';
import type { RunContext } from './context';
import { expectEntity, giveUpIfDeleted, isDeleted, lookUp, propertiesOf } from './entities';
import { applyFunction, generatedValue } from './functions';
import { checkArguments, expectName, ExpressionError } from './refusals';
import { extendRow, type Row } from './row';

type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };

const COMPARISONS: Record<Comparison, (a: Value, b: Value) => Truth> = {
  '=': equals,
  '<>': (a, b) => negation(equals(a, b)),
  '<': lessThan,
  '<=': atMost,
  '>': (a, b) => lessThan(b, a),
  '>=': (a, b) => atMost(b, a),
};

export function evaluate(expression: Expression, row: Row, context: RunContext): Value {
  spend();
  const value = (part: Expression): Value => evaluate(part, row, context);
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'parameter': {
      const given = context.bindings.get(`$${expression.name}`) ?? null;
      return context.looksUpNodes && isDeleted(given) ? null : given;
    }
    case 'variable':
      return row.get(expression.name) ?? null;
    case 'caseSubject':
      return row.get(CASE_SUBJECT) ?? null;
    case 'property':
      return lookUp(value(expression.subject), expression.key);
    case 'index':
      return lookUp(value(expression.subject), value(expression.index));
    case 'slice': {
      const { subject, from, to } = expression;
      return slice(value(subject), from && value(from), to && value(to));
    }
    case 'list':
      return expression.items.map(value);
    case 'map':
      return new Map(evaluateEntries(expression.entries, row, context));
    case 'mapProjection':
      return mapProjection(expression, row, context);
    case 'not':
      return negation(asTruth(value(expression.operand)));
    case 'connective':
      return connective(expression, row, context);
    case 'comparison':
      return COMPARISONS[expression.operator](value(expression.left), value(expression.right));
    case 'operator': {
      const left = value(expression.left);
      const right = value(expression.right);
      checkArguments(expression.operator, [left, right], context);
      return OPERATORS[expression.operator](left, right);
    }
    case 'isNull':
      if (expression.operand.kind === 'property') giveUpIfDeleted(value(expression.operand.subject));
      return value(expression.operand) === null;
    case 'isType':
      return hasType(value(expression.operand), expression.type);
    case 'hasLabels':
      return hasLabels(expression, row, context);
    case 'case':
      return chooseCase(expression, row, context);
    case 'call':
      return call(expression, row, context);
    case 'iteration':
      return iterate(expression, row, context);
    case 'reduce':
      return reduce(expression, row, context);
    case 'subquery':
      return subquery(expression, row, context);
  }
}

/** An absent condition holds. */
export function isTrue(condition: Expression | undefined, row: Row, context: RunContext): boolean {
  return condition === undefined || asTruth(evaluate(condition, row, context)) === true;
}

function evaluateEntries(entries: Entry[], row: Row, context: RunContext): [string, Value][] {
  return entries.map(({ key, value }) => [key, evaluate(value, row, context)]);
}

function mapProjection({ subject, all, entries }: ExpressionOf<'mapProjection'>, row: Row, context: RunContext): Value {
  const source = evaluate(subject, row, context);
  if (source === null) return null;
  const copied = all ? propertiesOf(source) : [];
  return new Map([...copied, ...evaluateEntries(entries, row, context)]);
}

function connective({ operator, left, right }: ExpressionOf<'connective'>, row: Row, context: RunContext): Truth {
  let first: Truth;
  try {
    first = asTruth(evaluate(left, row, context));
  } catch (error) {
    // Neo4j forgets a failure of one side if the other decides.
    const decisive = operator === 'OR';
    const mayBeForgotten = error instanceof ExpressionError && operator !== 'XOR';
    if (mayBeForgotten && asTruth(evaluate(right, row, context)) === decisive) return decisive;
    throw error;
  }
  if (operator === 'AND' && first === false) return false;
  if (operator === 'OR' && first === true) return true;
  const second = asTruth(evaluate(right, row, context));
  switch (operator) {
    case 'AND':
      return allOf([first, second]);
    case 'OR':
      return anyOf([first, second]);
    case 'XOR':
      return first === null || second === null ? null : first !== second;
  }
}

function hasLabels({ subject, labels }: ExpressionOf<'hasLabels'>, row: Row, context: RunContext): Truth {
  const tested = evaluate(subject, row, context);
  if (tested === null) return null;
  giveUpIfDeleted(tested);
  return satisfiesLabels(expectEntity(tested), labels, row, context);
}

function chooseCase({ subject, branches, otherwise }: ExpressionOf<'case'>, row: Row, context: RunContext): Value {
  const withSubject = subject ? extendRow(row, CASE_SUBJECT, evaluate(subject, row, context)) : row;
  const taken = branches.find(({ when }) => isTrue(when, withSubject, context));
  const result = taken?.then ?? otherwise;
  return result ? evaluate(result, row, context) : null;
}

function call(expression: Call, row: Row, context: RunContext): Value {
  // The projection has put the result of an aggregating call in the row.
  const aggregated = row.get(aggregateName(expression));
  if (aggregated !== undefined) return aggregated;
  const { name, args } = expression;
  if (name === 'coalesce') return coalesce(args, row, context);
  const generated = generatedValue(name, args.length, context);
  if (generated !== undefined) return generated;
  const values = args.map((arg) => evaluate(arg, row, context));
  checkArguments(name, values, context);
  return applyFunction(name, values);
}

/** The arguments after the first that is not null are not evaluated. */
function coalesce(args: Expression[], row: Row, context: RunContext): Value {
  for (const arg of args) {
    const value = evaluate(arg, row, context);
    if (value !== null) return value;
  }
  return null;
}

function iterate({ mode, variable, list, where, map }: Iteration, row: Row, context: RunContext): Value {
  const items = evaluate(list, row, context);
  if (items === null) return null;
  const rows = asList(items).map((item) => extendRow(row, variable, item));
  if (mode === 'list') {
    const passing = rows.filter((each) => isTrue(where, each, context));
    return passing.map((each) => (map ? evaluate(map, each, context) : (each.get(variable) ?? null)));
  }
  const truths = rows.map((each) => (where ? asTruth(evaluate(where, each, context)) : true));
  switch (mode) {
    case 'all':
      return allOf(truths);
    case 'any':
      return anyOf(truths);
    case 'none':
      return negation(anyOf(truths));
    case 'single':
      return exactlyOneOf(truths);
  }
}

function exactlyOneOf(truths: Truth[]): Truth {
  const hits = truths.filter((truth) => truth === true).length;
  if (hits > 1) return false;
  return truths.includes(null) ? null : hits === 1;
}

function reduce(expression: ExpressionOf<'reduce'>, row: Row, context: RunContext): Value {
  const { accumulator, initial, variable, list, step } = expression;
  const items = evaluate(list, row, context);
  if (items === null) return null;
  let result = evaluate(initial, row, context);
  for (const item of asList(items)) {
    const withResult = extendRow(row, accumulator, result);
    result = evaluate(step, extendRow(withResult, variable, item), context);
  }
  return result;
}

function subquery({ mode, query }: Subquery, row: Row, context: RunContext): Value {
  const rows = context.runSubquery(query, row);
  switch (mode) {
    case 'exists':
      return rows.length > 0;
    case 'count':
      return BigInt(rows.length);
    case 'collect':
      return rows.map((each) => [...each.values()][0]);
  }
}

/** The names that a label expression of the form `:A:B:$(names)` stands for. */
export function labelNames(labels: LabelExpression | undefined, row: Row, context: RunContext): string[] {
  if (labels === undefined) return [];
  switch (labels.kind) {
    case 'label':
      return [labels.name];
    case 'allLabels':
      return labels.operands.flatMap((operand) => labelNames(operand, row, context));
    case 'dynamicLabel': {
      const names = evaluate(labels.expression, row, context);
      return (Array.isArray(names) ? names : [names]).map((name) => expectName(name, context));
    }
    case 'anyLabel':
    case 'notLabel':
    case 'someLabel':
      throw new Unsupported('writing this label expression');
  }
}

export function satisfiesLabels(entity: Entity, labels: LabelExpression, row: Row, context: RunContext): boolean {
  const satisfies = (operand: LabelExpression): boolean => satisfiesLabels(entity, operand, row, context);
  switch (labels.kind) {
    case 'label':
      return entity.labels.has(labels.name);
    case 'anyLabel':
      return entity.labels.size > 0;
    case 'notLabel':
      return !satisfies(labels.operand);
    case 'allLabels':
      return labels.operands.every(satisfies);
    case 'someLabel':
      return labels.operands.some(satisfies);
    case 'dynamicLabel': {
      const names = labelNames(labels, row, context);
      const has = (name: string): boolean => entity.labels.has(name);
      return labels.mode === 'all' ? names.every(has) : names.some(has);
    }
  }
}
