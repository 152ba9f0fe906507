// The checks that Neo4j makes before it runs a statement: variables are defined, and written patterns are complete.
// The first fault is thrown as an InputError. Most methods return the scope after what they check.
import { InputError } from '../../base/errors';
import { withEntry } from '../../base/extending';
import { didYouMean, type Snippet } from '../../base/source';
import type {
  Call,
  Clause,
  ClauseOf,
  Expression,
  NodePattern,
  PathPattern,
  Query,
  RelationshipPattern,
  Subquery,
} from './ast';
import { BUILT_INS } from './built-ins';
import { CLAUSE_FACTS } from './clause-kinds';
import {
  aggregates,
  aggregatesIn,
  constantOf,
  descendants,
  elementsOf,
  findAll,
  isAggregate,
  isRowWise,
  isWriteClause,
  plainLabels,
  shapeOf,
  type SyntaxNode,
} from './walk';

/** A 'value' is known to be neither a node nor a relationship; of an 'other', nothing is known. */
type Binding = 'node' | 'relationship' | 'path' | 'list' | 'value' | 'other';
export type Scope = ReadonlyMap<string, Binding>;

type Element = NodePattern | RelationshipPattern;
type WritingKeyword = 'CREATE' | 'MERGE';

const NO_VARIABLES: Scope = new Map();

function extend(scope: Scope, ...names: string[]): Scope {
  return names.reduce((extended, name) => withEntry(extended, name, 'other'), scope);
}

function bindingOf(expression: Expression, scope: Scope): Binding {
  if (expression.kind === 'variable') return scope.get(expression.name) ?? 'other';
  if (expression.kind === 'list') return 'list';
  if (expression.kind === 'map') return 'value';
  return expression.kind === 'literal' && expression.value !== null ? 'value' : 'other';
}

/** Elements that stand for one hop inside their pattern, and for a list after it. */
function repeatedElementsOf({ relationships }: PathPattern): Element[] {
  return relationships.flatMap((hop) => {
    if (hop.ends) return [hop, ...hop.ends];
    return hop.length && hop.where ? [hop] : [];
  });
}

const bindingOfElement = (element: Element): Binding =>
  element.kind === 'relationship' && element.length ? 'list' : element.kind;

/** Whether a subquery without a list of imports starts with a WITH that imports variables. */
export function importsByWith([first]: Clause[]): boolean {
  return first.kind === 'with' && (first.star || first.items.some((item) => item.expression.kind === 'variable'));
}

/** A procedure that graphmig does not know may only read. */
const surelyWrites = (node: SyntaxNode): boolean => node.kind !== 'callProcedure' && isWriteClause(node);

const bindsVariables = ({ kind }: Expression): boolean =>
  kind === 'iteration' || kind === 'reduce' || kind === 'subquery';

/** Why Neo4j cannot create this element, if it cannot. */
function faultOfWritten(element: Element, keyword: WritingKeyword): string | undefined {
  const { labels, properties, where } = element;
  if (keyword === 'MERGE' && properties?.kind === 'parameter') {
    return 'MERGE cannot take a parameter for its properties';
  }
  if (where) return `${keyword} cannot take a WHERE`;
  const isDynamic = findAll(labels, 'dynamicLabel').length > 0;
  if (element.kind === 'node') {
    return isDynamic || plainLabels(labels) ? undefined : `${keyword} takes plain labels, as in :A:B`;
  }
  const hasOneType = isDynamic || labels?.kind === 'label';
  if (element.length || !hasOneType) return `${keyword} needs exactly one relationship of exactly one type`;
  if (keyword === 'CREATE' && element.direction === 'either') return 'CREATE needs a direction on each relationship';
  return undefined;
}

export class ScopeChecker {
  constructor(private readonly source: Snippet) {}

  statement(query: Query): void {
    this.query(query, NO_VARIABLES, NO_VARIABLES);
    for (const branch of query.branches) {
      const batched = branch.findLastIndex((clause) => clause.kind === 'callSubquery' && clause.batching);
      if (batched > 0 && branch.slice(0, batched).some(surelyWrites)) {
        this.fail('IN TRANSACTIONS cannot follow a write in the same statement', branch[batched].at);
      }
      const last = branch[branch.length - 1];
      if (!CLAUSE_FACTS[last.kind].mayBeLast) {
        this.fail('the statement ends here, with neither a write nor a RETURN. Is a semicolon misplaced?', last.at);
      }
    }
  }

  /** For a query that a procedure runs with these variables. */
  within(query: Query, names: string[]): void {
    this.query(query, extend(NO_VARIABLES, ...names), NO_VARIABLES);
  }

  private fail(reason: string, at: number): never {
    throw new InputError(reason, this.source.locate(at));
  }

  private require(name: string, scope: Scope, at: number): void {
    if (!scope.has(name)) {
      this.fail(`the variable \`${name}\` is not defined${didYouMean(name, [...scope.keys()])}`, at);
    }
  }

  private requireNew(name: string, scope: Scope, at: number): void {
    if (scope.has(name)) this.fail(`\`${name}\` is already defined`, at);
  }

  // Clauses

  /** Returns the columns. `pinned` variables outlive every WITH. */
  private query(query: Query, scope: Scope, pinned: Scope): Scope {
    const columns = query.branches.map((branch) => {
      const after = this.clauses(branch, scope, pinned);
      return branch[branch.length - 1].kind === 'return' ? after : NO_VARIABLES;
    });
    return columns.length === 1 ? columns[0] : extend(NO_VARIABLES, ...columns[0].keys());
  }

  private clauses(clauses: Clause[], scope: Scope, pinned: Scope): Scope {
    let current = scope;
    for (const [index, clause] of clauses.entries()) {
      if (clauses[index - 1]?.kind === 'return') {
        this.fail('nothing can follow RETURN. Is a semicolon missing?', clause.at);
      }
      current = this.clause(clause, current, pinned);
    }
    return current;
  }

  private clause(clause: Clause, scope: Scope, pinned: Scope): Scope {
    switch (clause.kind) {
      case 'match':
        return this.match(clause, scope);
      case 'create':
        return clause.patterns.reduce((current, path) => this.writtenPath(path, current, 'CREATE'), scope);
      case 'merge':
        return this.merge(clause, scope);
      case 'with':
        return new Map([...pinned, ...this.projection(clause, scope)]);
      case 'return':
        return this.projection(clause, scope);
      case 'unwind':
      case 'loadCsv':
        this.expressions(clause.kind === 'unwind' ? clause.list : clause.source, scope);
        this.requireNew(clause.variable, scope, clause.at);
        return extend(scope, clause.variable);
      case 'foreach':
        this.expressions(clause.list, scope);
        this.clauses(clause.body, extend(scope, clause.variable), pinned);
        return scope;
      case 'callSubquery':
        return this.callSubquery(clause, scope);
      case 'callProcedure':
        return this.callProcedure(clause, scope);
      case 'delete':
        return this.delete(clause, scope);
      case 'set':
      case 'remove':
        this.expressions(clause.items, scope);
        return scope;
      case 'use':
      case 'finish':
        return scope;
    }
  }

  private match({ patterns, where }: ClauseOf<'match'>, scope: Scope): Scope {
    const matched = this.patterns(patterns, scope);
    const given = patterns.flatMap(elementsOf).find(({ properties }) => properties?.kind === 'parameter');
    if (given) this.fail('MATCH cannot take a parameter for its properties', given.at);
    this.expressions(where, matched);
    return matched;
  }

  private merge(clause: ClauseOf<'merge'>, scope: Scope): Scope {
    if (findAll(clause, 'subquery').some(({ mode, bare }) => mode !== 'collect' && !bare)) {
      this.fail('Neo4j allows no EXISTS {} or COUNT {} in MERGE; compute it in a WITH first', clause.at);
    }
    const merged = this.writtenPath(clause.pattern, scope, 'MERGE');
    this.expressions([clause.onCreate, clause.onMatch], merged);
    return merged;
  }

  private delete({ targets, at }: ClauseOf<'delete'>, scope: Scope): Scope {
    this.expressions(targets, scope);
    if (targets.some(({ kind }) => kind === 'hasLabels' || kind === 'operator')) {
      this.fail('DELETE takes nodes, relationships and paths. REMOVE takes off a label', at);
    }
    return scope;
  }

  private callProcedure({ args, yields, where }: ClauseOf<'callProcedure'>, scope: Scope): Scope {
    this.expressions(args, scope);
    const yielded = yields === '*' ? scope : extend(scope, ...yields.map(({ variable }) => variable));
    this.expressions(where, yielded);
    return yielded;
  }

  private callSubquery(clause: ClauseOf<'callSubquery'>, scope: Scope): Scope {
    const columns = this.columnsOfSubquery(clause, scope);
    const last = clause.query.branches[0].at(-1);
    // Braces and WHEN stand for subqueries that may return what they were given.
    const isWrittenAsCall = this.source.text.slice(clause.at, clause.at + 'CALL'.length).toUpperCase() === 'CALL';
    if (isWrittenAsCall && last?.kind === 'return') {
      for (const { name, at } of last.items) this.requireNew(name, scope, at);
    }
    const after = new Map([...scope, ...columns]);
    const status = clause.batching?.status;
    return status === undefined ? after : extend(after, status);
  }

  private columnsOfSubquery({ imports, query, at }: ClauseOf<'callSubquery'>, scope: Scope): Scope {
    if (imports === undefined) {
      const [[first]] = query.branches;
      if (first.kind === 'with' && importsByWith([first]) && (first.where || !isRowWise(first))) {
        this.fail('the WITH that imports variables can only list them. Add a second WITH for the rest', first.at);
      }
      return this.query(query, query.branches.some(importsByWith) ? scope : NO_VARIABLES, NO_VARIABLES);
    }
    if (imports !== '*') imports.forEach((name) => this.require(name, scope, at));
    const imported = new Map([...scope].filter(([name]) => imports === '*' || imports.includes(name)));
    return this.query(query, imported, imported);
  }

  private projection(clause: ClauseOf<'with' | 'return'>, scope: Scope): Scope {
    const { orderBy, where, skip, limit } = clause;
    const projected = this.items(clause, scope);
    this.expressions([orderBy, where, skip, limit], new Map([...scope, ...projected]), true);
    if (clause.distinct || aggregates(clause)) this.afterGrouping(clause, scope, projected);
    if ([skip, limit].some((amount) => Number(constantOf(amount) ?? 0) < 0)) {
      this.fail('SKIP and LIMIT cannot be negative', clause.at);
    }
    return projected;
  }

  private items({ kind, star, items }: ClauseOf<'with' | 'return'>, scope: Scope): Scope {
    const projected = new Map(star ? scope : []);
    for (const { name, expression, aliased, at } of items) {
      this.expressions(expression, scope, true);
      if (!aliased && kind === 'with') this.fail('an expression in WITH needs a name: add AS', at);
      if (items.filter((each) => each.name === name).length > 1) this.fail(`two columns are called \`${name}\``, at);
      projected.set(name, bindingOf(expression, scope));
    }
    return projected;
  }

  /** Once rows are grouped, only the columns and the expressions that make them are left. */
  private afterGrouping({ items, orderBy, where }: ClauseOf<'with' | 'return'>, scope: Scope, projected: Scope): void {
    const shapes = new Set(items.map(({ expression }) => shapeOf(expression)));
    const isColumn = (node: SyntaxNode): boolean => shapes.has(shapeOf(node)) || isAggregate(node);
    for (const node of descendants([orderBy, where], (each) => !isColumn(each))) {
      if (node.kind === 'variable' && scope.has(node.name) && !isColumn(node)) {
        this.require(node.name, projected, node.at);
      }
    }
  }

  // Patterns

  patterns(patterns: PathPattern[], scope: Scope): Scope {
    const bound = patterns.reduce((current, path) => this.bindPath(path, current), scope);
    this.expressions(patterns, bound);
    return bound;
  }

  private bindPath(path: PathPattern, scope: Scope): Scope {
    let bound = scope;
    if (path.variable) {
      this.requireNew(path.variable, bound, path.nodes[0].at);
      bound = withEntry<Binding>(bound, path.variable, 'path');
    }
    const repeated = repeatedElementsOf(path);
    for (const element of new Set([...elementsOf(path), ...repeated])) {
      if (!element.variable) continue;
      const binding = path.exotic || repeated.includes(element) ? 'other' : bindingOfElement(element);
      const before = bound.get(element.variable) ?? binding;
      if (before !== binding && before !== 'other' && binding !== 'other') {
        this.fail(`\`${element.variable}\` is a ${before}, and cannot stand for a ${binding}`, element.at);
      }
      bound = withEntry(bound, element.variable, binding);
    }
    return bound;
  }

  private writtenPath(path: PathPattern, scope: Scope, keyword: WritingKeyword): Scope {
    if (path.exotic) this.fail(`${keyword} cannot take ${path.exotic}`, path.nodes[0].at);
    const seen = new Set<string>();
    for (const element of elementsOf(path)) {
      const { variable, labels, properties, at } = element;
      if (variable) {
        const mayBeOld = element.kind === 'node' && !labels && !properties && path.nodes.length > 1;
        const isOld = scope.has(variable) || seen.has(variable);
        if (isOld && !mayBeOld) this.fail(`\`${variable}\` is already defined`, at);
        seen.add(variable);
      }
      const fault = faultOfWritten(element, keyword);
      if (fault) this.fail(fault, at);
    }
    return this.patterns([path], scope);
  }

  // Expressions

  expressions(tree: unknown, scope: Scope, mayAggregate = false): void {
    if (!mayAggregate) {
      const [aggregate] = aggregatesIn(tree);
      if (aggregate) this.fail(`${aggregate.name}() aggregates, so it can only stand in WITH or RETURN`, aggregate.at);
    }
    for (const node of descendants<Expression>(tree, (each) => !bindsVariables(each))) {
      switch (node.kind) {
        case 'variable':
          this.require(node.name, scope, node.at);
          break;
        case 'call':
          this.call(node);
          break;
        case 'iteration':
          this.expressions(node.list, scope, mayAggregate);
          this.expressions([node.where, node.map], extend(scope, node.variable), mayAggregate);
          break;
        case 'reduce':
          this.expressions([node.list, node.initial], scope, mayAggregate);
          this.expressions(node.step, extend(scope, node.variable, node.accumulator), mayAggregate);
          break;
        case 'subquery':
          this.subqueryExpression(node, scope);
          break;
        default:
        // The walk reaches the parts of any other expression.
      }
    }
  }

  private call({ name, args, at }: Call): void {
    const arity = BUILT_INS.get(name);
    if (!arity && !name.includes('.')) {
      this.fail(`Neo4j has no function ${name}()${didYouMean(name, [...BUILT_INS.keys()])}`, at);
    }
    if (arity && (args.length < arity.least || args.length > arity.most)) {
      this.fail(`${name}() cannot take ${args.length} arguments`, at);
    }
  }

  private subqueryExpression({ query, bare }: Subquery, scope: Scope): void {
    const [[first]] = query.branches;
    if (descendants(query).some(surelyWrites)) this.fail('a subquery in an expression cannot write', first.at);
    if (bare && first.kind === 'match') {
      for (const { variable, at } of first.patterns.flatMap(elementsOf)) {
        if (variable) this.require(variable, scope, at);
      }
    }
    this.query(query, scope, scope);
  }
}
