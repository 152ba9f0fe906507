import { runParser } from '../parsing';
import type { Snippet } from '../source';
import type { CypherType } from '../values/types';
import type { Expression, PathPattern, Statement } from './ast';
import { parse } from './generated-parser';

const parser =
  <Tree>(startRule: string) =>
  (source: Snippet): Tree =>
    runParser('Cypher', source, (text) => parse(text, { startRule }));

export const parseStatement = parser<Statement>('Statement');
export const parseExpression = parser<Expression>('WholeExpression');
export const parsePatterns = parser<PathPattern[]>('WholePatterns');
export const parseType = parser<CypherType>('WholeType');
