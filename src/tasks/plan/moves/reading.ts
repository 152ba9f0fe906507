// The constructs by which an action or a rule sees more of a graph than its labels, types and keys.
import type { Call } from '../../../language/cypher/ast';
import {
  constantOf,
  descendants,
  findAll,
  isAggregate,
  possibleTypes,
  requiredLabels,
  type SyntaxNode,
} from '../../../language/cypher/walk';
import type { DlNode } from '../../../language/dl/ast';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../../../language/values/functions';

/** A node of a syntax tree, of Cypher or of description logic. */
export type Construct = SyntaxNode | DlNode | { kind: 'readOnly' | 'unmodelled' };

const TRANSPARENT_FUNCTIONS = new Set(['coalesce', 'nullif', 'startnode', 'endnode', 'length']);

const OPAQUE_KINDS = new Set<Construct['kind']>([
  'mapProjection',
  'setDynamic',
  'dynamicLabel',
  'anyLabel',
  'callProcedure',
  'loadCsv',
  'unmodelled',
]);

/** Each of these holds one node or relationship while the rest is read. */
const HOLDING_KINDS = new Set<Construct['kind']>([
  'node',
  'relationship',
  'exists',
  'forall',
  'atLeast',
  'atMost',
  'sequence',
]);

const readsClock = ({ name, args }: Call): boolean => clockType(name, args.length) !== undefined;

const isKnownCall = (call: Call): boolean =>
  pureFunction(call.name) !== undefined ||
  isAggregate(call) ||
  UUID_FUNCTIONS.has(call.name) ||
  readsClock(call) ||
  TRANSPARENT_FUNCTIONS.has(call.name);

/** These read what no syntax tree names. */
export function isOpaque(node: Construct): boolean {
  if (node.kind === 'call') return !isKnownCall(node);
  if (node.kind === 'setAll') return node.replace || node.value.kind !== 'map';
  if (node.kind === 'index') return typeof constantOf(node.index) !== 'bigint';
  if (node.kind === 'node' || node.kind === 'relationship') return (node.properties?.kind ?? 'map') !== 'map';
  return OPAQUE_KINDS.has(node.kind);
}

/** These can tell how many copies of something there are. */
export function countsFreely(node: Construct): boolean {
  if (node.kind === 'with' || node.kind === 'return') return node.skip !== undefined || node.limit !== undefined;
  if (node.kind === 'relationship') {
    return node.length !== undefined && (node.length.min > 1 || node.length.max < Infinity);
  }
  if (node.kind === 'subquery') return node.mode === 'collect';
  return node.kind === 'call' && (isAggregate(node) || node.name === 'length');
}

/** A write that computes with what an earlier row wrote can count the rows. One pattern gives each node one row. */
export function addsUpRows(tree: object, isWritten: (key: string) => boolean): boolean {
  const values = [...findAll(tree, 'setProperty'), ...findAll(tree, 'setAll')].map(({ value }) => value);
  const computed = values.filter(({ kind }) => kind !== 'property');
  return findAll(tree, 'node').length > 1 && findAll(computed, 'property').some(({ key }) => isWritten(key));
}

export const isUnrepeatable = (node: Construct): boolean =>
  node.kind === 'call' && (node.name === 'rand' || readsClock(node));

export const thingsHeldBy = (tree: object): number =>
  descendants<Construct>(tree).filter(({ kind }) => HOLDING_KINDS.has(kind)).length;

const aliasesIn = (trees: object[]): string[] =>
  findAll(trees, 'with')
    .flatMap(({ items }) => items)
    .filter(({ aliased }) => aliased)
    .map(({ name }) => name);

/** The variables that only patterns bind. Any other may hold a map or a date, whose fields are no keys. */
export function entityVariables(trees: object[]): Set<string> {
  const names = new Set<string>();
  const others = aliasesIn(trees);
  for (const node of descendants<Construct>(trees)) {
    if (!('variable' in node) || typeof node.variable !== 'string') continue;
    if (node.kind === 'node' || node.kind === 'relationship') names.add(node.variable);
    else others.push(node.variable);
  }
  for (const name of others) names.delete(name);
  return names;
}

/** A pattern may leave the type open. And a node with a relationship of any type stops a DELETE without DETACH. */
export function seesEveryType(trees: object[]): boolean {
  const relationships = findAll(trees, 'relationship');
  if (relationships.some(({ labels }) => !possibleTypes(labels))) return true;
  const onlyRelationships = new Set(relationships.map(({ variable }) => variable));
  for (const { variable } of findAll(trees, 'node')) onlyRelationships.delete(variable);
  for (const alias of aliasesIn(trees)) onlyRelationships.delete(alias);
  return findAll(trees, 'delete')
    .flatMap(({ detach, targets }) => (detach ? [] : targets))
    .some((target) => target.kind !== 'variable' || !onlyRelationships.has(target.name));
}

/** Whether a node can matter that has none of the labels and types which the trees name. */
export function seesBareNodes(trees: object[]): boolean {
  const hasDl = (trees as Construct[]).some(({ kind }) => kind !== 'query' && kind !== 'match' && kind !== 'readOnly');
  const mayStandStill = findAll(trees, 'relationship').some(({ length }) => length?.min === 0);
  const hasLoneNode = findAll(trees, 'path').some(
    ({ nodes }) => nodes.length === 1 && requiredLabels(nodes[0].labels).length === 0,
  );
  return hasDl || mayStandStill || hasLoneNode;
}
