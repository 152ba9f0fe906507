// Checks WITH and RETURN: their columns, their grouping, and what follows them in the same clause.
import type { ClauseOf, Expression } from '../cypher/ast';
import {
  aggregates,
  aggregatesIn,
  constantOf,
  descendants,
  findAll,
  isAggregate,
  shapeOf,
  type SyntaxNode,
} from '../cypher/walk';
import type { ExpressionChecker } from './expressions';
import type { Faults, Scope } from './faults';
import { BOOLEAN, INTEGER } from './static-types';

type ProjectingClause = ClauseOf<'with' | 'return'>;

const isVariableOrItsProperty = (node: SyntaxNode): boolean =>
  node.kind === 'variable' || (node.kind === 'property' && node.subject.kind === 'variable');

/** The variables of `scope` that a tree uses, outside the parts that are `covered`. */
function uncoveredVariables(
  tree: unknown,
  scope: Scope,
  isCovered: (node: SyntaxNode) => boolean,
): (Expression & { kind: 'variable' })[] {
  const nodes = descendants(tree, (node) => !isCovered(node)).filter((node) => !isCovered(node));
  const shadowing = nodes.flatMap((node) => {
    if (node.kind === 'reduce') return [node.variable, node.accumulator];
    return node.kind === 'iteration' ? [node.variable] : [];
  });
  return nodes
    .filter((node) => node.kind === 'variable')
    .filter(({ name }) => scope.has(name) && !shadowing.includes(name));
}

export class ProjectionChecker {
  constructor(
    private readonly faults: Faults,
    private readonly expressions: ExpressionChecker,
  ) {}

  /** Returns the columns. `pinned` variables are the same for all rows. */
  check(clause: ProjectingClause, scope: Scope, pinned: Scope): Scope {
    const { orderBy, where, skip, limit } = clause;
    const columns = this.items(clause, scope);
    const visible = orderBy.length > 0 || where ? new Map([...scope, ...columns]) : scope;
    for (const { expression } of orderBy) this.expressions.expect(expression, visible);
    if (where) this.expressions.expect(where, visible, BOOLEAN, 'WHERE');
    this.checkLaterAggregates(clause);
    if (clause.distinct || aggregates(clause)) this.checkGrouping(clause, scope, new Map([...pinned, ...columns]));
    for (const amount of [skip, limit]) {
      if (amount) this.checkAmount(amount, new Map([...scope, ...columns]), 'SKIP or LIMIT', 0);
    }
    return columns;
  }

  private items({ kind, star, items }: ProjectingClause, scope: Scope): Scope {
    if (kind === 'return' && star && scope.size === 0) this.faults.reject('RETURN * has no variable to return');
    const columns = new Map(star ? scope : []);
    const named = new Set<string>();
    for (const { name, expression, aliased, at } of items) {
      columns.set(name, this.expressions.expect(expression, scope));
      if (!aliased && kind === 'with') this.faults.fail('an expression in WITH needs a name: add AS', at);
      if (named.has(name)) this.faults.fail(`two columns are called \`${name}\``, at);
      named.add(name);
    }
    return columns;
  }

  /** After the items, an aggregate can only stand for a column that is the same. */
  private checkLaterAggregates({ items, orderBy, where }: ProjectingClause): void {
    const later = aggregatesIn([orderBy, where]);
    if (later.length === 0) return;
    const computed = new Set(aggregatesIn(items).map(shapeOf));
    const stray = later.find((each) => !computed.has(shapeOf(each)));
    if (stray) {
      this.faults.reject(`${stray.name}() must be one of the columns. Give it a name there, and use that`, stray);
    }
  }

  /** Once rows are grouped, only the columns and the expressions that make them are left. */
  private checkGrouping({ star, items, orderBy, where }: ProjectingClause, scope: Scope, left: Scope): void {
    const shapes = new Set(items.map(({ expression }) => shapeOf(expression)));
    const isColumn = (node: SyntaxNode): boolean => shapes.has(shapeOf(node)) || isAggregate(node);
    for (const { name, at } of uncoveredVariables([orderBy, where], scope, isColumn)) {
      this.expressions.variable(name, left, at);
    }
    const isKey = (node: SyntaxNode): boolean => isAggregate(node) || (isVariableOrItsProperty(node) && isColumn(node));
    const mixed = items.filter(({ expression }) => aggregatesIn(expression).length > 0);
    if (!star && uncoveredVariables(mixed, scope, isKey).length > 0) this.faults.forms.add('implicit-grouping');
  }

  /** A number of rows, which must be known before any row is. */
  checkAmount(amount: Expression, scope: Scope, what: string, least: number): void {
    this.expressions.plain(amount, scope, INTEGER, what);
    const constant = constantOf(amount);
    if (constant === null || Number(constant ?? least) < least) this.faults.reject(`${what} must be at least ${least}`);
    const dependsOnRows =
      uncoveredVariables(amount, scope, () => false).length > 0 || findAll(amount, 'path').length > 0;
    if (dependsOnRows) this.faults.reject(`${what} cannot depend on a variable or on the graph`, amount);
  }
}
