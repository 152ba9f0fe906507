// What a piece of Cypher may read, as symbols of the logic, judged from its syntax alone.
import type { PathPattern } from '../../../language/cypher/ast';
import {
  descendants,
  possibleTypes,
  requiredLabels,
  rewriteTree,
  type SyntaxNode,
} from '../../../language/cypher/walk';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../../../language/values/functions';
import { ALL_SYMBOLS } from '../../terms/action';

const keySymbols = (key = ''): string[] => [`node:${key}`, `relationship:${key}`];

/** Functions of nodes, relationships and paths whose result no write can change. */
const STABLE =
  /^(coalesce|nullif|rand|id|elementid|type|startnode|endnode|nodes|relationships|length|count|collect|sum|min|max|avg|graphmig\.\w+)$/;

function findsUnlabelledNodes({ nodes, relationships, exotic }: PathPattern): boolean {
  if (exotic || relationships.some(({ length }) => length?.min === 0)) return true;
  return relationships.length === 0 && requiredLabels(nodes[0].labels).length === 0;
}

function ownReads(node: SyntaxNode): string[] {
  switch (node.kind) {
    case 'path':
      return findsUnlabelledNodes(node) ? ['alive'] : [];
    case 'node':
    case 'relationship': {
      const keys =
        node.properties?.kind === 'map' ? node.properties.entries.map(({ key }) => key) : node.properties ? [''] : [];
      const types = node.kind === 'node' ? [] : (possibleTypes(node.labels) ?? ['']);
      return [...keys.map((key) => `${node.kind}:${key}`), ...types.map((type) => `edge:${type}`)];
    }
    case 'label':
      return [`label:${node.name}`];
    case 'anyLabel':
    case 'dynamicLabel':
      return ['label:'];
    case 'property':
      return keySymbols(node.key);
    case 'index':
      if (node.index.kind !== 'literal') return keySymbols();
      return typeof node.index.value === 'string' ? keySymbols(node.index.value) : [];
    case 'mapProjection':
      return node.all ? keySymbols() : [];
    case 'call': {
      const { name, args } = node;
      if (name === 'labels') return ['label:'];
      if (name === 'properties' || name === 'keys') return keySymbols();
      const isKnown =
        pureFunction(name) || STABLE.test(name) || UUID_FUNCTIONS.has(name) || clockType(name, args.length);
      return isKnown ? [] : ALL_SYMBOLS;
    }
    case 'callProcedure':
      return ALL_SYMBOLS;
    default:
      return [];
  }
}

/** Leaves out the patterns and labels that write clauses name, but not the expressions inside them. */
export function symbolsRead(tree: unknown): Set<string> {
  const isWrite = ({ kind }: SyntaxNode): boolean => kind === 'create' || kind === 'merge' || kind === 'setLabels';
  const symbols = descendants(tree, (node) => !isWrite(node)).flatMap((node) => {
    if (node.kind === 'setLabels') {
      return [...symbolsRead(descendants(node.labels).filter(({ kind }) => kind === 'dynamicLabel'))];
    }
    if (node.kind !== 'create' && node.kind !== 'merge') return ownReads(node);
    const paths = node.kind === 'create' ? node.patterns : [node.pattern];
    const maps = paths.flatMap(({ nodes, relationships }) =>
      [...nodes, ...relationships].map(({ properties }) => properties),
    );
    return [...symbolsRead([maps, node.kind === 'merge' ? [node.onCreate, node.onMatch] : []])];
  });
  return new Set(symbols);
}

export const isStructural = (symbol: string): boolean => !/^(node|relationship):/.test(symbol);

/** A read of labels or relationships. With an `anchor`, it looks only at that variable's labels, or at one side of it. */
export interface StructuralRead {
  symbol: string;
  anchor?: string;
  side?: 'labels' | 'out' | 'in';
}

export function structuralReads(tree: unknown): StructuralRead[] {
  const anchored: StructuralRead[] = [];
  const rest = rewriteTree(tree, (node) => {
    if (node.kind === 'hasLabels' && node.subject.kind === 'variable') {
      const anchor = node.subject.name;
      anchored.push(...[...symbolsRead(node.labels)].map((symbol) => ({ symbol, anchor, side: 'labels' as const })));
      return node.subject;
    }
    if (node.kind !== 'match') return undefined;
    const patterns = node.patterns.map((path) => {
      const [hop] = path.relationships;
      if (path.exotic || path.relationships.length !== 1 || hop.length || hop.direction === 'either') return path;
      const side = hop.direction === 'right' ? 'out' : 'in';
      for (const type of possibleTypes(hop.labels) ?? ['']) {
        anchored.push({ symbol: `edge:${type}`, anchor: path.nodes[0].variable, side });
      }
      return [...path.nodes, hop.properties, hop.where];
    });
    return { ...node, patterns };
  });
  return [...anchored, ...[...symbolsRead(rest)].map((symbol) => ({ symbol }))].filter(({ symbol }) =>
    isStructural(symbol),
  );
}
