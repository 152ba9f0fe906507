// A long list of literals, as seed data has. Spelt out item by item it would make proofs quadratic, so each field
// becomes a function of the position, and a proof first tries what is true of all items: their types, and that they differ.
import { spend } from '../../../base/work';
import { groupingKey } from '../../../language/values/compare';
import type { PureFunction } from '../../../language/values/functions';
import { isScalar, literalKey, typeOf, type Value } from '../../../language/values/value';
import {
  chosen,
  element,
  equal,
  hasType,
  isNull,
  literal,
  newChoice,
  nowhere,
  resultOf,
  same,
  valueOf,
} from '../../terms/atoms';
import { allOf, and, anyOf, implies, not } from '../../terms/boolean';
import { Column } from '../../terms/column';
import { forall } from '../../terms/rewrite';
import { type Choice, freshVariable, type Term, TRUE } from '../../terms/term';
import { constantValue, flat, oneOf, type Symbolic } from './symbolic';

/** By the index of the item. Only the items of some shapes may have the field. */
type Cells = ReadonlyMap<number, Value>;
type Field = (position: Term) => Term;

const positionAt = (index: number): Term => element(index, 'position');

/** The item with each literal in it replaced. A path is the keys and indexes that lead to one. */
function mapFields(item: Symbolic, change: (path: string, value: Value) => Symbolic, path = ''): Symbolic {
  const inner = (part: Symbolic, step: string | number): Symbolic =>
    mapFields(part, change, path + JSON.stringify([step]));
  if (item.kind === 'list') return { ...item, items: item.items.map(inner) };
  if (item.kind === 'map') {
    return { ...item, entries: new Map([...item.entries].map(([key, part]) => [key, inner(part, key)])) };
  }
  const value = constantValue(item);
  return value === undefined ? item : change(path, value);
}

/** Equal for items that differ only in their literals. */
function shapeOf(item: Symbolic, index: number): unknown {
  if (item.kind === 'list') return item.items.map((part) => shapeOf(part, index));
  if (item.kind === 'map') {
    return Object.fromEntries([...item.entries].map(([key, part]) => [key, shapeOf(part, index)]));
  }
  if (constantValue(item) !== undefined) return 'literal';
  return item.kind === 'value' ? item.term.id : `item ${index}`;
}

const sources = new WeakMap<Choice, { table: Table; cells: Cells }>();

class Table {
  /** Those of the items, and each of them once. */
  readonly shapes: string[];
  readonly kinds: string[];
  /** The fields that functions have made of other fields. */
  readonly computed = new Map<string, Field | undefined>();
  private readonly kind = newChoice('value', 'kind');

  constructor(items: Symbolic[]) {
    this.shapes = items.map((item, index) => JSON.stringify(shapeOf(item, index)));
    this.kinds = [...new Set(this.shapes)];
    const any = freshVariable('position');
    const isListed = anyOf(items.map((_, index) => same(any, positionAt(index))));
    this.kind.axiom = and(this.isOf(this.shapes[0], positionAt(0)), not(this.has(nowhere('position'))));
    this.kind.details = [
      TRUE,
      allOf([
        ...this.shapes.map((shape, index) => this.isOf(shape, positionAt(index))),
        forall([any], implies(this.has(any), isListed)),
      ]),
    ];
  }

  isOf(shape: string, position: Term): Term {
    return same(chosen(this.kind, [position]), literal(BigInt(this.kinds.indexOf(shape))));
  }

  /** Whether there is an item at the position, and of one of these shapes. */
  has(position: Term, shapes = this.kinds): Term {
    return anyOf(shapes.map((shape) => this.isOf(shape, position)));
  }

  /** `cells` must have all the items of a shape, or none. */
  field(cells: Cells): Field {
    const values = [...new Map([...cells.values()].map((value) => [literalKey(value), value])).values()];
    if (values.length === 1) return () => literal(values[0]);
    const choice = newChoice('value', 'item', {
      column: new Column(this.shapes.map((_, index) => (cells.has(index) ? (cells.get(index) as Value) : values[0]))),
      isInjective: new Set([...cells.values()].map(groupingKey)).size === cells.size,
    });
    sources.set(choice, { table: this, cells });
    const at: Field = (position) => chosen(choice, [position]);
    const shapes = [...new Set([...cells.keys()].map((index) => this.shapes[index]))];
    const a = freshVariable('position');
    const b = freshVariable('position');
    const present = [...cells.values()].filter((value) => value !== null);
    const differ = forall(
      [a, b],
      implies(and(this.has(a, shapes), this.has(b, shapes), not(isNull(at(a))), equal(at(a), at(b))), same(a, b)),
    );
    const always = (options: Term[]): Term => forall([a], implies(this.has(a, shapes), anyOf(options)));
    choice.axiom = and(
      always([...new Set(values.map(typeOf))].map((type) => hasType(at(a), type))),
      ...(new Set(present.map(groupingKey)).size === present.length ? [differ] : []),
    );
    choice.details = [
      always(values.map((value) => same(at(a), literal(value)))),
      allOf([...cells].map(([index, value]) => same(at(positionAt(index)), literal(value)))),
    ];
    return at;
  }
}

/** Whether the list has an item at `position`, and that item. */
export function tableOf(items: Symbolic[], position: Term): { has: Term; item: Symbolic } {
  const table = new Table(items);
  const cells = new Map<string, Map<number, Value>>();
  items.forEach((item, index) =>
    mapFields(item, (path, value) => {
      cells.set(path, (cells.get(path) ?? new Map<number, Value>()).set(index, value));
      return item;
    }),
  );
  const fields = new Map([...cells].map(([path, own]) => [path, table.field(own)(position)]));
  const cases = table.kinds.map((shape) => ({
    when: table.isOf(shape, position),
    value: mapFields(items[table.shapes.indexOf(shape)], (path) => flat(fields.get(path) as Term)),
  }));
  return { has: table.has(position), item: oneOf(cases) };
}

const sourceOf = ({ op }: Term): { table: Table; cells: Cells } | undefined =>
  op.kind === 'choice' ? sources.get(op.choice) : undefined;

/** Undefined unless the function gives a scalar or null for each item that has all the fields. */
function computedCells(fn: PureFunction, args: readonly Term[], indexes: Iterable<number>): Cells | undefined {
  const cells = new Map<number, Value>();
  for (const index of indexes) {
    spend();
    const values = args.map((arg) => (sourceOf(arg) ? sourceOf(arg)?.cells.get(index) : valueOf(arg)));
    if (!values.every((value) => value !== undefined)) continue;
    const result = resultOf(fn, values);
    if (result === undefined || (result !== null && !isScalar(result))) return undefined;
    cells.set(index, result);
  }
  return cells.size > 0 ? cells : undefined;
}

/** A function of literals and of the fields of one item is one more field. Undefined for other arguments. */
export function appliedToFields(fn: PureFunction, args: readonly Term[]): Term | undefined {
  const fields = args.filter((arg) => valueOf(arg) === undefined);
  const source = fields.length > 0 ? sourceOf(fields[0]) : undefined;
  if (!source) return undefined;
  const { table, cells } = source;
  const [position] = fields[0].args;
  if (!fields.every((each) => sourceOf(each)?.table === table && each.args[0] === position)) return undefined;
  const parts = args.map(({ op }) =>
    op.kind === 'choice' ? op.choice.id : op.kind === 'literal' && literalKey(op.value),
  );
  const name = JSON.stringify([fn.name, ...parts]);
  if (!table.computed.has(name)) {
    const results = computedCells(fn, args, cells.keys());
    table.computed.set(name, results && table.field(results));
  }
  return table.computed.get(name)?.(position);
}
