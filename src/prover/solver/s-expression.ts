// Reads what Z3 prints.

export type SExpression = string | SExpression[];

function parse(text: string): SExpression[] {
  const outermost: SExpression[] = [];
  const open = [outermost];
  for (const token of text.match(/[()]|[^\s()]+/g) ?? []) {
    const current = open[open.length - 1];
    if (token === '(') {
      const list: SExpression[] = [];
      current.push(list);
      open.push(list);
    } else if (token === ')') {
      open.pop();
    } else {
      current.push(token);
    }
  }
  return outermost;
}

/** The constants of a model, which Z3 prints as `name -> value`. */
export function parseModel(text: string): Map<string, SExpression> {
  const items = parse(text);
  const constants = new Map<string, SExpression>();
  for (const [index, item] of items.entries()) {
    if (typeof item === 'string' && items[index + 1] === '->') constants.set(item, items[index + 2]);
  }
  return constants;
}

/** NaN for anything but a numeral, its negation or a fraction. */
export function toNumber(expression: SExpression): number {
  if (typeof expression === 'string') return Number(expression);
  const [operator, first, second] = expression;
  if (operator === '-') return -toNumber(first);
  if (operator === '/') return toNumber(first) / toNumber(second);
  return NaN;
}
