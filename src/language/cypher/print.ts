// Syntax trees back to Cypher, for the forms that fixes and preflight need. Anything else throws Unsupported.
import { Unsupported } from '../../base/errors';
import { printName, printValue } from '../values/print';
import { printType } from '../values/types';
import type { Entry, Expression, LabelExpression, NodePattern, PathPattern, RelationshipPattern } from './ast';
import { elementsOf } from './walk';

/** For expressions that name their labels. */
export function printLabels(labels: LabelExpression): string {
  const inner = (operand: LabelExpression): string =>
    'operands' in operand ? `(${printLabels(operand)})` : printLabels(operand);
  if (labels.kind === 'label') return printName(labels.name);
  if (labels.kind === 'notLabel') return `!${inner(labels.operand)}`;
  if ('operands' in labels) return labels.operands.map(inner).join(labels.kind === 'allLabels' ? '&' : '|');
  throw new Unsupported(`printing a ${labels.kind}`);
}

/** The tree keeps names in lower case, and Cypher does not mind. */
const SPELLINGS = 'toLower toUpper toString toInteger toFloat toBoolean randomUUID elementId startNode endNode'.split(
  ' ',
);

const printEntries = (entries: Entry[]): string =>
  `{${entries.map(({ key, value }) => `${printName(key)}: ${printExpression(value)}`).join(', ')}}`;

export function printElement(element: NodePattern | RelationshipPattern): string {
  const { variable, labels, properties, where } = element;
  if (element.kind === 'relationship' && element.length) throw new Unsupported('printing a path');
  const inside = [
    (variable === undefined ? '' : printName(variable)) + (labels ? `:${printLabels(labels)}` : ''),
    properties && printExpression(properties),
    where && `WHERE ${printExpression(where)}`,
  ]
    .filter(Boolean)
    .join(' ');
  if (element.kind === 'node') return `(${inside})`;
  return `${element.direction === 'left' ? '<' : ''}-[${inside}]-${element.direction === 'right' ? '>' : ''}`;
}

export function printPath(path: PathPattern): string {
  if (path.exotic ?? path.variable) throw new Unsupported('printing a path');
  return elementsOf(path).map(printElement).join('');
}

/** Higher binds tighter. */
function strengthOf(expression: Expression): number {
  if (expression.kind === 'connective') return expression.operator === 'AND' ? 1 : 0;
  if (expression.kind === 'not') return expression.operand.kind === 'isNull' ? 3 : 2;
  if (expression.kind === 'operator') return /^[-+*/%^]$/.test(expression.operator) ? 4 : 3;
  return /^(comparison|isNull|isType)$/.test(expression.kind) ? 3 : 5;
}

/** In brackets if it binds less tightly than `strength`: 1 beside AND, 5 anywhere. */
export function printOperand(expression: Expression, strength = 5): string {
  return strengthOf(expression) < strength ? `(${printExpression(expression)})` : printExpression(expression);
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
      return `[${expression.items.map(printExpression).join(', ')}]`;
    case 'map':
      return printEntries(expression.entries);
    case 'not':
      return expression.operand.kind === 'isNull'
        ? `${printOperand(expression.operand.operand)} IS NOT NULL`
        : `NOT ${printOperand(expression.operand)}`;
    case 'connective':
    case 'comparison':
    case 'operator': {
      const strength = { connective: expression.operator === 'AND' ? 1 : 2, comparison: 4, operator: 5 }[
        expression.kind
      ];
      return `${printOperand(expression.left, strength)} ${expression.operator} ${printOperand(expression.right, strength)}`;
    }
    case 'isNull':
      return `${printOperand(expression.operand)} IS NULL`;
    case 'isType':
      return `${printOperand(expression.operand)} IS :: ${printType(expression.type)}`;
    case 'hasLabels':
      return `${printOperand(expression.subject)}:${printLabels(expression.labels)}`;
    case 'call': {
      const name = SPELLINGS.find((each) => each.toLowerCase() === expression.name) ?? expression.name;
      return `${name}(${expression.args.map(printExpression).join(', ')})`;
    }
    case 'case': {
      if (expression.subject) break;
      const branches = expression.branches.map(
        ({ when, then }) => `WHEN ${printExpression(when)} THEN ${printExpression(then)}`,
      );
      return `CASE ${branches.join(' ')}${expression.otherwise ? ` ELSE ${printExpression(expression.otherwise)}` : ''} END`;
    }
    case 'iteration': {
      const { mode, variable, list, where, map } = expression;
      const parts = [
        `${printName(variable)} IN ${printOperand(list)}`,
        where && `WHERE ${printOperand(where)}`,
        map && `| ${printExpression(map)}`,
      ];
      const inside = parts.filter(Boolean).join(' ');
      return mode === 'list' ? `[${inside}]` : `${mode}(${inside})`;
    }
    case 'reduce': {
      const { accumulator, initial, variable, list, step } = expression;
      return `reduce(${printName(accumulator)} = ${printExpression(initial)}, ${printName(variable)} IN ${printOperand(list)} | ${printExpression(step)})`;
    }
    case 'subquery': {
      const [only, ...rest] = expression.query.branches.flat();
      if (only.kind !== 'match' || only.optional || rest.length > 0) break;
      const where = only.where ? ` WHERE ${printExpression(only.where)}` : '';
      return `${expression.mode.toUpperCase()} { ${only.patterns.map(printPath).join(', ')}${where} }`;
    }
  }
  throw new Unsupported(`printing a ${expression.kind}`);
}
