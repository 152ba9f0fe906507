// The constructs by which an action or a rule sees more of a graph than its labels, types and keys.
import { constantOf, descendants, findAll, isAggregate, type SyntaxNode } from '../../../language/cypher/walk';
import type { DlNode } from '../../../language/dl/ast';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../../../language/values/functions';

export type Node = SyntaxNode | DlNode;

/** These read what no syntax tree names. */
export function isOpaque(node: Node): boolean {
  if (node.kind === 'call') {
    const isKnown = pureFunction(node.name) || isAggregate(node) || UUID_FUNCTIONS.has(node.name);
    return (
      !isKnown &&
      !clockType(node.name, node.args.length) &&
      !/^(coalesce|nullif|startnode|endnode|length)$/.test(node.name)
    );
  }
  if (node.kind === 'setAll') return node.replace || node.value.kind !== 'map';
  if (node.kind === 'index') return typeof constantOf(node.index) !== 'bigint';
  if (node.kind === 'node' || node.kind === 'relationship') return (node.properties?.kind ?? 'map') !== 'map';
  return /^(mapProjection|setDynamic|dynamicLabel|anyLabel|callProcedure|loadCsv|unmodelled)$/.test(node.kind);
}

/** These can tell how many copies of something there are. */
export function countsFreely(node: Node): boolean {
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

export const isUnrepeatable = (node: Node): boolean =>
  node.kind === 'call' && (node.name === 'rand' || clockType(node.name, node.args.length) !== undefined);

/** The variables that only patterns bind. Any other may hold a map or a date, whose fields are no keys. */
export function entityVariables(trees: object[]): Set<string> {
  const names = new Set<string>();
  const others = findAll(trees, 'with').flatMap(({ items }) =>
    items.flatMap(({ aliased, name }) => (aliased ? name : [])),
  );
  for (const node of descendants<Node>(trees)) {
    if (!('variable' in node) || typeof node.variable !== 'string') continue;
    if (node.kind === 'node' || node.kind === 'relationship') names.add(node.variable);
    else if (!/^(set|remove)/.test(node.kind)) others.push(node.variable);
  }
  for (const name of others) names.delete(name);
  return names;
}
