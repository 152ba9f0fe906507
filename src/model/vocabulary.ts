// The names and values that some syntax trees mention.
import { descendants, findAll, type SyntaxNode } from '../cypher/walk';
import type { DlNode } from '../dl/ast';
import type { Value } from '../values/value';

export interface Vocabulary {
  labels: string[];
  types: string[];
  keys: string[];
  literals: Value[];
}

function mentions(node: SyntaxNode | DlNode): Partial<Vocabulary> {
  const named = 'labels' in node ? findAll(node.labels, 'label').map(({ name }) => name) : [];
  switch (node.kind) {
    case 'node':
    case 'setLabels':
    case 'hasLabels':
      return { labels: named };
    case 'relationship':
      return { types: named };
    case 'named':
      return { labels: [node.name] };
    case 'type':
      return { types: [node.name] };
    case 'updateLabel':
      return { labels: [node.label] };
    case 'updateType':
      return { types: [node.type] };
    case 'property':
    case 'setProperty':
      return { keys: [node.key] };
    case 'map':
      return { keys: node.entries.map(({ key }) => key) };
    default:
      return node.kind === 'literal' ? { literals: [node.value] } : {};
  }
}

export function vocabularyIn(trees: unknown): Vocabulary {
  const all = descendants<SyntaxNode | DlNode>(trees).map(mentions);
  const distinct = <Item>(pick: (each: Partial<Vocabulary>) => Item[] | undefined): Item[] => [
    ...new Set(all.flatMap((each) => pick(each) ?? [])),
  ];
  return {
    labels: distinct(({ labels }) => labels),
    types: distinct(({ types }) => types),
    keys: distinct(({ keys }) => keys),
    literals: distinct(({ literals }) => literals),
  };
}
