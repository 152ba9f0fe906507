// Walks a syntax tree, and answers the questions about one that need no scope.
import { byObject } from '../../base/remembering';
import type { Value } from '../values/value';
import type {
  Batching,
  Call,
  Clause,
  ClauseOf,
  Expression,
  LabelExpression,
  NodePattern,
  PathPattern,
  Projection,
  Query,
  RelationshipPattern,
  SetItem,
  Subquery,
} from './ast';
import { FUNCTIONS_WITH_EFFECTS, isAggregatingFunction, READ_ONLY_PROCEDURES } from './built-ins';
import { CLAUSE_FACTS } from './clause-kinds';

export type SyntaxNode =
  Query | Clause | Expression | LabelExpression | PathPattern | NodePattern | RelationshipPattern | SetItem;

/** Every node at or below `tree`, parents first. `enter` can keep the walk out of a node's children. */
export function descendants<Node extends { kind: string } = SyntaxNode>(
  tree: unknown,
  enter: (node: Node) => boolean = () => true,
): Node[] {
  const found: Node[] = [];
  const pending = [tree];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== 'object' || next === null) continue;
    if ('kind' in next) {
      found.push(next as Node);
      if (next.kind === 'literal' || !enter(next as Node)) continue;
    }
    const children: unknown[] = Array.isArray(next) ? next : Object.values(next);
    for (let index = children.length - 1; index >= 0; index--) {
      if (typeof children[index] === 'object') pending.push(children[index]);
    }
  }
  return found;
}

/** The levels of objects and lists in a tree, counted without recursion. */
export function depthOf(tree: object): number {
  let depth = 0;
  // A set, since a chain of comparisons uses each operand twice.
  let level = new Set([tree]);
  while (level.size > 0) {
    depth++;
    const children = [...level].flatMap((node): unknown[] => Object.values(node));
    level = new Set(children.filter((child) => typeof child === 'object' && child !== null));
  }
  return depth;
}

/** Each pass asks many questions about the same statements and clauses. */
const walked = byObject((tree: object): SyntaxNode[] => descendants(tree));

/** `descendants`, remembered for a query or a clause, neither of which changes once it is built. */
function allIn(tree: unknown): SyntaxNode[] {
  const isWorthKeeping = typeof tree === 'object' && tree !== null && ('branches' in tree || 'end' in tree);
  return isWorthKeeping ? walked(tree) : descendants(tree);
}

type NodeOf<Kind extends SyntaxNode['kind']> = SyntaxNode & { kind: Kind };

/** The nodes of one kind in a tree, or in a list of trees. */
export function findAll<Kind extends SyntaxNode['kind']>(tree: unknown, kind: Kind): NodeOf<Kind>[] {
  const parts: unknown[] = Array.isArray(tree) ? tree : [tree];
  const found: NodeOf<Kind>[] = [];
  for (const part of parts) {
    for (const node of allIn(part)) {
      if (node.kind === kind) found.push(node as NodeOf<Kind>);
    }
  }
  return found;
}

/** A copy of the tree, with each node replaced by what `change` makes of it, if anything. Children are changed first. */
export function rewriteTree<Tree>(tree: Tree, change: (node: SyntaxNode) => object | undefined): Tree {
  if (Array.isArray(tree)) return tree.map((each: unknown) => rewriteTree(each, change)) as Tree;
  if (typeof tree !== 'object' || tree === null) return tree;
  const isLiteral = 'kind' in tree && tree.kind === 'literal';
  const copy = isLiteral
    ? tree
    : Object.fromEntries(Object.entries(tree).map(([key, part]) => [key, rewriteTree(part, change)]));
  const changed = 'kind' in copy ? change(copy as SyntaxNode) : undefined;
  return (changed ?? copy) as Tree;
}

/** Equal for trees that differ only in where they were written. */
export function shapeOf(tree: unknown): string {
  return JSON.stringify(tree, (key, value: unknown) => {
    if (key === 'at' || key === 'end') return undefined;
    return typeof value === 'bigint' ? `${value}n` : value;
  });
}

/** The type of Clause gives every kind an `end`, and no other node has one. */
export const isClause = (node: SyntaxNode): node is Clause => 'end' in node;

/** The value of a literal, or of a list or map of them. */
export function constantOf(expression: Expression | undefined): Value | undefined {
  if (expression?.kind === 'literal') return expression.value;
  if (expression?.kind === 'list') return constantsOf(expression.items);
  if (expression?.kind !== 'map') return undefined;
  const values = constantsOf(expression.entries.map(({ value }) => value));
  return values && new Map(expression.entries.map(({ key }, index) => [key, values[index]]));
}

function constantsOf(expressions: Expression[]): Value[] | undefined {
  const values = expressions.map(constantOf);
  return values.every((value) => value !== undefined) ? values : undefined;
}

// Aggregation

export const isAggregate = (node: SyntaxNode): boolean => node.kind === 'call' && isAggregatingFunction(node.name);

/** The aggregating calls of an expression. Those in a subquery belong to the subquery. */
export function aggregatesIn(expression: unknown): Call[] {
  const own = descendants(expression, (node) => node.kind !== 'subquery' && !isAggregate(node));
  return own.filter((node): node is Call => isAggregate(node));
}

export const aggregates = ({ items }: Projection): boolean => aggregatesIn(items).length > 0;

/** Whether the projection treats each row by itself. */
export function isRowWise(projection: Projection): boolean {
  const { distinct, orderBy, skip, limit } = projection;
  return !distinct && orderBy.length === 0 && !skip && !limit && !aggregates(projection);
}

/** Whether the clause does the same however its rows are cut into batches. */
export function takesRowsOneByOne(clause: Clause): boolean {
  if (clause.kind === 'with' || clause.kind === 'return') return isRowWise(clause);
  return !CLAUSE_FACTS[clause.kind].mayCombineRows;
}

// Writes

export const isReadOnlyProcedure = (name: string): boolean => READ_ONLY_PROCEDURES.some((each) => each.test(name));

export function isWriteClause(node: SyntaxNode): boolean {
  if (node.kind === 'callProcedure') return !isReadOnlyProcedure(node.name);
  // A failure matters as much as a write.
  if (node.kind === 'callSubquery') return node.throws !== undefined;
  return isClause(node) && CLAUSE_FACTS[node.kind].mayWrite;
}

/** A call of a function that can write, or that fails on purpose. */
export const hasEffects = (node: SyntaxNode): boolean => node.kind === 'call' && FUNCTIONS_WITH_EFFECTS.test(node.name);

export const writesData = (tree: unknown): boolean =>
  allIn(tree).some((node) => isWriteClause(node) || hasEffects(node));

export const writesBeyondChecks = (tree: unknown): boolean =>
  allIn(tree).some((node) => (node.kind !== 'callSubquery' && isWriteClause(node)) || hasEffects(node));

export const batchingsIn = (tree: unknown): Batching[] =>
  findAll(tree, 'callSubquery').flatMap((call) => call.batching ?? []);

const setPropertiesOfOne = (a: SetItem, b: SetItem): boolean =>
  a.kind === 'setProperty' && b.kind === 'setProperty' && shapeOf(a.target) === shapeOf(b.target);

/**
 * Splits the items of one SET as Neo4j does. Adjacent `x.key = ...` items on one entity form a group, whose right
 * sides are all read before any is written. Each group sees the groups before it.
 */
export function fuseItems(items: SetItem[]): SetItem[][] {
  const groups: SetItem[][] = [];
  for (const item of items) {
    const group = groups.at(-1);
    if (group && setPropertiesOfOne(group[0], item)) group.push(item);
    else groups.push([item]);
  }
  return groups;
}

export const writeGroups = (clause: ClauseOf<'set' | 'remove'>): SetItem[][] =>
  clause.kind === 'set' ? fuseItems(clause.items) : clause.items.map((item) => [item]);

// Patterns

/** The labels that a node must have to satisfy the expression. */
export function requiredLabels(labels: LabelExpression | undefined): string[] {
  if (labels?.kind === 'label') return [labels.name];
  return labels?.kind === 'allLabels' ? labels.operands.flatMap(requiredLabels) : [];
}

/** The labels of `:A:B`; undefined for any other form. */
export function plainLabels(labels: LabelExpression | undefined): string[] | undefined {
  const isPlain = descendants(labels).every(({ kind }) => kind === 'label' || kind === 'allLabels');
  return isPlain ? requiredLabels(labels) : undefined;
}

/** The types that a relationship can have if it satisfies the expression; undefined for any. */
export function possibleTypes(labels: LabelExpression | undefined): string[] | undefined {
  if (labels?.kind === 'label') return [labels.name];
  if (labels?.kind !== 'someLabel') return undefined;
  const options = labels.operands.map(possibleTypes);
  return options.every((types) => types !== undefined) ? options.flat() : undefined;
}

/** A path's nodes and relationships in the order written. */
export function elementsOf({ nodes, relationships, exotic }: PathPattern): (NodePattern | RelationshipPattern)[] {
  if (exotic) return [...nodes, ...relationships];
  const elements: (NodePattern | RelationshipPattern)[] = nodes.slice(0, 1);
  for (let index = 1; index < nodes.length; index++) {
    elements.push(relationships[index - 1], nodes[index]);
  }
  return elements;
}

/** The subqueries that Neo4j answers from a node's count of relationships. */
export function degreeReads(tree: unknown): Subquery[] {
  const isBare = ({ labels, properties, where }: NodePattern): boolean => !labels && !properties && !where;
  return findAll(tree, 'subquery').filter((subquery) => {
    const paths = findAll(subquery, 'path');
    return paths.length === 1 && paths[0].relationships.length === 1 && paths[0].nodes.some(isBare);
  });
}

/** Whether a subquery without a list of imports starts with a WITH that imports variables. */
export function importsByWith([first]: Clause[]): boolean {
  return first.kind === 'with' && (first.star || first.items.some((item) => item.expression.kind === 'variable'));
}
