// The checks that Neo4j makes before it runs a statement: variables are defined, and written patterns are complete.
import { InputError } from '../../base/errors';
import { withEntry } from '../../base/extending';
import { didYouMean, type Snippet } from '../../base/source';
import type { Call, Clause, ClauseOf, Expression, PathPattern, Query } from './ast';
import { BUILT_INS } from './built-ins';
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

const extend = (scope: Scope, ...names: (string | undefined)[]): Scope =>
  names.reduce((own, name) => (name === undefined ? own : withEntry(own, name, 'other')), scope);

function bindingOf(expression: Expression, scope: Scope): Binding {
  if (expression.kind === 'variable') return scope.get(expression.name) ?? 'other';
  if (expression.kind === 'list') return 'list';
  return expression.kind === 'map' || (expression.kind === 'literal' && expression.value !== null) ? 'value' : 'other';
}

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
    if (!scope.has(name)) {
      this.fail(`the variable \`${name}\` is not defined${didYouMean(name, [...scope.keys()])}`, at);
    }
  }

  private requireNew(name: string, scope: Scope, at: number): void {
    if (scope.has(name)) this.fail(`\`${name}\` is already defined`, at);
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

  statement(query: Query): void {
    this.query(query, new Map(), new Map());
    for (const branch of query.branches) {
      const last = branch[branch.length - 1];
      const batched = branch.findLastIndex((clause) => clause.kind === 'callSubquery' && clause.batching);
      if (
        branch.slice(0, Math.max(batched, 0)).some((clause) => clause.kind !== 'callProcedure' && isWriteClause(clause))
      ) {
        this.fail('IN TRANSACTIONS cannot follow a write in the same statement', branch[batched].at);
      }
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
      if (clauses[index - 1]?.kind === 'return') {
        this.fail('nothing can follow RETURN. Is a semicolon missing?', clause.at);
      }
      return this.clause(clause, current, pinned);
    }, scope);
  }

  private clause(clause: Clause, scope: Scope, pinned: Scope): Scope {
    switch (clause.kind) {
      case 'match': {
        const matched = this.patterns(clause.patterns, scope);
        const given = clause.patterns.flatMap(elementsOf).find(({ properties }) => properties?.kind === 'parameter');
        if (given) this.fail('MATCH cannot take a parameter for its properties', given.at);
        this.expressions(clause.where, matched);
        return matched;
      }
      case 'create':
        return clause.patterns.reduce((current, path) => this.writtenPath(path, current, 'CREATE'), scope);
      case 'merge': {
        if (findAll(clause, 'subquery').some(({ mode, bare }) => mode !== 'collect' && !bare)) {
          this.fail('Neo4j allows no EXISTS {} or COUNT {} in MERGE; compute it in a WITH first', clause.at);
        }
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
        this.requireNew(clause.variable, scope, clause.at);
        return extend(scope, clause.variable);
      case 'foreach':
        this.expressions(clause.list, scope);
        this.clauses(clause.body, extend(scope, clause.variable), pinned);
        return scope;
      case 'callSubquery': {
        const columns = this.subquery(clause, scope);
        const last = clause.query.branches[0].at(-1);
        // Braces and WHEN stand for subqueries that may return what they were given.
        const isWritten = this.source.text.slice(clause.at, clause.at + 4).toUpperCase() === 'CALL';
        for (const { name, at } of isWritten && last?.kind === 'return' ? last.items : []) {
          this.requireNew(name, scope, at);
        }
        return extend(new Map([...scope, ...columns]), clause.batching?.status);
      }
      case 'delete': {
        this.expressions(clause.targets, scope);
        if (clause.targets.some(({ kind }) => /^(hasLabels|operator)$/.test(kind))) {
          this.fail('DELETE takes nodes, relationships and paths. REMOVE takes off a label', clause.at);
        }
        return scope;
      }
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
    const [[first]] = query.branches;
    if (
      imports === undefined &&
      first.kind === 'with' &&
      importsByWith([first]) &&
      (first.where || !isRowWise(first))
    ) {
      this.fail('the WITH that imports variables can only list them. Add a second WITH for the rest', first.at);
    }
    if (imports === undefined) {
      return this.query(query, query.branches.some(importsByWith) ? scope : new Map(), new Map());
    }
    if (imports !== '*') imports.forEach((name) => this.require(name, scope, at));
    const imported = new Map([...scope].filter(([name]) => imports === '*' || imports.includes(name)));
    return this.query(query, imported, imported);
  }

  private projection(clause: ClauseOf<'with' | 'return'>, scope: Scope): Scope {
    const projected = new Map(clause.star ? scope : []);
    for (const { name, expression, aliased, at } of clause.items) {
      this.expressions(expression, scope, true);
      if (!aliased && clause.kind === 'with') this.fail('an expression in WITH needs a name: add AS', at);
      if (clause.items.filter((each) => each.name === name).length > 1) {
        this.fail(`two columns are called \`${name}\``, at);
      }
      projected.set(name, bindingOf(expression, scope));
    }
    // Once rows are grouped, only the columns and the expressions that make them are left.
    const shapes = new Set(clause.items.map(({ expression }) => shapeOf(expression)));
    const isGrouped = clause.distinct || aggregates(clause);
    const isColumn = (node: SyntaxNode): boolean => shapes.has(shapeOf(node)) || isAggregate(node);
    const after = [clause.orderBy, clause.where];
    this.expressions([after, clause.skip, clause.limit], new Map([...scope, ...projected]), true);
    for (const node of isGrouped ? descendants(after, (each) => !isColumn(each)) : []) {
      if (node.kind === 'variable' && scope.has(node.name) && !isColumn(node)) {
        this.require(node.name, projected, node.at);
      }
    }
    if ([clause.skip, clause.limit].some((amount) => Number(constantOf(amount) ?? 0) < 0)) {
      this.fail('SKIP and LIMIT cannot be negative', clause.at);
    }
    return projected;
  }

  patterns(patterns: PathPattern[], scope: Scope): Scope {
    let bound = scope;
    for (const path of patterns) {
      if (path.variable) this.requireNew(path.variable, bound, path.nodes[0].at);
      if (path.variable) bound = withEntry<Binding>(bound, path.variable, 'path');
      const repeated = path.relationships.flatMap((hop) =>
        hop.ends || (hop.length && hop.where) ? [hop, ...(hop.ends ?? [])] : [],
      );
      for (const element of new Set([...elementsOf(path), ...repeated])) {
        if (!element.variable) continue;
        const binding =
          path.exotic || repeated.includes(element)
            ? 'other'
            : element.kind === 'relationship' && element.length
              ? 'list'
              : element.kind;
        const before = bound.get(element.variable) ?? binding;
        if (before !== binding && before !== 'other' && binding !== 'other') {
          this.fail(`\`${element.variable}\` is a ${before}, and cannot stand for a ${binding}`, element.at);
        }
        bound = withEntry<Binding>(bound, element.variable, binding);
      }
    }
    this.expressions(patterns, bound);
    return bound;
  }

  private writtenPath(path: PathPattern, scope: Scope, keyword: 'CREATE' | 'MERGE'): Scope {
    const seen = new Set<string>();
    if (path.exotic) this.fail(`${keyword} cannot take ${path.exotic}`, path.nodes[0].at);
    for (const element of elementsOf(path)) {
      const { variable, labels, at } = element;
      const isReference = element.kind === 'node' && !labels && !element.properties && path.nodes.length > 1;
      if (variable && (scope.has(variable) || seen.has(variable)) && !isReference) {
        this.fail(`\`${variable}\` is already defined`, at);
      }
      if (variable) seen.add(variable);
      if (keyword === 'MERGE' && element.properties?.kind === 'parameter') {
        this.fail('MERGE cannot take a parameter for its properties', at);
      }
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
      else if (node.kind === 'call') this.call(node);
      else if (node.kind === 'iteration') {
        this.expressions(node.list, scope, mayAggregate);
        this.expressions([node.where, node.map], extend(scope, node.variable), mayAggregate);
      } else if (node.kind === 'reduce') {
        this.expressions([node.list, node.initial], scope, mayAggregate);
        this.expressions(node.step, extend(scope, node.variable, node.accumulator), mayAggregate);
      } else if (node.kind === 'subquery') {
        const [[first]] = node.query.branches;
        if (descendants(node.query).some((each) => each.kind !== 'callProcedure' && isWriteClause(each))) {
          this.fail('a subquery in an expression cannot write', first.at);
        }
        const elements = node.bare && first.kind === 'match' ? first.patterns.flatMap(elementsOf) : [];
        for (const { variable, at } of elements) if (variable) this.require(variable, scope, at);
        this.query(node.query, scope, scope);
      }
    }
  }
}
