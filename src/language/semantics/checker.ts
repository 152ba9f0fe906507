// The checks that Neo4j makes before it runs a statement: scopes, the order of clauses, static types and signatures.
// The first fault that every version finds is thrown as an InputError. Most methods return the scope after a clause.
import { withEntry } from '../../base/extending';
import type { Snippet } from '../../base/source';
import type { Batching, Clause, ClauseOf, Projection, Query, SetItem, Subquery } from '../cypher/ast';
import { descendants, elementsOf, findAll, importsByWith, isRowWise } from '../cypher/walk';
import { checkProcedure } from './calls';
import { checkBatches, checkEnding, checkForeachBody, checkSequence, returnsRows, surelyWrites } from './clause-order';
import { ExpressionChecker } from './expressions';
import { type Circumstances, Faults, NO_VARIABLES, type Scope } from './faults';
import { PatternChecker } from './patterns';
import { ProjectionChecker } from './projections';
import {
  ANY,
  BOOLEAN,
  either,
  ENTITY,
  fits,
  INTEGER,
  isSurely,
  itemsOf,
  LIST,
  listOf,
  MAP,
  mayBe,
  merged,
  NODE,
  PATH,
  type StaticType,
  STRING,
} from './static-types';

const passesOn = ({ name, expression }: Projection['items'][number]): boolean =>
  expression.kind === 'variable' && expression.name === name;

function withoutPaths(clause: Clause, scope: Scope): Scope {
  const names = findAll(clause, 'path').map(({ variable }) => variable);
  return names.some((name) => name && scope.has(name))
    ? new Map([...scope].filter(([name]) => !names.includes(name)))
    : scope;
}

export class SemanticChecker {
  readonly faults: Faults;
  private readonly expressions: ExpressionChecker;
  private readonly patterns: PatternChecker;
  private readonly projections: ProjectionChecker;
  /** The call of a procedure that is the whole statement. */
  private loneCall?: Clause;

  constructor(source: Snippet, circumstances: Circumstances = {}) {
    this.faults = new Faults(source, circumstances);
    this.expressions = new ExpressionChecker(this.faults, (subquery, scope) => this.subquery(subquery, scope));
    this.patterns = new PatternChecker(this.faults, this.expressions);
    this.projections = new ProjectionChecker(this.faults, this.expressions);
  }

  statement(query: Query): void {
    this.within(query, []);
    checkBatches(query, this.faults);
    for (const branch of query.branches) checkEnding(branch, true, this.faults);
  }

  /** For a query that a procedure runs with these variables. */
  within(query: Query, names: string[]): void {
    const [first, ...others] = query.branches.flat();
    if (others.length === 0) this.loneCall = first;
    this.query(query, new Map(names.map((name) => [name, ANY])), NO_VARIABLES);
  }

  match(clause: ClauseOf<'match'>, scope = NO_VARIABLES): Scope {
    const matched = this.patterns.sought(clause.patterns, scope);
    this.expressions.condition(clause.where, matched);
    this.patterns.checkHints(clause, matched);
    return matched;
  }

  private declare(name: string, type: StaticType, scope: Scope, at?: number): Scope {
    if (scope.has(name)) this.faults.fail(`\`${name}\` is already defined`, at);
    return withEntry(scope, name, type);
  }

  /** Returns the columns. `pinned` variables outlive every WITH. */
  private query(query: Query, scope: Scope, pinned: Scope, startOf?: (branch: Clause[]) => Scope): Scope {
    const [first, ...others] = query.branches.map((branch) => {
      const after = this.clauses(branch, startOf?.(branch) ?? scope, pinned);
      return branch[branch.length - 1].kind === 'return' ? after : NO_VARIABLES;
    });
    if (others.length === 0) return first;
    if (others.some((other) => other.size !== first.size || [...first.keys()].some((name) => !other.has(name)))) {
      this.faults.reject('all parts of a UNION must return the same columns');
    }
    const typeOf = (name: string): StaticType => merged([first, ...others].map((each) => each.get(name) ?? ANY));
    return new Map([...first.keys()].map((name) => [name, typeOf(name)]));
  }

  private clauses(clauses: Clause[], scope: Scope, pinned: Scope): Scope {
    checkSequence(clauses, this.faults);
    const outerPlace = this.faults.at;
    let current = scope;
    for (const clause of clauses) {
      this.faults.at = clause.at;
      current = this.clause(clause, current, pinned);
    }
    this.faults.at = outerPlace;
    return current;
  }

  private clause(clause: Clause, scope: Scope, pinned: Scope): Scope {
    switch (clause.kind) {
      case 'match':
        return this.match(clause, scope);
      case 'create':
        return clause.patterns.reduce((current, path) => this.patterns.written(path, current, 'CREATE'), scope);
      case 'merge':
        return this.merge(clause, scope);
      case 'with':
        this.checkShadowing(clause, pinned);
        return new Map([...pinned, ...this.projections.check(clause, scope, pinned)]);
      case 'return':
        this.checkShadowing(clause, pinned);
        return this.projections.check(clause, scope, pinned);
      case 'unwind':
        return this.declare(clause.variable, itemsOf(this.expressions.plain(clause.list, scope)), scope);
      case 'loadCsv':
        this.expressions.plain(clause.source, scope, STRING, 'LOAD CSV');
        return this.declare(clause.variable, clause.headers ? MAP : listOf(STRING), scope);
      case 'foreach':
        return this.foreach(clause, scope, pinned);
      case 'callSubquery':
        return this.callSubquery(clause, scope);
      case 'callProcedure':
        return this.callProcedure(clause, scope);
      case 'delete':
        return this.delete(clause, scope);
      case 'set':
      case 'remove':
        for (const item of clause.items) this.setItem(item, scope);
        return scope;
      case 'use':
      case 'finish':
        return scope;
    }
  }

  private checkShadowing({ items }: Projection, pinned: Scope): void {
    const hiding = items.find((item) => pinned.has(item.name) && !passesOn(item));
    if (hiding) this.faults.reject(`\`${hiding.name}\` comes from outside the subquery. Pick another name`, hiding);
  }

  private merge(clause: ClauseOf<'merge'>, scope: Scope): Scope {
    if (findAll(clause, 'subquery').some(({ bare, isComprehension }) => !bare && !isComprehension)) {
      this.faults.fail('Neo4j allows no EXISTS {}, COUNT {} or COLLECT {} in MERGE; compute it in a WITH first');
    }
    const after = this.patterns.written(clause.pattern, scope, 'MERGE');
    for (const item of [...clause.onCreate, ...clause.onMatch].flat()) this.setItem(item, after);
    return after;
  }

  private setItem(item: SetItem, scope: Scope): void {
    const { expressions } = this;
    if (item.kind === 'setLabels') {
      expressions.plain(item.target, scope, NODE, 'a label');
      return expressions.labels(item.labels, scope);
    }
    expressions.plain(item.target, scope, ENTITY, 'writing a property');
    if (item.kind === 'setDynamic') expressions.plain(item.key, scope, STRING, 'a key');
    expressions.plain(item.value, scope, item.kind === 'setAll' ? MAP : ANY, 'setting all properties');
  }

  private delete({ targets }: ClauseOf<'delete'>, scope: Scope): Scope {
    for (const target of targets) {
      const type = this.expressions.plain(target, scope);
      if (fits(type, either(ENTITY, PATH))) continue;
      const advice = isSurely(type, LIST) ? 'UNWIND a list first' : 'REMOVE takes off a label or a property';
      this.faults.reject(`DELETE takes nodes, relationships and paths. ${advice}`);
    }
    return scope;
  }

  private foreach({ variable, list, body }: ClauseOf<'foreach'>, scope: Scope, pinned: Scope): Scope {
    checkForeachBody(body, this.faults);
    const type = this.expressions.plain(list, scope);
    // A value that is no list counts as a list of one.
    const item = mayBe(type, LIST) ? itemsOf(type) : type;
    this.clauses(body, withEntry(scope, variable, item), pinned);
    return scope;
  }

  private callProcedure(call: ClauseOf<'callProcedure'>, scope: Scope): Scope {
    const types = call.args.map((each) => this.expressions.plain(each, scope));
    const columns = checkProcedure(call, types, call === this.loneCall, this.faults);
    const yields = call.yields === '*' ? [] : call.yields;
    const after = yields.reduce(
      (current, { variable }, index) => this.declare(variable, columns[index], current),
      scope,
    );
    if (call.where && (call === this.loneCall || yields.length === 0)) {
      this.faults.reject('a WHERE after a call needs a YIELD before it, and a RETURN after it');
    }
    this.expressions.condition(call.where, after);
    return after;
  }

  private callSubquery(clause: ClauseOf<'callSubquery'>, scope: Scope): Scope {
    const { query, batching, at } = clause;
    const columns = this.columnsOfSubquery(clause, scope);
    const last = query.branches[0].at(-1);
    // Braces and WHEN stand for subqueries that may return what they were given.
    const isWrittenAsCall = /^(OPTIONAL|CALL)/i.test(this.faults.source.text.slice(at, at + 'OPTIONAL'.length));
    if (isWrittenAsCall) for (const branch of query.branches) checkEnding(branch, false, this.faults);
    if (isWrittenAsCall && last?.kind === 'return') {
      for (const item of last.items) {
        this.declare(item.name, ANY, scope, item.at);
        if (!item.aliased) this.faults.reject('an expression that a subquery returns needs a name: add AS', item);
      }
    }
    const after = returnsRows(query) ? new Map([...scope, ...columns]) : scope;
    return batching ? this.batching(batching, after) : after;
  }

  private batching({ size, onError, status }: Batching, scope: Scope): Scope {
    if (size) this.projections.checkAmount(size, scope, 'the size of a batch', 1);
    if (status === undefined) return scope;
    if (onError === 'FAIL') this.faults.reject('REPORT STATUS needs ON ERROR CONTINUE or ON ERROR BREAK');
    return this.declare(status, MAP, scope);
  }

  private columnsOfSubquery({ imports, query, at }: ClauseOf<'callSubquery'>, scope: Scope): Scope {
    if (imports === undefined) {
      return this.query(query, scope, NO_VARIABLES, (branch) => this.importedBy(branch, scope));
    }
    if (imports !== '*') imports.forEach((name) => this.expressions.variable(name, scope, at));
    const imported = new Map([...scope].filter(([name]) => imports === '*' || imports.includes(name)));
    return this.query(query, imported, imported);
  }

  private importedBy(branch: Clause[], scope: Scope): Scope {
    const [first] = branch;
    if (first.kind !== 'with' || !importsByWith(branch)) return NO_VARIABLES;
    const onlyLists = first.items.every(passesOn);
    if (first.where || !isRowWise(first) || !onlyLists) {
      this.faults.fail('the WITH that imports variables can only list them. Add a second WITH for the rest', first.at);
    }
    return scope;
  }

  private subquery({ mode, query, bare, isComprehension }: Subquery, scope: Scope): StaticType {
    const [[first]] = query.branches;
    if (descendants(query).some(surelyWrites)) this.faults.fail('a subquery in an expression cannot write', first.at);
    if (bare && first.kind === 'match') {
      for (const { variable, at } of first.patterns.flatMap(elementsOf)) {
        if (variable) this.expressions.variable(variable, scope, at);
      }
    }
    // A comprehension's column has a name that graphmig made up, and its path may hide a variable.
    const columns = isComprehension
      ? this.query(query, withoutPaths(first, scope), NO_VARIABLES)
      : this.query(query, scope, scope);
    if (mode !== 'collect') return mode === 'count' ? INTEGER : BOOLEAN;
    if (columns.size !== 1) this.faults.reject('COLLECT {} must end with a RETURN of one column', first);
    return listOf([...columns.values()][0] ?? ANY);
  }
}
