// Syntax trees back to Cypher, for the forms that fixes and preflight need. Anything else throws Unsupported.
import { Unsupported } from '../../base/errors';
import { printName, printValue } from '../values/print';
import { printType } from '../values/types';
import type {
  Entry,
  Expression,
  Iteration,
  LabelExpression,
  NodePattern,
  PathPattern,
  RelationshipPattern,
  Subquery,
} from './ast';
import { elementsOf } from './walk';

type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };

function cannotPrint(what: string): never {
  throw new Unsupported(`printing a ${what}`);
}

/** Joins the parts that are there. */
const spaced = (...parts: (string | undefined)[]): string => parts.filter(Boolean).join(' ');

function printLabelOperand(operand: LabelExpression): string {
  return 'operands' in operand ? `(${printLabels(operand)})` : printLabels(operand);
}

/** For expressions that name their labels. */
export function printLabels(labels: LabelExpression): string {
  switch (labels.kind) {
    case 'label':
      return printName(labels.name);
    case 'notLabel':
      return `!${printLabelOperand(labels.operand)}`;
    case 'allLabels':
      return labels.operands.map(printLabelOperand).join('&');
    case 'someLabel':
      return labels.operands.map(printLabelOperand).join('|');
    case 'anyLabel':
    case 'dynamicLabel':
      return cannotPrint(labels.kind);
  }
}

export function printElement(element: NodePattern | RelationshipPattern): string {
  if (element.kind === 'relationship' && element.length) cannotPrint('path');
  const variable = element.variable === undefined ? '' : printName(element.variable);
  const labels = element.labels ? `:${printLabels(element.labels)}` : '';
  const properties = element.properties && printExpression(element.properties);
  const where = element.where && `WHERE ${printExpression(element.where)}`;
  const inside = spaced(variable + labels, properties, where);
  if (element.kind === 'node') return `(${inside})`;
  if (element.direction === 'left') return `<-[${inside}]-`;
  return element.direction === 'right' ? `-[${inside}]->` : `-[${inside}]-`;
}

export function printPath(path: PathPattern): string {
  if (path.exotic ?? path.variable) cannotPrint('path');
  return elementsOf(path).map(printElement).join('');
}

/** How tightly an expression binds. */
export const STRENGTH = { or: 0, and: 1, not: 2, test: 3, arithmetic: 4, atom: 5 };

const ARITHMETIC = new Set(['+', '-', '*', '/', '%', '^']);

function strengthOf(expression: Expression): number {
  switch (expression.kind) {
    case 'connective':
      return expression.operator === 'AND' ? STRENGTH.and : STRENGTH.or;
    case 'not':
      return expression.operand.kind === 'isNull' ? STRENGTH.test : STRENGTH.not;
    case 'operator':
      return ARITHMETIC.has(expression.operator) ? STRENGTH.arithmetic : STRENGTH.test;
    case 'comparison':
    case 'isNull':
    case 'isType':
      return STRENGTH.test;
    default:
      return STRENGTH.atom;
  }
}

/** In brackets if it binds less tightly than `strength`. By default it can stand anywhere. */
export function printOperand(expression: Expression, strength = STRENGTH.atom): string {
  return strengthOf(expression) < strength ? `(${printExpression(expression)})` : printExpression(expression);
}

function printInfix(expression: ExpressionOf<'connective' | 'comparison' | 'operator'>, operands: number): string {
  const { left, operator, right } = expression;
  return `${printOperand(left, operands)} ${operator} ${printOperand(right, operands)}`;
}

/** The tree keeps names in lower case, and Cypher does not mind. */
const SPELLINGS = new Map(
  [
    'toLower',
    'toUpper',
    'toString',
    'toInteger',
    'toFloat',
    'toBoolean',
    'randomUUID',
    'elementId',
    'startNode',
    'endNode',
  ].map((name) => [name.toLowerCase(), name]),
);

const printList = (items: Expression[]): string => items.map(printExpression).join(', ');

const printEntry = ({ key, value }: Entry): string => `${printName(key)}: ${printExpression(value)}`;

function printCase({ subject, branches, otherwise }: ExpressionOf<'case'>): string {
  if (subject) cannotPrint('case');
  const printed = branches.map(({ when, then }) => `WHEN ${printExpression(when)} THEN ${printExpression(then)}`);
  return spaced('CASE', ...printed, otherwise && `ELSE ${printExpression(otherwise)}`, 'END');
}

function printIteration({ mode, variable, list, where, map }: Iteration): string {
  const inside = spaced(
    `${printName(variable)} IN ${printOperand(list)}`,
    where && `WHERE ${printOperand(where)}`,
    map && `| ${printExpression(map)}`,
  );
  return mode === 'list' ? `[${inside}]` : `${mode}(${inside})`;
}

function printReduce({ accumulator, initial, variable, list, step }: ExpressionOf<'reduce'>): string {
  const start = `${printName(accumulator)} = ${printExpression(initial)}`;
  return `reduce(${start}, ${printName(variable)} IN ${printOperand(list)} | ${printExpression(step)})`;
}

function printSubquery({ mode, query }: Subquery): string {
  const [only, ...rest] = query.branches.flat();
  if (only.kind !== 'match' || only.optional || rest.length > 0) cannotPrint('subquery');
  const where = only.where ? ` WHERE ${printExpression(only.where)}` : '';
  return `${mode.toUpperCase()} { ${only.patterns.map(printPath).join(', ')}${where} }`;
}

export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'literal':
      return printValue(expression.value);
    case 'parameter':
      return `$${printName(expression.name)}`;
    case 'variable':
      return printName(expression.name);
    case 'property':
      return `${printOperand(expression.subject)}.${printName(expression.key)}`;
    case 'index':
      return `${printOperand(expression.subject)}[${printExpression(expression.index)}]`;
    case 'list':
      return `[${printList(expression.items)}]`;
    case 'map':
      return `{${expression.entries.map(printEntry).join(', ')}}`;
    case 'not':
      return expression.operand.kind === 'isNull'
        ? `${printOperand(expression.operand.operand)} IS NOT NULL`
        : `NOT ${printOperand(expression.operand)}`;
    case 'connective':
      return printInfix(expression, expression.operator === 'AND' ? STRENGTH.and : STRENGTH.not);
    case 'comparison':
      return printInfix(expression, STRENGTH.arithmetic);
    case 'operator':
      return printInfix(expression, STRENGTH.atom);
    case 'isNull':
      return `${printOperand(expression.operand)} IS NULL`;
    case 'isType':
      return `${printOperand(expression.operand)} IS :: ${printType(expression.type)}`;
    case 'hasLabels':
      return `${printOperand(expression.subject)}:${printLabels(expression.labels)}`;
    case 'call':
      return `${SPELLINGS.get(expression.name) ?? expression.name}(${printList(expression.args)})`;
    case 'case':
      return printCase(expression);
    case 'iteration':
      return printIteration(expression);
    case 'reduce':
      return printReduce(expression);
    case 'subquery':
      return printSubquery(expression);
    case 'slice':
    case 'mapProjection':
    case 'caseSubject':
      return cannotPrint(expression.kind);
  }
}
