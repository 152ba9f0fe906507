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
import { aggregateName, CASE_SUBJECT } from '../../language/cypher/walk';
import { ENTITIES } from '../../language/procedures/templates';
import { allOf, anyOf, atMost, equals, lessThan, negation, type Truth } from '../../language/values/compare';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../../language/values/functions';
import { OPERATORS, slice, subscript } from '../../language/values/operators';
import { atInstant } from '../../language/values/structured';
import { hasType } from '../../language/values/types';
import { asList, asTruth, isScalar, type Value, type ValueMap, wrongType } from '../../language/values/value';
import { Entity, GraphNode, Path, Relationship } from '../store/graph';
import { assertNotDeleted, type Context, extendRow, type Row } from './context';

const COMPARISONS: Record<Comparison, (a: Value, b: Value) => Truth> = {
  '=': equals,
  '<>': (a, b) => negation(equals(a, b)),
  '<': lessThan,
  '<=': atMost,
  '>': (a, b) => lessThan(b, a),
  '>=': (a, b) => atMost(b, a),
};

export function evaluate(expression: Expression, row: Row, context: Context): Value {
  spend();
  const value = (part: Expression): Value => evaluate(part, row, context);
  const entries = (list: Entry[]): [string, Value][] => list.map((entry) => [entry.key, value(entry.value)]);
  switch (expression.kind) {
    case 'literal':
      return expression.value;
    case 'parameter':
      return context.bindings.get(`$${expression.name}`) ?? null;
    case 'variable':
      return row.get(expression.name) ?? null;
    case 'caseSubject':
      return row.get(CASE_SUBJECT) ?? null;
    case 'property':
      return lookUp(value(expression.subject), expression.key);
    case 'index':
      return lookUp(value(expression.subject), value(expression.index));
    case 'slice':
      return slice(
        value(expression.subject),
        expression.from && value(expression.from),
        expression.to && value(expression.to),
      );
    case 'list':
      return expression.items.map(value);
    case 'map':
      return new Map(entries(expression.entries));
    case 'mapProjection': {
      const subject = value(expression.subject);
      return subject === null
        ? null
        : new Map([...(expression.all ? propertiesOf(subject) : []), ...entries(expression.entries)]);
    }
    case 'not':
      return negation(asTruth(value(expression.operand)));
    case 'connective':
      return connective(expression, row, context);
    case 'comparison':
      return COMPARISONS[expression.operator](value(expression.left), value(expression.right));
    case 'operator':
      return OPERATORS[expression.operator](value(expression.left), value(expression.right));
    case 'isNull':
      if (expression.operand.kind === 'property') refuseDeleted(value(expression.operand.subject));
      return value(expression.operand) === null;
    case 'isType':
      return hasType(value(expression.operand), expression.type);
    case 'hasLabels': {
      const subject = value(expression.subject);
      refuseDeleted(subject);
      return subject === null ? null : satisfiesLabels(asEntity(subject), expression.labels, row, context);
    }
    case 'case': {
      const inner = expression.subject ? extendRow(row, CASE_SUBJECT, value(expression.subject)) : row;
      const result = expression.branches.find(({ when }) => isTrue(when, inner, context))?.then ?? expression.otherwise;
      return result ? value(result) : null;
    }
    case 'call':
      return row.has(aggregateName(expression))
        ? (row.get(aggregateName(expression)) ?? null)
        : call(expression, row, context);
    case 'iteration':
      return iterate(expression, row, context);
    case 'reduce': {
      const { accumulator, variable, step } = expression;
      const list = value(expression.list);
      const next = (sum: Value, item: Value): Value =>
        evaluate(step, extendRow(extendRow(row, accumulator, sum), variable, item), context);
      return list === null ? null : asList(list).reduce(next, value(expression.initial));
    }
    case 'subquery':
      return subquery(expression, row, context);
  }
}

/** An absent condition holds. */
export function isTrue(condition: Expression | undefined, row: Row, context: Context): boolean {
  return condition === undefined || asTruth(evaluate(condition, row, context)) === true;
}

/** Whether Neo4j fails, or gives the old value or none, depends on its query plan. */
export function refuseDeleted(value: Value): void {
  if (value instanceof Entity && value.deleted) {
    throw new Unsupported('a test on something that the statement has deleted');
  }
}

export const asEntity = (value: Value): Entity =>
  value instanceof Entity ? value : wrongType(value, 'a node or a relationship');

export function propertiesOf(value: Value): ValueMap {
  if (value instanceof Map) return value;
  assertNotDeleted(asEntity(value), 'reads');
  return new Map(asEntity(value).properties);
}

function lookUp(subject: Value, key: Value): Value {
  if (!(subject instanceof Entity)) return subscript(subject, key);
  assertNotDeleted(subject, 'reads a property of', typeof key === 'string' ? key : undefined);
  return subscript(subject.properties, key);
}

function connective({ operator, left, right }: Expression & { kind: 'connective' }, row: Row, context: Context): Truth {
  const first = asTruth(evaluate(left, row, context));
  if ((operator === 'AND' && first === false) || (operator === 'OR' && first === true)) return first;
  const both = [first, asTruth(evaluate(right, row, context))];
  if (operator === 'XOR') return both.includes(null) ? null : both[0] !== both[1];
  return operator === 'AND' ? allOf(both) : anyOf(both);
}

/** The names that a label expression of the form `:A:B:$(names)` stands for. */
export function labelNames(labels: LabelExpression | undefined, row: Row, context: Context): string[] {
  if (labels === undefined) return [];
  if (labels.kind === 'label') return [labels.name];
  if (labels.kind === 'allLabels') return labels.operands.flatMap((operand) => labelNames(operand, row, context));
  if (labels.kind !== 'dynamicLabel') throw new Unsupported('writing this label expression');
  const names = evaluate(labels.expression, row, context);
  return (Array.isArray(names) ? names : [names]).map(
    (name) => (typeof name === 'string' && name) || wrongType(name, 'a name'),
  );
}

export function satisfiesLabels(entity: Entity, labels: LabelExpression, row: Row, context: Context): boolean {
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
    case 'dynamicLabel':
      return labelNames(labels, row, context)[labels.mode === 'all' ? 'every' : 'some']((name) =>
        entity.labels.has(name),
      );
  }
}

function iterate({ mode, variable, list, where, map }: Iteration, row: Row, context: Context): Value {
  const items = evaluate(list, row, context);
  if (items === null) return null;
  const rows = asList(items).map((item) => extendRow(row, variable, item));
  if (mode === 'list') {
    const passing = rows.filter((each) => isTrue(where, each, context));
    return passing.map((each) => (map ? evaluate(map, each, context) : (each.get(variable) ?? null)));
  }
  const truths = rows.map((each) => (where ? asTruth(evaluate(where, each, context)) : true));
  if (mode === 'all') return allOf(truths);
  if (mode !== 'single') return mode === 'any' ? anyOf(truths) : negation(anyOf(truths));
  const hits = truths.filter((truth) => truth === true).length;
  return hits < 2 && truths.includes(null) ? null : hits === 1;
}

function subquery({ mode, query }: Subquery, row: Row, context: Context): Value {
  const rows = context.runSubquery(query, row);
  if (mode === 'collect') return rows.map((each) => [...each.values()][0]);
  return mode === 'count' ? BigInt(rows.length) : rows.length > 0;
}

const asRelationship = (value: Value): Relationship =>
  value instanceof Relationship ? value : wrongType(value, 'a relationship');
const asPath = (value: Value): Path => (value instanceof Path ? value : wrongType(value, 'a path'));

function labelsOf(value: Value): Value {
  if (!(value instanceof GraphNode)) return wrongType(value, 'a node');
  assertNotDeleted(value, 'reads the labels of');
  return [...value.labels];
}

const GRAPH_FUNCTIONS = new Map<string, (value: Value) => Value>([
  ['id', (value) => BigInt(asEntity(value).id)],
  ['elementid', (value) => `4:00000000-0000-4000-8000-000000000000:${asEntity(value).id}`],
  ['labels', labelsOf],
  ['type', (value) => asRelationship(value).type],
  ['startnode', (value) => asRelationship(value).start],
  ['endnode', (value) => asRelationship(value).end],
  ['properties', propertiesOf],
  ['keys', (value) => [...propertiesOf(value).keys()]],
  ['nodes', (value) => asPath(value).nodes],
  ['relationships', (value) => asPath(value).relationships],
  ['length', (value) => BigInt(asPath(value).relationships.length)],
]);

function call({ name, args }: Call, row: Row, context: Context): Value {
  if (name === 'coalesce') return args.reduce<Value>((found, arg) => found ?? evaluate(arg, row, context), null);
  if (UUID_FUNCTIONS.has(name)) return context.newUuid();
  if (name === 'rand') return context.random();
  const clock = clockType(name, args.length);
  if (clock) return clock === 'INTEGER' ? BigInt(context.graph.now) : atInstant(clock, context.graph.now);
  const values = args.map((arg) => evaluate(arg, row, context));
  if (name === ENTITIES) {
    if (asList(values[0]).some(isScalar)) throw new Unsupported('a procedure that is given ids');
    return values[0];
  }
  if (name === 'nullif' && values.length === 2) return equals(values[0], values[1]) ? null : values[0];
  const onGraph = GRAPH_FUNCTIONS.get(name);
  if (onGraph && values.length === 1) return values[0] === null ? null : onGraph(values[0]);
  const pure = pureFunction(name);
  if (!pure) throw new Unsupported(`the function ${name}()`);
  return pure.evaluate(values);
}
