// APOC's functions that read the graph around a node, as the plain Cypher that they amount to. This serves rules only:
// in a statement, Neo4j does not keep what a function reads apart from the writes, so its result may be any.
import type { Call, Expression, NodePattern, RelationshipPattern } from '../cypher/ast';
import { single } from '../cypher/query-forms';
import { constantOf, rewriteTree } from '../cypher/walk';

type Hop = Pick<RelationshipPattern, 'direction' | 'labels'>;

const hopOf = (type: string, direction: Hop['direction']): Hop => ({
  direction,
  labels: type === '' ? undefined : { kind: 'label', name: type },
});

/** `<A|B>|C` lists types, each with its direction. Undefined for APOC's looser spellings. */
function hopsIn(text: string): Hop[] | undefined {
  if (!/^(<?\w*|\w*>)$|^(<?\w+|\w+>)(\|(<?\w+|\w+>))+$/.test(text)) return undefined;
  return text.split('|').map((part) => {
    if (part.startsWith('<')) return hopOf(part.slice(1), 'left');
    return part.endsWith('>') ? hopOf(part.slice(0, -1), 'right') : hopOf(part, 'either');
  });
}

function around(variable: string, hop: Hop, mode: 'count' | 'exists', { at }: Call): Expression {
  const nodes: NodePattern[] = [
    { kind: 'node', variable, at },
    { kind: 'node', at },
  ];
  const path = { kind: 'path' as const, nodes, relationships: [{ kind: 'relationship' as const, ...hop, at }] };
  return { kind: 'subquery', mode, query: single([{ kind: 'match', optional: false, patterns: [path], at, end: at }]) };
}

function plainForm(call: Call): Expression | undefined {
  const [node, argument] = call.args;
  const text = argument ? constantOf(argument) : '';
  if (node?.kind !== 'variable' || typeof text !== 'string') return undefined;
  switch (call.name) {
    case 'apoc.node.degree':
      return hopsIn(text)
        ?.map((hop) => around(node.name, hop, 'count', call))
        .reduce((left, right) => ({ kind: 'operator', operator: '+', left, right }));
    case 'apoc.node.degree.in':
      return around(node.name, hopOf(text, 'left'), 'count', call);
    case 'apoc.node.degree.out':
      return around(node.name, hopOf(text, 'right'), 'count', call);
    case 'apoc.node.relationship.exists':
      return hopsIn(text)
        ?.map((hop) => around(node.name, hop, 'exists', call))
        .reduce((left, right) => ({ kind: 'connective', operator: 'OR', left, right }));
    case 'apoc.label.exists':
      return text === '' ? undefined : { kind: 'hasLabels', subject: node, labels: { kind: 'label', name: text } };
    default:
      return undefined;
  }
}

export const withPlainReads = <Tree>(tree: Tree): Tree =>
  rewriteTree(tree, (node) => (node.kind === 'call' ? plainForm(node) : undefined));
