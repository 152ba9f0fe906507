// The checks that Neo4j makes before it runs a statement: variables are defined, and written patterns are complete.
import { InputError } from '../errors';
import { didYouMean, type Snippet } from '../source';
import type { Clause, ClauseOf, Expression, PathPattern, Query } from './ast';
import { aggregatesIn, descendants, elementsOf, findAll, isWriteClause, plainLabels } from './walk';

type Binding = 'node' | 'relationship' | 'other';
export type Scope = ReadonlyMap<string, Binding>;

const extend = (scope: Scope, ...names: (string | undefined)[]): Scope =>
  new Map([...scope, ...names.flatMap((name): [string, Binding][] => (name === undefined ? [] : [[name, 'other']]))]);

/** Whether a subquery without a list of imports starts with a WITH that imports variables. */
export function importsByWith([first]: Clause[]): boolean {
  return first.kind === 'with' && (first.star || first.items.some((item) => item.expression.kind === 'variable'));
}

export class ScopeChecker {
  constructor(private readonly source: Snippet) {}

  private fail(reason: string, at: number): never {
    throw new InputError(reason, this.source.locate(at));
  }

  private require(name: string, scope: Scope, at: number): void {
    if (!scope.has(name))
      this.fail(`the variable \`${name}\` is not defined${didYouMean(name, [...scope.keys()])}`, at);
  }

  statement(query: Query): void {
    this.query(query, new Map(), new Map());
    for (const branch of query.branches) {
      const last = branch[branch.length - 1];
      if (['match', 'with', 'unwind', 'loadCsv'].includes(last.kind)) {
        this.fail('the statement ends here, with neither a write nor a RETURN. Is a semicolon misplaced?', last.at);
      }
    }
  }

  /** For a query that a procedure runs with these variables. */
  within(query: Query, names: string[]): void {
    this.query(query, extend(new Map(), ...names), new Map());
  }

  /** Returns the columns. `pinned` variables outlive every WITH. */
  private query(query: Query, scope: Scope, pinned: Scope): Scope {
    const columns = query.branches.map((branch) => {
      const after = this.clauses(branch, scope, pinned);
      return branch[branch.length - 1].kind === 'return' ? after : new Map<string, Binding>();
    });
    return columns.length === 1 ? columns[0] : extend(new Map(), ...columns[0].keys());
  }

  private clauses(clauses: Clause[], scope: Scope, pinned: Scope): Scope {
    return clauses.reduce((current, clause, index) => {
      if (clauses[index - 1]?.kind === 'return')
        this.fail('nothing can follow RETURN. Is a semicolon missing?', clause.at);
      return this.clause(clause, current, pinned);
    }, scope);
  }

  private clause(clause: Clause, scope: Scope, pinned: Scope): Scope {
    switch (clause.kind) {
      case 'match': {
        const matched = this.patterns(clause.patterns, scope);
        this.expressions(clause.where, matched);
        return matched;
      }
      case 'create':
        return clause.patterns.reduce((current, path) => this.writtenPath(path, current, 'CREATE'), scope);
      case 'merge': {
        if (findAll(clause, 'subquery').some(({ mode, bare }) => mode !== 'collect' && !bare))
          this.fail('Neo4j allows no EXISTS {} or COUNT {} in MERGE; compute it in a WITH first', clause.at);
        const merged = this.writtenPath(clause.pattern, scope, 'MERGE');
        this.expressions([clause.onCreate, clause.onMatch], merged);
        return merged;
      }
      case 'with':
        return new Map([...pinned, ...this.projection(clause, scope)]);
      case 'return':
        return this.projection(clause, scope);
      case 'unwind':
      case 'loadCsv':
        this.expressions(clause.kind === 'unwind' ? clause.list : clause.source, scope);
        return extend(scope, clause.variable);
      case 'foreach':
        this.expressions(clause.list, scope);
        this.clauses(clause.body, extend(scope, clause.variable), pinned);
        return scope;
      case 'callSubquery':
        return extend(new Map([...scope, ...this.subquery(clause, scope)]), clause.batching?.status);
      case 'callProcedure': {
        this.expressions(clause.args, scope);
        const yielded = extend(scope, ...(clause.yields === '*' ? [] : clause.yields.map((each) => each.variable)));
        this.expressions(clause.where, yielded);
        return yielded;
      }
      default:
        this.expressions(Object.values(clause), scope);
        return scope;
    }
  }

  private subquery({ imports, query, at }: ClauseOf<'callSubquery'>, scope: Scope): Scope {
    if (imports === undefined)
      return this.query(query, query.branches.some(importsByWith) ? scope : new Map(), new Map());
    if (imports !== '*') imports.forEach((name) => this.require(name, scope, at));
    const imported = new Map([...scope].filter(([name]) => imports === '*' || imports.includes(name)));
    return this.query(query, imported, imported);
  }

  private projection(clause: ClauseOf<'with' | 'return'>, scope: Scope): Scope {
    const projected = new Map(clause.star ? scope : []);
    for (const { name, expression, aliased, at } of clause.items) {
      this.expressions(expression, scope, true);
      if (!aliased && clause.kind === 'with') this.fail('an expression in WITH needs a name: add AS', at);
      projected.set(name, (expression.kind === 'variable' && scope.get(expression.name)) || 'other');
    }
    this.expressions(
      [clause.orderBy, clause.where, clause.skip, clause.limit],
      new Map([...scope, ...projected]),
      true,
    );
    return projected;
  }

  patterns(patterns: PathPattern[], scope: Scope): Scope {
    const bound = new Map(scope);
    for (const path of patterns) {
      if (path.variable) bound.set(path.variable, 'other');
      for (const element of elementsOf(path)) {
        if (!element.variable) continue;
        const binding = path.exotic || (element.kind === 'relationship' && element.length) ? 'other' : element.kind;
        const before = bound.get(element.variable) ?? binding;
        if (before !== binding && before !== 'other' && binding !== 'other') {
          this.fail(`\`${element.variable}\` is a ${before}, and cannot stand for a ${binding}`, element.at);
        }
        bound.set(element.variable, binding);
      }
    }
    this.expressions(patterns, bound);
    return bound;
  }

  private writtenPath(path: PathPattern, scope: Scope, keyword: 'CREATE' | 'MERGE'): Scope {
    const seen = new Set(scope.keys());
    if (path.exotic) this.fail(`${keyword} cannot take ${path.exotic}`, path.nodes[0].at);
    for (const element of elementsOf(path)) {
      const { variable, labels, at } = element;
      const isReference = element.kind === 'node' && !labels && !element.properties && path.nodes.length > 1;
      if (variable && seen.has(variable) && !isReference) this.fail(`\`${variable}\` is already defined`, at);
      if (variable) seen.add(variable);
      if (element.where) this.fail(`${keyword} cannot take a WHERE`, at);
      const isDynamic = descendants(labels).some(({ kind }) => kind === 'dynamicLabel');
      if (element.kind === 'node') {
        if (!isDynamic && !plainLabels(labels)) this.fail(`${keyword} takes plain labels, as in :A:B`, at);
      } else if (element.length || (!isDynamic && labels?.kind !== 'label')) {
        this.fail(`${keyword} needs exactly one relationship of exactly one type`, at);
      } else if (keyword === 'CREATE' && element.direction === 'either') {
        this.fail('CREATE needs a direction on each relationship', at);
      }
    }
    return this.patterns([path], scope);
  }

  expressions(tree: unknown, scope: Scope, mayAggregate = false): void {
    const [aggregate] = mayAggregate ? [] : aggregatesIn(tree);
    if (aggregate) this.fail(`${aggregate.name}() aggregates, so it can only stand in WITH or RETURN`, aggregate.at);
    const binders = ['iteration', 'reduce', 'subquery'];
    for (const node of descendants<Expression>(tree, ({ kind }) => !binders.includes(kind))) {
      if (node.kind === 'variable') this.require(node.name, scope, node.at);
      else if (node.kind === 'iteration') {
        this.expressions(node.list, scope, mayAggregate);
        this.expressions([node.where, node.map], extend(scope, node.variable), mayAggregate);
      } else if (node.kind === 'reduce') {
        this.expressions([node.list, node.initial], scope, mayAggregate);
        this.expressions(node.step, extend(scope, node.variable, node.accumulator), mayAggregate);
      } else if (node.kind === 'subquery') {
        const [[first]] = node.query.branches;
        if (descendants(node.query).some((each) => each.kind !== 'callProcedure' && isWriteClause(each)))
          this.fail('a subquery in an expression cannot write', first.at);
        const elements = node.bare && first.kind === 'match' ? first.patterns.flatMap(elementsOf) : [];
        for (const { variable, at } of elements) if (variable) this.require(variable, scope, at);
        this.query(node.query, scope, scope);
      }
    }
  }
}
