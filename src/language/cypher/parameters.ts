// Puts expressions in the place of parameters.
import type { Expression } from './ast';
import { foldLabel, setItemFor } from './syntax-actions';
import { rewriteTree } from './walk';

/** A key or label that turns out to be a literal takes its plain form. A parameter with no value stays. */
export function withParameters<Tree>(tree: Tree, valueOf: (name: string) => Expression | undefined): Tree {
  return rewriteTree(tree, (node) => {
    if (node.kind === 'parameter') return valueOf(node.name);
    if (node.kind === 'setDynamic') {
      return setItemFor({ kind: 'index', subject: node.target, index: node.key }, node.value);
    }
    return node.kind === 'dynamicLabel' ? foldLabel(node) : undefined;
  });
}
