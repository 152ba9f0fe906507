// A fix that has not been judged yet, and what the files that suggest one have in common.
import { Unsupported } from '../../../base/errors';
import type { Expression } from '../../../language/cypher/ast';
import { rewriteTree } from '../../../language/cypher/walk';

/** Replaces a stretch of a file. */
export interface Edit {
  file: string;
  at: number;
  end: number;
  text: string;
}

export interface CandidateFix {
  summary: string;
  skips?: string;
  edits: Edit[];
  /** It may leave the blamed statement with nothing to do, as long as the first does something. */
  isGeneral?: boolean;
}

/** Leaves out the items that `make` cannot print or place. */
export function wherePossible<Item, Made>(items: Item[], make: (item: Item) => Made | Made[]): Made[] {
  return items.flatMap((item) => {
    try {
      return make(item);
    } catch (error) {
      if (error instanceof Unsupported) return [];
      throw error;
    }
  });
}

/** The same tree about another variable. */
export const withVariableRenamed = <Tree>(tree: Tree, from: string, to: string): Tree =>
  rewriteTree(tree, (node) => {
    if (node.kind === 'variable') return node.name === from ? { ...node, name: to } : undefined;
    return 'variable' in node && node.variable === from ? { ...node, variable: to } : undefined;
  });

export const variableNameOf = (expression: Expression): string | undefined =>
  expression.kind === 'variable' ? expression.name : undefined;
