// Translates Cypher expressions. What has no exact model becomes an arbitrary value, which is always sound.
import { Unsupported } from '../../../base/errors';
import { spend } from '../../../base/work';
import type { Expression, Iteration, LabelExpression, Subquery } from '../../../language/cypher/ast';
import { aggregateName, CASE_SUBJECT } from '../../../language/cypher/walk';
import { OPERATOR_FUNCTIONS, type PureFunction } from '../../../language/values/functions';
import { slice, subscript, type ValueOperator } from '../../../language/values/operators';
import type { TypeName } from '../../../language/values/value';
import { hasType, literal } from '../../terms/atoms';
import { and, ite, not, or } from '../../terms/boolean';
import { count, exists } from '../../terms/rewrite';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { applyToLiterals } from '../symbolic/literal-cases';
import {
  arbitraryTruth,
  comparison,
  equality,
  type Fallback,
  fitsType,
  hasLabel,
  labelFormula,
  ofAny,
  ofOnly,
} from '../symbolic/predicates';
import { arbitrary, parameterValue, type Reader, readProperty } from '../symbolic/reader';
import {
  allTrue,
  anyTrue,
  asTerm,
  asTruth,
  casesOf,
  constantValue,
  type Content,
  contentOf,
  copyOf,
  firstOf,
  flat,
  fromValue,
  isMissing,
  isNullEntity,
  mapCases,
  type Members,
  negated,
  type Rows,
  type Symbolic,
  type Truth,
  truthOverCases,
  twoValued,
  UNKNOWN_TRUTH,
  unlessNull,
  widest,
  withVariable,
} from '../symbolic/symbolic';
import { translateCall } from './calls';
import { collection, itemAt, membersOf, narrowed, ordered, sliceOf, throughOnly } from './collections';
import { subqueryRows } from './read-clauses';

const SUBSCRIPT: PureFunction = { name: '[]', nulls: 'partial', evaluate: ([a, b]) => subscript(a, b) };
/** The fields that are whole numbers, with the types that have them. */
const NUMERIC_FIELDS: [RegExp, TypeName[]][] = [
  [/^(year|quarter|month|week|day|dayOfWeek)$/i, ['DATE', 'LOCAL DATETIME', 'ZONED DATETIME']],
  [/^(hour|minute|(milli|micro|nano)?second)$/i, ['LOCAL TIME', 'ZONED TIME', 'LOCAL DATETIME', 'ZONED DATETIME']],
  [/^epoch(Millis|Seconds)$/i, ['ZONED DATETIME']],
];
const SLICE: PureFunction = {
  name: '[..]',
  nulls: 'strict',
  returns: ['LIST'],
  evaluate: ([a, b, c]) => slice(a, b, c),
};

export class Evaluator implements Fallback {
  constructor(
    readonly reader: Reader,
    readonly rows: Rows,
  ) {}

  test(what: string): Term {
    return arbitrary(this.reader, 'bool', what, this.rows.variables);
  }

  unknown(what: string, content: Content = 'any'): Symbolic & { kind: 'value' } {
    return { kind: 'value', term: arbitrary(this.reader, 'value', what, this.rows.variables), content };
  }

  private unknownList(what: string): Term {
    const { term } = this.unknown(what);
    return ite(hasType(term, 'LIST'), term, literal([]));
  }

  /** The variables that anything computed here may depend on. */
  get row(): Term[] {
    return [...this.reader.outer, ...this.rows.variables];
  }

  /** For expressions about one member of a list. */
  within({ variables }: Members): Evaluator {
    return new Evaluator(this.reader, { ...this.rows, variables: [...this.rows.variables, ...variables] });
  }

  term(value: Symbolic): Term {
    return asTerm(value, ({ kind }) => {
      if (kind === 'collection') return this.unknownList('a collected list used as a value');
      const { term } = this.unknown('a map, node or relationship used as a value');
      const isCompound = or(hasType(term, 'MAP'), hasType(term, 'NODE'), hasType(term, 'RELATIONSHIP'));
      return ite(isCompound, term, literal(new Map()));
    });
  }

  /** An absent condition holds. */
  holds(condition: Expression | undefined): Term {
    return condition ? this.truth(condition).yes : TRUE;
  }

  truth(expression: Expression): Truth {
    return asTruth(this.value(expression));
  }

  private with(name: string, value: Symbolic): Evaluator {
    return new Evaluator(this.reader, withVariable(this.rows, name, value));
  }

  /** A function of values. One that may hold nodes is not a function of its term alone. */
  applied(fn: PureFunction, args: Symbolic[]): Symbolic {
    const content = widest(args.map(contentOf));
    if (content === 'any') return this.unknown(`${fn.name} on nodes, relationships or paths`);
    const term = applyToLiterals(
      fn,
      args.map((arg) => this.term(arg)),
    );
    const fixed = constantValue(flat(term));
    if (fixed !== undefined) return fromValue(fixed);
    return {
      kind: 'value',
      term,
      content: fn.returns && !fn.returns.includes('LIST') ? 'flat' : fn.mayNest ? 'data' : content,
    };
  }

  value(expression: Expression): Symbolic {
    spend();
    switch (expression.kind) {
      case 'literal':
        if (typeof expression.value === 'number' && !Number.isFinite(expression.value)) {
          throw new Unsupported('NaN or Infinity');
        }
        return fromValue(expression.value);
      case 'parameter':
        return parameterValue(this.reader, expression.name);
      case 'variable':
        return this.variable(expression.name);
      case 'caseSubject':
        return this.variable(CASE_SUBJECT);
      case 'property':
        return this.lookUp(this.value(expression.subject), expression.key);
      case 'index':
        return this.index(this.value(expression.subject), this.value(expression.index));
      case 'slice': {
        const bounds = [expression.from ?? { kind: 'literal', value: 0n }, expression.to ?? []].flat() as Expression[];
        const [from, to] = bounds.map((part) => this.value(part)) as [Symbolic, Symbolic?];
        return mapCases(this.value(expression.subject), (list) => this.slice(list, from, to));
      }
      case 'list':
        return { kind: 'list', items: expression.items.map((item) => this.value(item)) };
      case 'map':
        return { kind: 'map', entries: new Map(expression.entries.map(({ key, value }) => [key, this.value(value)])) };
      case 'mapProjection': {
        if (expression.all) return this.unknown('a map projection with .*');
        const map = this.value({ kind: 'map', entries: expression.entries });
        return firstOf([
          { when: isMissing(this.value(expression.subject)), value: fromValue(null) },
          { when: TRUE, value: map },
        ]);
      }
      case 'not':
        return negated(this.truth(expression.operand));
      case 'connective':
        return this.connective(expression.operator, this.truth(expression.left), this.truth(expression.right));
      case 'comparison':
        return comparison(expression.operator, this.value(expression.left), this.value(expression.right), this);
      case 'operator':
        return this.operator(expression.operator, this.value(expression.left), this.value(expression.right));
      case 'isNull':
        return twoValued(isMissing(this.value(expression.operand)));
      case 'isType': {
        const operand = this.value(expression.operand);
        if (contentOf(operand) === 'any') return twoValued(this.test('a type test on nodes or relationships'));
        return twoValued(fitsType(this.term(operand), expression.type, this));
      }
      case 'hasLabels':
        return this.hasLabels(this.value(expression.subject), expression.labels);
      case 'case': {
        const inner = expression.subject ? this.with(CASE_SUBJECT, this.value(expression.subject)) : this;
        const branches = expression.branches.map(({ when, then }) => ({
          when: inner.holds(when),
          value: this.value(then),
        }));
        return firstOf([
          ...branches,
          { when: TRUE, value: this.value(expression.otherwise ?? { kind: 'literal', value: null }) },
        ]);
      }
      case 'call':
        return this.rows.scope.get(aggregateName(expression)) ?? translateCall(expression, this);
      case 'iteration':
        return this.iteration(expression);
      case 'reduce':
        return this.unknown('reduce()');
      case 'subquery':
        return this.subquery(expression);
    }
  }

  private variable(name: string): Symbolic {
    const value = this.rows.scope.get(name);
    if (!value) throw new Unsupported(`the variable ${name}, which is out of scope here`);
    return value;
  }

  private hasLabels(value: Symbolic, labels: LabelExpression): Truth {
    return truthOverCases(value, (subject) => {
      if (subject.kind === 'only') return ofOnly(subject, this.within(subject).hasLabels(subject.item, labels));
      if (subject.kind !== 'entity') {
        return unlessNull(isMissing(subject), this.test('a label test on a computed node'));
      }
      return unlessNull(
        isNullEntity(subject),
        labelFormula(labels, (name) => hasLabel(subject, name, this.reader.time), this),
      );
    });
  }

  private slice(list: Symbolic, from: Symbolic, to?: Symbolic): Symbolic {
    if (list.kind === 'collection') return sliceOf(list, from, to, this);
    const start = constantValue(from);
    const end = to ? constantValue(to) : BigInt(Number.MAX_SAFE_INTEGER);
    if (list.kind === 'list' && typeof start === 'bigint' && typeof end === 'bigint') {
      return { kind: 'list', items: list.items.slice(Number(start), Number(end)) };
    }
    return this.applied(SLICE, to ? [list, from, to] : [list, from]);
  }

  lookUp(subject: Symbolic, key: string): Symbolic {
    return mapCases(subject, (leaf) => {
      if (leaf.kind === 'map') return leaf.entries.get(key) ?? fromValue(null);
      if (leaf.kind === 'snapshot') return flat(leaf.read(key));
      if (leaf.kind === 'only') return throughOnly(leaf, this, (item, inner) => inner.lookUp(item, key));
      if (leaf.kind !== 'entity') return this.field(leaf, key);
      return flat(
        ite(isNullEntity(leaf), literal(null), readProperty(this.reader, key, leaf.term, this.rows.variables)),
      );
    });
  }

  /** A date or time has a number for each field of its type. */
  private field(subject: Symbolic, key: string): Symbolic {
    const result = this.applied(SUBSCRIPT, [subject, fromValue(key)]);
    const types = subject.kind === 'value' && subject.term.op.kind === 'apply' ? subject.term.op.fn.returns : undefined;
    const [, owners = []] = NUMERIC_FIELDS.find(([names]) => names.test(key)) ?? [];
    if (!types?.every((type) => owners.includes(type)) || result.kind !== 'value') return result;
    return flat(ite(isMissing(subject), literal(null), ite(hasType(result.term, 'INTEGER'), result.term, literal(0n))));
  }

  private index(subject: Symbolic, index: Symbolic): Symbolic {
    const key = constantValue(index);
    if (typeof key === 'string') return this.lookUp(subject, key);
    if (index.kind === 'cases') return mapCases(index, (each) => this.index(subject, each));
    if (subject.kind === 'cases') return mapCases(subject, (each) => this.index(each, index));
    if (subject.kind === 'collection') return itemAt(subject, index, this);
    if (typeof key === 'bigint' && subject.kind === 'snapshot') return flat(subject.read(String(key)));
    if (subject.kind === 'map' && key === undefined) {
      const cases = [...subject.entries].map(([name, value]) => ({
        when: equality(index, fromValue(name), this).yes,
        value,
      }));
      return firstOf([...cases, { when: TRUE, value: fromValue(null) }]);
    }
    if (typeof key === 'bigint' && subject.kind === 'list') return subject.items.at(Number(key)) ?? fromValue(null);
    return subject.kind === 'entity'
      ? this.unknown('a dynamic property name', 'flat')
      : this.applied(SUBSCRIPT, [subject, index]);
  }

  private connective(operator: 'AND' | 'OR' | 'XOR', a: Truth, b: Truth): Truth {
    if (operator !== 'XOR') return (operator === 'AND' ? allTrue : anyTrue)([a, b]);
    return { kind: 'truth', yes: or(and(a.yes, b.no), and(a.no, b.yes)), no: or(and(a.yes, b.yes), and(a.no, b.no)) };
  }

  private operator(operator: ValueOperator, left: Symbolic, right: Symbolic): Symbolic {
    const fn = OPERATOR_FUNCTIONS.get(operator) as PureFunction;
    if (operator === 'IN') return this.membership(left, right);
    if (operator === '+' && left.kind === 'list' && right.kind === 'list') {
      spend(left.items.length + right.items.length);
      return { kind: 'list', items: [...left.items, ...right.items] };
    }
    if (!fn.returns?.includes('BOOLEAN')) return this.applied(fn, [left, right]);
    const bothStrings = and(hasType(this.term(left), 'STRING'), hasType(this.term(right), 'STRING'));
    return unlessNull(not(bothStrings), asTruth(this.applied(fn, [left, right])).yes);
  }

  membership(item: Symbolic, list: Symbolic): Truth {
    if (list.kind === 'cases') return truthOverCases(list, (each) => this.membership(item, each));
    if (list.kind === 'collection') {
      const members = copyOf(list);
      return ofAny(members, equality(item, members.item, this.within(members)));
    }
    if (list.kind === 'list') return anyTrue(list.items.map((each) => equality(item, each, this)));
    const result = asTruth(this.applied(OPERATOR_FUNCTIONS.get('IN') as PureFunction, [item, list]));
    const isFlat = contentOf(item) === 'flat' && contentOf(list) === 'flat';
    const isDecided = isFlat ? and(not(isMissing(item)), not(isMissing(list))) : FALSE;
    const yes = and(not(isMissing(item)), not(isMissing(list)), result.yes);
    return { kind: 'truth', yes, no: ite(isDecided, not(result.yes), and(not(isMissing(list)), result.no)) };
  }

  private iteration({ mode, variable, list, where, map }: Iteration): Symbolic {
    const source = this.value(list);
    const members =
      source.kind === 'collection' || (mode === 'list' && where) ? membersOf(source, this.row) : undefined;
    if (members && mode !== 'single') {
      const own = copyOf(members);
      const inner = this.within(own).with(variable, own.item);
      const truth = where ? inner.truth(where) : twoValued(TRUE);
      if (mode === 'list') {
        return collection({
          ...(where ? narrowed(own, truth.yes) : own),
          row: this.row,
          item: map ? inner.value(map) : own.item,
        });
      }
      return mode === 'any' ? ofAny(own, truth) : negated(ofAny(own, mode === 'all' ? negated(truth) : truth));
    }
    const isKnown = casesOf(source).every(({ value }) => value.kind === 'list' || constantValue(value) === null);
    if (mode === 'list') {
      if (source.kind === 'list' && !where) {
        return { kind: 'list', items: source.items.map((item) => (map ? this.with(variable, item).value(map) : item)) };
      }
      const term = ite(isMissing(source), literal(null), this.unknownList('a list comprehension'));
      return { kind: 'value', term, content: map ? 'any' : contentOf(source) };
    }
    if (!isKnown || mode === 'single') return arbitraryTruth(this, `${mode}() over a list`);
    return truthOverCases(source, (leaf) => {
      if (leaf.kind !== 'list') return UNKNOWN_TRUTH;
      const truths = leaf.items.map((item) => (where ? this.with(variable, item).truth(where) : twoValued(TRUE)));
      return mode === 'all' ? allTrue(truths) : mode === 'any' ? anyTrue(truths) : negated(anyTrue(truths));
    });
  }

  private subquery({ mode, query }: Subquery): Symbolic {
    const rows = subqueryRows(query, this.rows, this.reader);
    if (mode === 'collect') {
      const [item] = rows?.scope.values() ?? [];
      if (!rows) return { kind: 'value', term: this.unknownList('this COLLECT {}'), content: 'any' };
      const members = { variables: rows.variables, guard: rows.guard, item, row: this.row };
      return collection(this.reader.reads ? members : ordered(members));
    }
    if (mode === 'exists') return twoValued(rows ? exists(rows.variables, rows.guard) : this.test('this EXISTS {}'));
    return rows ? flat(count(rows.variables, rows.guard)) : this.unknown('this COUNT {}', 'flat');
  }
}
