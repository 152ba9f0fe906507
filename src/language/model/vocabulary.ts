// The names and values that some syntax trees mention.
import { byObject } from '../../base/remembering';
import type { Clause, LabelExpression } from '../cypher/ast';
import { descendants, findAll, type SyntaxNode } from '../cypher/walk';
import type { DlNode } from '../dl/ast';
import type { Value } from '../values/value';

export interface Vocabulary {
  labels: string[];
  types: string[];
  keys: string[];
  literals: Value[];
}

const namesIn = (labels: LabelExpression | undefined): string[] => findAll(labels, 'label').map(({ name }) => name);

/** A clause that held a label, type or key as a plain string would have to give it here. */
function mentionedByClause(clause: Clause): Partial<Vocabulary> {
  switch (clause.kind) {
    case 'match':
    case 'unwind':
    case 'loadCsv':
    case 'with':
    case 'return':
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'delete':
    case 'callProcedure':
    case 'callSubquery':
    case 'foreach':
    case 'use':
    case 'finish':
      return {};
  }
}

/** What the node itself mentions, without the nodes below it. */
function mentionedBy(node: SyntaxNode | DlNode): Partial<Vocabulary> {
  if ('end' in node) return mentionedByClause(node);
  switch (node.kind) {
    case 'node':
    case 'setLabels':
    case 'hasLabels':
      return { labels: namesIn(node.labels) };
    case 'relationship':
      return { types: namesIn(node.labels) };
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
    case 'literal':
      return { literals: [node.value] };
    default:
      return {};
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
  joinVocabularies(descendants<SyntaxNode | DlNode>(tree).map(mentionedBy)),
);

/** A tree must not change after it has been asked about. */
export function vocabularyIn(trees: object | undefined = []): Vocabulary {
  return Array.isArray(trees)
    ? joinVocabularies(trees.map((tree: object) => vocabularyIn(tree)))
    : vocabularyOfTree(trees);
}
