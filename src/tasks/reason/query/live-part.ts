// The part of a live graph that a query and the rules read: every node, but only some types and keys.
import { symbolsIn } from '../../../logic/terms/action';
import type { Term } from '../../../logic/terms/term';
import type { GraphPart } from '../../../neo4j/database/copy-graph';
import type { Question } from './question';

/** The names in the symbols of one kind. Undefined for all. */
function namesOfKind(symbols: ReadonlySet<string>, kind: 'edge:' | 'node:' | 'relationship:'): string[] | undefined {
  if (symbols.has(kind)) return undefined;
  return [...symbols].filter((symbol) => symbol.startsWith(kind)).map((symbol) => symbol.slice(kind.length));
}

export function partReadBy({ branches }: Question, rules: Term[], nameKey: string): GraphPart {
  const terms = branches.flatMap(({ atoms, tests, outputs }) => [...atoms, ...tests, ...outputs]);
  const symbols = symbolsIn([...rules, ...terms]).add(`node:${nameKey}`);
  const returnsNodes = terms.some(({ sort }) => sort === 'node');
  return {
    types: namesOfKind(symbols, 'edge:'),
    nodeKeys: returnsNodes ? undefined : namesOfKind(symbols, 'node:'),
    relationshipKeys: namesOfKind(symbols, 'relationship:'),
  };
}
