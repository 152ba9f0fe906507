// Tells a literal from any other Cypher, so that text from a user can stand in a query as a value and nothing else.
import { InputError } from '../../base/errors';
import { fileSnippet } from '../../base/source';
import { pureFunction } from '../values/functions';
import type { Expression } from './ast';
import { parseExpression } from './parse';
import { descendants, type SyntaxNode } from './walk';

function isFixed(node: SyntaxNode): boolean {
  if (node.kind === 'call') return node.args.length > 0 && pureFunction(node.name) !== undefined;
  return node.kind === 'literal' || node.kind === 'list' || node.kind === 'map';
}

/** Undefined unless the text is a literal, such as `[1, 2]` or `date('2024-01-31')`. */
export function literalIn(text: string): Expression | undefined {
  try {
    const expression = parseExpression(fileSnippet('', text));
    return descendants(expression).every(isFixed) ? expression : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
