// Cypher text to syntax trees, by grammar.peggy. Equal texts may share a tree, so never change one.
import { LIMITS } from '../../base/limits';
import type { Snippet } from '../../base/source';
import type { CypherType } from '../values/types';
import type { Expression, PathPattern, Statement } from './ast';
import { parse } from './generated-parser';
import { runParser } from './run-parser';

/** Rules repeat their conditions, and the search for a fix reads one statement again and again. */
function parser<Tree>(startRule: string): (source: Snippet) => Tree {
  const trees = new Map<string, Tree>();
  return (source) => {
    const tree = trees.get(source.text) ?? runParser<Tree>('Cypher', source, (text) => parse(text, { startRule }));
    if (trees.size >= LIMITS.caches.syntaxTrees) trees.clear();
    if (source.text.length <= LIMITS.caches.syntaxTreeText) trees.set(source.text, tree);
    return tree;
  };
}

export const parseStatement = parser<Statement>('Statement');
export const parseExpression = parser<Expression>('WholeExpression');
export const parsePatterns = parser<PathPattern[]>('WholePatterns');
export const parseType = parser<CypherType>('WholeType');
