import { printName } from '../values/print';
import type { LabelExpression } from './ast';

/** For expressions that name their labels. */
export function printLabels(labels: LabelExpression): string {
  const inner = (operand: LabelExpression): string =>
    'operands' in operand ? `(${printLabels(operand)})` : printLabels(operand);
  if (labels.kind === 'label') return printName(labels.name);
  if (labels.kind === 'notLabel') return `!${inner(labels.operand)}`;
  if ('operands' in labels) return labels.operands.map(inner).join(labels.kind === 'allLabels' ? '&' : '|');
  throw new Error(`cannot print a ${labels.kind}`);
}
