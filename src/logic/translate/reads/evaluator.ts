// A place in a query: its rows, and what is read from there. Expressions hold subqueries, whose clauses hold
// expressions again. So the files of this folder reach expressions only through an Evaluator, which expression.ts
// makes.
import type { Expression } from '../../../language/cypher/ast';
import type { PureFunction } from '../../../language/values/functions';
import { hasType, literal } from '../../terms/atoms';
import { and, ite, or } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { asTerm, asTruth } from '../symbolic/coercions';
import { likeStrictResult } from '../symbolic/list-items';
import { applyToLiterals } from '../symbolic/literal-cases';
import { hasOutline, likeMap, outlined } from '../symbolic/outlines';
import type { Fallback } from '../symbolic/predicates';
import { arbitrary, type Reader } from '../symbolic/reader';
import { isNoLabels } from '../symbolic/refusals';
import { extended, filtered, type Rows, withBinding } from '../symbolic/rows';
import {
  constantValue,
  type Content,
  contentOf,
  flat,
  fromValue,
  type Members,
  type PlainValue,
  type Symbolic,
  type ValueCase,
  widest,
} from '../symbolic/symbolic';
import type { Truth } from '../symbolic/truth';
import { variablesOf } from '../symbolic/variables';

type TranslateExpression = (expression: Expression, evaluator: Evaluator) => Symbolic;

export class Evaluator implements Fallback {
  constructor(
    readonly reader: Reader,
    readonly rows: Rows,
    private readonly translate: TranslateExpression,
  ) {}

  /** The variables that anything computed here may depend on. */
  get row(): Term[] {
    return [...this.reader.outer, ...this.rows.variables];
  }

  /** For other rows. */
  over(rows: Rows, reader = this.reader): Evaluator {
    return new Evaluator(reader, rows, this.translate);
  }

  /** For expressions about one member of a list. */
  within({ variables, guard }: Members): Evaluator {
    return this.over(extended(this.rows, variables)).onlyIf(() => guard);
  }

  /** For expressions about one of `itemsOf` a list. */
  onItem({ when, value }: ValueCase): Evaluator {
    const { row } = this;
    const own = new Set([...when.free, ...variablesOf(value)].filter((each) => !row.includes(each)));
    return this.over(extended(this.rows, [...own])).onlyIf(() => when);
  }

  /** For expressions that Neo4j computes only where the condition holds, and that cannot fail elsewhere. */
  onlyIf(condition: () => Term): Evaluator {
    const { reader } = this;
    if (!reader.onFailure) return this;
    return this.over(this.rows, { ...reader, onFailure: (fails) => reader.onFailure?.(and(condition(), fails)) });
  }

  /** Notes that Neo4j fails on the rows where the condition holds. */
  failsIf(condition: () => Term): void {
    if (!this.reader.onFailure) return;
    const fails = condition();
    if (fails !== FALSE) this.reader.onFailure(and(this.rows.guard, fails));
  }

  /** Whether there is a label or type of one of the names, or of each, in `:$(expression)`. */
  dynamicLabel(expression: Expression): Term {
    this.failsIf(() => isNoLabels(this.value(expression)));
    return this.test('a dynamic label');
  }

  /** With one more name in scope. */
  with(name: string, value: Symbolic): Evaluator {
    return this.over(withBinding(this.rows, name, value));
  }

  value(expression: Expression): Symbolic {
    return this.translate(expression, this);
  }

  truth(expression: Expression): Truth {
    return asTruth(this.value(expression));
  }

  /** An absent condition holds. */
  holds(condition: Expression | undefined): Term {
    return condition ? this.truth(condition).yes : TRUE;
  }

  /** The rows that pass a WHERE. */
  where(condition: Expression | undefined): Rows {
    return filtered(this.rows, this.holds(condition));
  }

  /** An arbitrary answer for each row. `what` tells the user which construct has no exact model. */
  test(what: string): Term {
    return arbitrary(this.reader, 'bool', what, this.rows.variables);
  }

  /** An arbitrary value for each row. */
  unknown(what: string, content: Content = 'any'): PlainValue {
    return { kind: 'value', term: arbitrary(this.reader, 'value', what, this.rows.variables), content };
  }

  /** An arbitrary map, node, relationship or path for each row. */
  unknownCompound(what: string): PlainValue {
    return outlined(this.unknown(what), () => [likeMap()]);
  }

  /** An arbitrary list for each row. */
  unknownList(what: string): Term {
    const { term } = this.unknown(what);
    return ite(hasType(term, 'LIST'), term, literal([]));
  }

  /** The value as one term. Of a part that has none, only the type is kept. */
  term(value: Symbolic): Term {
    return asTerm(value, ({ kind }) => {
      if (kind === 'collection') return this.unknownList('a collected list used as a value');
      const { term } = this.unknown('a map, node or relationship used as a value');
      const isCompound = or(hasType(term, 'MAP'), hasType(term, 'NODE'), hasType(term, 'RELATIONSHIP'));
      return ite(isCompound, term, literal(new Map()));
    });
  }

  /** A function of values. One that may hold nodes is not a function of its term alone. */
  applied(fn: PureFunction, args: Symbolic[]): Symbolic {
    const content = widest(args.map(contentOf));
    const withOutline = (result: Symbolic): Symbolic =>
      fn.nulls === 'strict' ? likeStrictResult(result, args) : result;
    if (content === 'any') return withOutline(this.unknown(`${fn.name} on nodes, relationships or paths`));
    const terms = args.map((arg) => this.term(arg));
    const term = applyToLiterals(fn, terms);
    const fixed = constantValue(flat(term));
    if (fixed !== undefined) return fromValue(fixed);
    const result: Symbolic = { kind: 'value', term, content: contentOfResult(fn, content) };
    return args.some(hasOutline) ? withOutline(result) : result;
  }
}

function contentOfResult(fn: PureFunction, ofArguments: Content): Content {
  if (fn.returns && !fn.returns.includes('LIST')) return 'flat';
  return fn.mayNest ? 'data' : ofArguments;
}
