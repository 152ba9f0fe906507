// Whether a precondition's query is sure to give one row with true or false. Some runners stop at any other answer.
import type { Clause, Expression, Projection, Statement } from '../../language/cypher/ast';
import { aggregatesIn } from '../../language/cypher/walk';

/** What is known of a value that cannot be null. */
type Known = 'boolean' | 'other' | undefined;
type Variables = ReadonlyMap<string, Known>;

const NEVER_NULL = ['count', 'collect', 'sum'];

function knownOf(expression: Expression, variables: Variables): Known {
  const areKnown = (...parts: Expression[]): boolean => parts.every((each) => knownOf(each, variables));
  switch (expression.kind) {
    case 'literal':
      if (expression.value === null) return undefined;
      return typeof expression.value === 'boolean' ? 'boolean' : 'other';
    case 'variable':
      return variables.get(expression.name);
    case 'isNull':
    case 'isType':
      return 'boolean';
    case 'subquery':
      return expression.mode === 'exists' ? 'boolean' : 'other';
    case 'not':
      return areKnown(expression.operand) ? 'boolean' : undefined;
    case 'connective':
    case 'comparison':
      return areKnown(expression.left, expression.right) ? 'boolean' : undefined;
    case 'call':
      if (NEVER_NULL.includes(expression.name)) return 'other';
      if (!areKnown(...expression.args)) return undefined;
      if (expression.name === 'size') return 'other';
      return ['isempty', 'exists'].includes(expression.name) ? 'boolean' : undefined;
    default:
      return undefined;
  }
}

function leavesOneRow({ items, where, skip, limit }: Projection, hadOneRow: boolean): boolean {
  if (where || skip || limit) return false;
  return hadOneRow || items.every(({ expression }) => aggregatesIn(expression).length > 0);
}

function answersOnce(clauses: Clause[]): boolean {
  let hasOneRow = true;
  let variables: Variables = new Map();
  for (const clause of clauses) {
    if (clause.kind !== 'with' && clause.kind !== 'return') {
      hasOneRow = false;
      continue;
    }
    const before = variables;
    hasOneRow = leavesOneRow(clause, hasOneRow && !clause.star) && !clause.star;
    variables = new Map(clause.items.map(({ name, expression }) => [name, knownOf(expression, before)]));
  }
  return hasOneRow && [...variables.values()][0] === 'boolean';
}

/** A SHOW command has no tree, so its text must end in a test of a count. */
export function givesOneBoolean(statement: Statement, text: string): boolean {
  if (statement.kind !== 'query') return /\bRETURN\s+count\s*\([^()]*\)\s*[<=>]+\s*\d+(\s+AS\s+\w+)?$/i.test(text);
  return statement.branches.length === 1 && answersOnce(statement.branches[0]);
}
