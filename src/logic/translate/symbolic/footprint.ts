// What a piece of Cypher may read, as symbols of the logic, judged from its syntax alone. It errs towards more.
import type { Call, Expression, NodePattern, PathPattern, RelationshipPattern } from '../../../language/cypher/ast';
import {
  descendants,
  findAll,
  possibleTypes,
  requiredLabels,
  rewriteTree,
  type SyntaxNode,
} from '../../../language/cypher/walk';
import { clockType, ENTITY_READERS, pureFunction, UUID_FUNCTIONS } from '../../../language/values/functions';
import { ALL_SYMBOLS } from '../../terms/action';

/** In a symbol, stands for every key or type. */
const ANY = '';

const keySymbols = (key: string): string[] => [`node:${key}`, `relationship:${key}`];

export const isEdgeSymbol = (symbol: string): boolean => symbol.startsWith('edge:');

/** Whether a symbol is about which nodes, labels and relationships there are, and not about a property. */
export const isStructural = (symbol: string): boolean =>
  !symbol.startsWith('node:') && !symbol.startsWith('relationship:');

/** Functions of nodes, relationships and paths whose result no write can change. */
const STABLE_FUNCTIONS =
  /^(coalesce|nullif|rand|id|elementid|type|startnode|endnode|nodes|relationships|length|count|collect|sum|min|max|avg|graphmig\.\w+)$/;

function findsUnlabelledNodes({ nodes, relationships, exotic }: PathPattern): boolean {
  if (exotic || relationships.some(({ length }) => length?.min === 0)) return true;
  return relationships.length === 0 && requiredLabels(nodes[0].labels).length === 0;
}

function propertiesSought({ kind, properties }: NodePattern | RelationshipPattern): string[] {
  if (!properties) return [];
  const keys = properties.kind === 'map' ? properties.entries.map(({ key }) => key) : [ANY];
  return keys.map((key) => `${kind}:${key}`);
}

const typesSought = ({ labels }: RelationshipPattern): string[] =>
  (possibleTypes(labels) ?? [ANY]).map((type) => `edge:${type}`);

function readByIndex(index: Expression): string[] {
  if (index.kind !== 'literal') return keySymbols(ANY);
  return typeof index.value === 'string' ? keySymbols(index.value) : [];
}

/** A property is never a node or relationship. */
const mayHoldEntity = (args: Expression[]): boolean =>
  descendants(args, ({ kind }) => kind !== 'property').some(({ kind }) => kind === 'variable' || kind === 'parameter');

function readByCall({ name, args }: Call): string[] {
  if (name === 'labels') return ['label:'];
  if (name === 'properties' || name === 'keys') return keySymbols(ANY);
  if (pureFunction(name) && ENTITY_READERS.test(name) && mayHoldEntity(args)) return ['label:', ...keySymbols(ANY)];
  const isKnown =
    pureFunction(name) || STABLE_FUNCTIONS.test(name) || UUID_FUNCTIONS.has(name) || clockType(name, args.length);
  return isKnown ? [] : ALL_SYMBOLS;
}

/** The maps in the patterns of CREATE or MERGE. */
function propertyMapsIn(paths: PathPattern[]): (Expression | undefined)[] {
  const elements = paths.flatMap(({ nodes, relationships }) => [...nodes, ...relationships]);
  return elements.map(({ properties }) => properties);
}

/** The patterns and labels in these are written and not read, so `ownReads` picks the parts to look into. */
const namesWhatItWrites = ({ kind }: SyntaxNode): boolean =>
  kind === 'create' || kind === 'merge' || kind === 'setLabels';

/** What a node reads beyond what its children do. */
function ownReads(node: SyntaxNode): string[] {
  switch (node.kind) {
    case 'create':
      return [...symbolsRead(propertyMapsIn(node.patterns))];
    case 'merge':
      return [...symbolsRead([propertyMapsIn([node.pattern]), node.onCreate, node.onMatch])];
    case 'setLabels':
      return [...symbolsRead(findAll(node.labels, 'dynamicLabel').map(({ expression }) => expression))];
    case 'callProcedure':
      return ALL_SYMBOLS;
    case 'path':
      return findsUnlabelledNodes(node) ? ['alive'] : [];
    case 'node':
      return propertiesSought(node);
    case 'relationship':
      return [...propertiesSought(node), ...typesSought(node)];
    case 'label':
      return [`label:${node.name}`];
    case 'anyLabel':
    case 'dynamicLabel':
      return ['label:'];
    case 'property':
      return keySymbols(node.key);
    case 'index':
      return readByIndex(node.index);
    case 'mapProjection':
      return node.all ? keySymbols(ANY) : [];
    case 'call':
      return readByCall(node);
    // There is no default, since a new kind that reads the graph would then go unnoticed.
    case 'query':
    case 'match':
    case 'unwind':
    case 'with':
    case 'return':
    case 'set':
    case 'remove':
    case 'delete':
    case 'foreach':
    case 'callSubquery':
    case 'loadCsv':
    case 'use':
    case 'finish':
    case 'setProperty':
    case 'setDynamic':
    case 'setAll':
    case 'notLabel':
    case 'allLabels':
    case 'someLabel':
    case 'literal':
    case 'parameter':
    case 'variable':
    case 'slice':
    case 'list':
    case 'map':
    case 'not':
    case 'connective':
    case 'comparison':
    case 'operator':
    case 'isNull':
    case 'isType':
    case 'hasLabels':
    case 'case':
    case 'caseSubject':
    case 'iteration':
    case 'reduce':
    case 'subquery':
      return [];
  }
}

/** Leaves out the patterns and labels that write clauses name, but not the expressions inside them. */
export function symbolsRead(tree: unknown): Set<string> {
  return new Set(descendants(tree, (node) => !namesWhatItWrites(node)).flatMap(ownReads));
}

/**
 * A read of labels or relationships. With an `anchor`, it looks only at that variable's labels, or at one side of it.
 */
export interface StructuralRead {
  symbol: string;
  anchor?: string;
  side?: 'labels' | 'out' | 'in';
}

function isOneDirectedHop({ exotic, relationships }: PathPattern): boolean {
  if (exotic || relationships.length !== 1) return false;
  const [hop] = relationships;
  return !hop.length && hop.direction !== 'either';
}

export function structuralReads(tree: unknown): StructuralRead[] {
  const reads: StructuralRead[] = [];
  // Each anchored read is noted and cut out of the tree. What is left may look anywhere.
  const cutHop = (path: PathPattern): unknown => {
    if (!isOneDirectedHop(path)) return path;
    const [hop] = path.relationships;
    const side = hop.direction === 'right' ? 'out' : 'in';
    for (const symbol of typesSought(hop)) reads.push({ symbol, anchor: path.nodes[0].variable, side });
    return [...path.nodes, hop.properties, hop.where];
  };
  const rest = rewriteTree(tree, (node) => {
    if (node.kind === 'match') return { ...node, patterns: node.patterns.map(cutHop) };
    if (node.kind !== 'hasLabels' || node.subject.kind !== 'variable') return undefined;
    for (const symbol of symbolsRead(node.labels)) reads.push({ symbol, anchor: node.subject.name, side: 'labels' });
    return node.subject;
  });
  for (const symbol of symbolsRead(rest)) reads.push({ symbol });
  return reads.filter(({ symbol }) => isStructural(symbol));
}
