// Description-logic text to syntax trees, by grammar.peggy.
import { InputError } from '../../base/errors';
import type { Snippet } from '../../base/source';
import type { Expression } from '../cypher/ast';
import { parseExpression } from '../cypher/parse';
import { runParser } from '../cypher/run-parser';
import { descendants, rewriteTree } from '../cypher/walk';
import { type DlAction, type DlFormula, SELF } from './ast';
import { parse } from './generated-parser';

function namesBoundBy(expression: Expression): string[] {
  if (expression.kind === 'reduce') return [expression.variable, expression.accumulator];
  return expression.kind === 'iteration' ? [expression.variable] : [];
}

/** Reads the Cypher in `[salary >= 0]`, where each free name is a property of the node. */
export function parseTest(source: Snippet, text: string, start: number): Expression {
  const predicate = parseExpression({ text, locate: (offset) => source.locate(start + offset) });
  const nodes = descendants<Expression>(predicate);
  if (nodes.some(({ kind }) => kind === 'subquery')) {
    throw new InputError('a test in [ ] reads properties, and cannot hold a pattern', source.locate(start));
  }
  const bound = nodes.flatMap(namesBoundBy);
  return rewriteTree(predicate, (node) => {
    if (node.kind === 'parameter') return { ...node, at: start + node.at };
    if (node.kind !== 'variable' || bound.includes(node.name)) return undefined;
    return { ...node, kind: 'property', key: node.name, subject: { kind: 'variable', name: SELF, at: start } };
  });
}

function parser<Tree>(startRule: string): (source: Snippet) => Tree {
  return (source) => {
    const options = { startRule, parseTest: (test: string, start: number) => parseTest(source, test, start) };
    return runParser<Tree>('DL', source, (text) => parse(text, options));
  };
}

export const parseDlFormula = parser<DlFormula>('WholeFormula');
export const parseDlAction = parser<DlAction>('WholeAction');
