// The names and values that some syntax trees mention.
import { byObject } from '../../base/remembering';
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

function joinVocabularies(parts: Partial<Vocabulary>[]): Vocabulary {
  const all = {
    labels: new Set<string>(),
    types: new Set<string>(),
    keys: new Set<string>(),
    literals: new Set<Value>(),
  };
  for (const { labels, types, keys, literals } of parts) {
    labels?.forEach((each) => all.labels.add(each));
    types?.forEach((each) => all.types.add(each));
    keys?.forEach((each) => all.keys.add(each));
    literals?.forEach((each) => all.literals.add(each));
  }
  return { labels: [...all.labels], types: [...all.types], keys: [...all.keys], literals: [...all.literals] };
}

const vocabularyOfTree = byObject((tree: object) =>
  joinVocabularies(descendants<SyntaxNode | DlNode>(tree).map(mentions)),
);

/** A tree must not change after it has been asked about. */
export function vocabularyIn(trees: object | undefined = []): Vocabulary {
  return Array.isArray(trees)
    ? joinVocabularies(trees.map((tree: object) => vocabularyIn(tree)))
    : vocabularyOfTree(trees);
}
