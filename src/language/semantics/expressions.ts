// Checks an expression in its scope, and gives its static type.
import { withEntry } from '../../base/extending';
import { didYouMean } from '../../base/source';
import type { Expression, Iteration, LabelExpression, Subquery } from '../cypher/ast';
import { aggregatesIn, findAll } from '../cypher/walk';
import { checkFunction } from './calls';
import type { Faults, Scope } from './faults';
import { checkOperator } from './operators';
import {
  ANY,
  BOOLEAN,
  either,
  ENTITY,
  HAS_FIELDS,
  INTEGER,
  isSurely,
  itemsOf,
  LIST,
  listOf,
  MAP,
  MAP_LIKE,
  mayBe,
  merged,
  type StaticType,
  STORED,
  STRING,
  typeOfLiteral,
} from './static-types';

type ExpressionOf<Kind extends Expression['kind']> = Expression & { kind: Kind };

const NAMES = either(STRING, listOf(STRING));

export class ExpressionChecker {
  constructor(
    private readonly faults: Faults,
    /** Subqueries hold clauses, which hold expressions. */
    private readonly subquery: (subquery: Subquery, scope: Scope) => StaticType,
  ) {}

  variable(name: string, scope: Scope, at: number): StaticType {
    return (
      scope.get(name) ??
      this.faults.fail(`the variable \`${name}\` is not defined${didYouMean(name, [...scope.keys()])}`, at)
    );
  }

  /** Outside the items of WITH and RETURN. `what` names the place for messages. */
  plain(expression: Expression, scope: Scope, wanted = ANY, what = ''): StaticType {
    const [aggregate] = aggregatesIn(expression);
    if (aggregate) {
      this.faults.fail(`${aggregate.name}() aggregates, so it can only stand in WITH or RETURN`, aggregate.at);
    }
    return this.expect(expression, scope, wanted, what);
  }

  condition(expression: Expression | undefined, scope: Scope): void {
    if (expression) this.plain(expression, scope, BOOLEAN, 'WHERE');
  }

  labels(labels: LabelExpression | undefined, scope: Scope): void {
    if (!labels || labels.kind === 'label') return;
    for (const { expression } of findAll(labels, 'dynamicLabel')) {
      this.plain(expression, scope, NAMES, 'a dynamic label or type');
    }
  }

  expect(expression: Expression, scope: Scope, wanted = ANY, what = ''): StaticType {
    const isPattern = expression.kind === 'subquery' && expression.bare && expression.mode === 'exists';
    if (isPattern && wanted !== BOOLEAN && !expression.isInExists) {
      this.faults.forms.add('pattern-as-value');
      this.typeOf(expression, scope);
      return ANY;
    }
    const type = this.typeOf(expression, scope);
    if (wanted === BOOLEAN && isSurely(type, LIST)) this.faults.forms.add('list-as-condition');
    else this.faults.expect(type, wanted, what, expression);
    return type;
  }

  private typeOf(expression: Expression, scope: Scope): StaticType {
    switch (expression.kind) {
      case 'literal':
        return typeOfLiteral(expression.value);
      case 'parameter':
      case 'caseSubject':
        return ANY;
      case 'variable':
        return this.variable(expression.name, scope, expression.at);
      case 'property': {
        const subject = this.expect(expression.subject, scope, HAS_FIELDS, `.${expression.key}`);
        return isSurely(subject, ENTITY) ? STORED : ANY;
      }
      case 'index':
        return this.index(expression, scope);
      case 'slice':
        for (const end of [expression.from, expression.to]) if (end) this.expect(end, scope, INTEGER, 'a slice');
        return listOf(itemsOf(this.expect(expression.subject, scope, LIST, 'a slice')));
      case 'list':
        return listOf(merged(expression.items.map((item) => this.expect(item, scope))));
      case 'mapProjection':
      case 'map':
        if (expression.kind === 'mapProjection') this.expect(expression.subject, scope, MAP_LIKE, 'a map projection');
        for (const { value } of expression.entries) this.expect(value, scope);
        return MAP;
      case 'not':
        this.expect(expression.operand, scope, BOOLEAN, 'NOT');
        return BOOLEAN;
      case 'connective':
        this.expect(expression.left, scope, BOOLEAN, expression.operator);
        this.expect(expression.right, scope, BOOLEAN, expression.operator);
        return BOOLEAN;
      case 'comparison':
        if (expression.isBangEquals) this.faults.reject('Neo4j has no `!=`. Write `<>`', expression);
        this.expect(expression.left, scope);
        this.expect(expression.right, scope);
        return BOOLEAN;
      case 'operator': {
        const left = this.expect(expression.left, scope);
        return checkOperator(expression, left, this.expect(expression.right, scope), this.faults);
      }
      case 'isNull':
      case 'isType':
        this.expect(expression.operand, scope);
        return BOOLEAN;
      case 'hasLabels':
        this.expect(expression.subject, scope, ENTITY, 'a test of labels');
        this.labels(expression.labels, scope);
        return BOOLEAN;
      case 'case':
        return this.case(expression, scope);
      case 'call': {
        const types = expression.args.map((each) => this.expect(each, scope));
        return checkFunction(expression, types, this.faults);
      }
      case 'iteration':
        return this.iteration(expression, scope);
      case 'reduce':
        return this.reduce(expression, scope);
      case 'subquery':
        return this.subquery(expression, scope);
    }
  }

  private index({ subject, index }: ExpressionOf<'index'>, scope: Scope): StaticType {
    const container = this.expect(subject, scope, either(LIST, MAP_LIKE), '[...]');
    if (!mayBe(container, MAP_LIKE)) {
      this.expect(index, scope, INTEGER, 'the index of a list');
      return itemsOf(container);
    }
    this.expect(index, scope, isSurely(container, MAP_LIKE) ? STRING : ANY, 'a key');
    return isSurely(container, ENTITY) ? STORED : ANY;
  }

  private case({ subject, branches, otherwise }: ExpressionOf<'case'>, scope: Scope): StaticType {
    if (subject) this.expect(subject, scope);
    for (const { when } of branches) this.expect(when, scope, BOOLEAN, 'WHEN');
    const results = [...branches.map(({ then }) => then), ...(otherwise ? [otherwise] : [])];
    return merged(results.map((each) => this.expect(each, scope)));
  }

  private forEachItem(expression: Expression, scope: Scope, wanted = ANY): StaticType {
    const [aggregate] = aggregatesIn(expression);
    if (aggregate) this.faults.reject(`${aggregate.name}() cannot be computed for each item of a list`, aggregate);
    return this.expect(expression, scope, wanted, 'WHERE');
  }

  private iteration(iteration: Iteration, scope: Scope): StaticType {
    const { mode, variable, list, where, map } = iteration;
    const item = itemsOf(this.expect(list, scope, LIST, 'IN'));
    const inner = withEntry(scope, variable, item);
    if (where) this.forEachItem(where, inner, BOOLEAN);
    if (mode === 'list') return listOf(map ? this.forEachItem(map, inner) : item);
    if (!where) this.faults.reject(`${mode}() needs a WHERE`, iteration);
    return BOOLEAN;
  }

  private reduce({ accumulator, initial, variable, list, step }: ExpressionOf<'reduce'>, scope: Scope): StaticType {
    const start = this.expect(initial, scope);
    const item = itemsOf(this.expect(list, scope, LIST, 'IN'));
    const next = this.forEachItem(step, withEntry(withEntry(scope, variable, item), accumulator, start));
    this.faults.expect(next, isSurely(start, LIST) ? LIST : start, 'the step of reduce()', step);
    return merged([start, next]);
  }
}
