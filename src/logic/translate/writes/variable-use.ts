// How a piece of Cypher uses its variables, judged from its syntax alone.
import type { Clause, Expression, Projection } from '../../../language/cypher/ast';
import { descendants, findAll, type SyntaxNode } from '../../../language/cypher/walk';

/** The names that it binds or refers to. */
export function variablesNamed(tree: unknown): string[] {
  return descendants(tree).flatMap((node) => {
    if (node.kind === 'variable') return [node.name];
    return 'variable' in node && node.variable !== undefined ? [node.variable] : [];
  });
}

/** They work on deleted things too. */
const HARMLESS_FUNCTIONS = new Set(['count', 'id', 'elementid', 'type', 'size', 'collect']);
const PARTS_OF_LIST = new Set(['head', 'tail', 'last']);

/** The places in a node where a bare variable is only passed on or compared, which works on deleted things too. */
function harmlessParts(node: SyntaxNode): Expression[] {
  switch (node.kind) {
    case 'delete':
      return node.targets;
    case 'with':
    case 'return':
    case 'unwind':
    case 'foreach':
      return aliasesIn(node).map(({ expression }) => expression);
    case 'setProperty':
    case 'setAll':
      return [node.target];
    case 'comparison':
      return [node.left, node.right];
    case 'isNull':
      return [node.operand];
    case 'call':
      return HARMLESS_FUNCTIONS.has(node.name) ? node.args : [];
    case 'match':
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'callSubquery':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return [];
    default:
      // Each clause must be listed. For anything else, it is safe to take every variable as read.
      node satisfies Exclude<SyntaxNode, Clause>;
      return [];
  }
}

/** The new names under which a clause passes values on. */
function aliasesIn(node: SyntaxNode): { name: string; expression: Expression }[] {
  if (node.kind === 'with' || node.kind === 'return') return node.items;
  if (node.kind === 'unwind' || node.kind === 'foreach') return [{ name: node.variable, expression: node.list }];
  return [];
}

const isIntegerLiteral = (expression: Expression): boolean =>
  expression.kind === 'literal' && typeof expression.value === 'bigint';

/** The list that an expression only takes a part of, or else the expression. */
function wholeOf(expression: Expression): Expression {
  if (expression.kind === 'slice') return wholeOf(expression.subject);
  if (expression.kind === 'index' && isIntegerLiteral(expression.index)) return wholeOf(expression.subject);
  if (expression.kind === 'call' && PARTS_OF_LIST.has(expression.name) && expression.args.length === 1) {
    return wholeOf(expression.args[0]);
  }
  return expression;
}

/** The variables whose properties, labels or relationships `tree` may look at, under their own name or a new one. */
export function variablesRead(tree: unknown): Set<string> {
  const nodes = descendants(tree);
  const harmless = new Set(nodes.flatMap(harmlessParts).map(wholeOf));
  const read = new Set<string>();
  for (const node of nodes) {
    if (node.kind === 'variable' && !harmless.has(node)) read.add(node.name);
    if ((node.kind === 'node' || node.kind === 'relationship') && node.variable) read.add(node.variable);
  }
  for (const { name, expression } of nodes.flatMap(aliasesIn).toReversed()) {
    if (!read.has(name)) continue;
    for (const source of findAll(expression, 'variable')) read.add(source.name);
  }
  return read;
}

function passesOn({ star, items }: Projection, name: string): boolean {
  const columns = items.filter((item) => item.name === name);
  if (columns.length === 0) return star;
  return columns.every(({ expression }) => expression.kind === 'variable' && expression.name === name);
}

/** Whether the node gives the name to something else, or drops it so that a pattern can bind it anew. */
function mayRebind(node: SyntaxNode, name: string): boolean {
  switch (node.kind) {
    case 'with':
      return !passesOn(node, name);
    case 'unwind':
    case 'foreach':
    case 'iteration':
    case 'reduce':
      return node.variable === name;
    case 'callSubquery':
      return true;
    // There is no default, since a new kind that binds a name would then go unnoticed.
    case 'query':
    case 'match':
    case 'return':
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'delete':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
    case 'path':
    case 'node':
    case 'relationship':
    case 'setProperty':
    case 'setDynamic':
    case 'setAll':
    case 'setLabels':
    case 'label':
    case 'anyLabel':
    case 'dynamicLabel':
    case 'notLabel':
    case 'allLabels':
    case 'someLabel':
    case 'literal':
    case 'parameter':
    case 'variable':
    case 'property':
    case 'index':
    case 'slice':
    case 'list':
    case 'map':
    case 'mapProjection':
    case 'not':
    case 'connective':
    case 'comparison':
    case 'operator':
    case 'isNull':
    case 'isType':
    case 'hasLabels':
    case 'case':
    case 'caseSubject':
    case 'call':
    case 'subquery':
      return false;
  }
}

/** Whether the name means the same throughout. */
export const keepsMeaning = (name: string, tree: unknown): boolean =>
  !descendants(tree).some((node) => mayRebind(node, name));
