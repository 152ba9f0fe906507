// A long list of literals, as seed data has. Spelt out item by item it would make proofs quadratic, so each field
// becomes a function of the position, and a proof first tries what is true of all items: their types, and that they
// differ.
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
import { oneOf } from './cases';
import { constantValue, flat, isAtIndex, mapEntries, type Symbolic } from './symbolic';

/** Whether a list has an item at some position, and that item. */
export interface ItemAtPosition {
  has: Term;
  item: Symbolic;
}

/** By the index of the item. Only the items of some shapes may have the field. */
type Cells = ReadonlyMap<number, Value>;
type Field = (position: Term) => Term;

interface FieldSource {
  table: Table;
  cells: Cells;
}

const sources = new WeakMap<Choice, FieldSource>();

const sourceOf = ({ op }: Term): FieldSource | undefined => (op.kind === 'choice' ? sources.get(op.choice) : undefined);

const positionAt = (index: number): Term => element(index, 'position');

const allDiffer = (values: Value[]): boolean => new Set(values.map(groupingKey)).size === values.length;

const distinctLiterals = (values: Value[]): Value[] => [
  ...new Map(values.map((value) => [literalKey(value), value])).values(),
];

/** The item with each literal in it replaced. A path is the keys and indexes that lead to one. */
function mapFields(item: Symbolic, change: (path: string, value: Value) => Symbolic, path = ''): Symbolic {
  const inner = (part: Symbolic, step: string | number): Symbolic =>
    mapFields(part, change, path + JSON.stringify([step]));
  if (item.kind === 'list') return { ...item, items: item.items.map(inner) };
  if (item.kind === 'map') return { ...item, entries: mapEntries(item.entries, inner) };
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

class Table {
  /** The shape of each item. */
  readonly shapes: string[];
  readonly distinctShapes: string[];
  /** The fields that functions have made of other fields. */
  readonly computed = new Map<string, Field | undefined>();
  /** Gives a position the index of its item's shape in `distinctShapes`. */
  private readonly shapeNumber = newChoice('value', 'kind');

  constructor(items: Symbolic[]) {
    this.shapes = items.map((item, index) => JSON.stringify(shapeOf(item, index)));
    this.distinctShapes = [...new Set(this.shapes)];
    const position = freshVariable('position');
    const isListed = anyOf(items.map((_, index) => isAtIndex(position, index)));
    this.shapeNumber.axiom = and(this.hasShape(this.shapes[0], positionAt(0)), not(this.has(nowhere('position'))));
    const eachHasItsShape = this.shapes.map((shape, index) => this.hasShape(shape, positionAt(index)));
    const hasNoOthers = forall([position], implies(this.has(position), isListed));
    this.shapeNumber.details = [TRUE, allOf([...eachHasItsShape, hasNoOthers])];
  }

  hasShape(shape: string, position: Term): Term {
    return same(chosen(this.shapeNumber, [position]), literal(BigInt(this.distinctShapes.indexOf(shape))));
  }

  /** Whether there is an item at the position, and of one of these shapes. */
  has(position: Term, shapes = this.distinctShapes): Term {
    return anyOf(shapes.map((shape) => this.hasShape(shape, position)));
  }

  /** `cells` must have all the items of a shape, or none. */
  field(cells: Cells): Field {
    const values = distinctLiterals([...cells.values()]);
    if (values.length === 1) return () => literal(values[0]);
    // A column has no gaps, and repeating a value adds none that the field cannot have.
    const filled = this.shapes.map((_, index) => {
      const cell = cells.get(index);
      return cell === undefined ? values[0] : cell;
    });
    const choice = newChoice('value', 'item', {
      column: new Column(filled),
      isInjective: allDiffer([...cells.values()]),
    });
    sources.set(choice, { table: this, cells });
    this.describe(choice, cells, values);
    return (position) => chosen(choice, [position]);
  }

  /** Says ever more exactly what a field is: its types and whether its cells differ, its values, and each cell. */
  private describe(field: Choice, cells: Cells, values: Value[]): void {
    const at: Field = (position) => chosen(field, [position]);
    const shapes = [...new Set([...cells.keys()].map((index) => this.shapes[index]))];
    const a = freshVariable('position');
    const b = freshVariable('position');
    const alwaysOneOf = (options: Term[]): Term => forall([a], implies(this.has(a, shapes), anyOf(options)));

    const areEqual = and(this.has(a, shapes), this.has(b, shapes), not(isNull(at(a))), equal(at(a), at(b)));
    const cellsDiffer = forall([a, b], implies(areEqual, same(a, b)));
    const types = [...new Set(values.map(typeOf))];
    const facts = [alwaysOneOf(types.map((type) => hasType(at(a), type)))];
    if (allDiffer([...cells.values()].filter((value) => value !== null))) facts.push(cellsDiffer);
    field.axiom = allOf(facts);
    field.details = [
      alwaysOneOf(values.map((value) => same(at(a), literal(value)))),
      allOf([...cells].map(([index, value]) => same(at(positionAt(index)), literal(value)))),
    ];
  }
}

function cellsByPath(items: Symbolic[]): Map<string, Cells> {
  const byPath = new Map<string, Map<number, Value>>();
  for (const [index, item] of items.entries()) {
    mapFields(item, (path, value) => {
      const cells = byPath.get(path) ?? new Map<number, Value>();
      cells.set(index, value);
      byPath.set(path, cells);
      return item;
    });
  }
  return byPath;
}

export function tableItemAt(items: Symbolic[], position: Term): ItemAtPosition {
  const table = new Table(items);
  const fields = new Map<string, Term>();
  for (const [path, cells] of cellsByPath(items)) fields.set(path, table.field(cells)(position));
  const cases = table.distinctShapes.map((shape) => {
    const sample = items[table.shapes.indexOf(shape)];
    return {
      when: table.hasShape(shape, position),
      value: mapFields(sample, (path) => flat(fields.get(path) as Term)),
    };
  });
  return { has: table.has(position), item: oneOf(cases) };
}

/** What a field or a literal is for one item. */
function cellOf(term: Term, index: number): Value | undefined {
  const source = sourceOf(term);
  return source ? source.cells.get(index) : valueOf(term);
}

/** Undefined unless the function gives a scalar or null for each item that has all the fields. */
function computedCells(fn: PureFunction, args: readonly Term[], indexes: Iterable<number>): Cells | undefined {
  const cells = new Map<number, Value>();
  for (const index of indexes) {
    spend();
    const values = args.map((arg) => cellOf(arg, index));
    if (!values.every((value) => value !== undefined)) continue;
    const result = resultOf(fn, values);
    if (result === undefined || (result !== null && !isScalar(result))) return undefined;
    cells.set(index, result);
  }
  return cells.size > 0 ? cells : undefined;
}

/** Tells fields and literals apart, whatever the position. */
function argumentKey({ op }: Term): number | string | undefined {
  if (op.kind === 'choice') return op.choice.id;
  return op.kind === 'literal' ? literalKey(op.value) : undefined;
}

/** A function of literals and of the fields of one item is one more field. Undefined for other arguments. */
export function appliedToFields(fn: PureFunction, args: readonly Term[]): Term | undefined {
  const fields = args.filter((arg) => valueOf(arg) === undefined);
  const source = fields.length > 0 ? sourceOf(fields[0]) : undefined;
  if (!source) return undefined;
  const { table, cells } = source;
  const [position] = fields[0].args;
  const areOfOneItem = fields.every((each) => sourceOf(each)?.table === table && each.args[0] === position);
  if (!areOfOneItem) return undefined;
  const key = JSON.stringify([fn.name, ...args.map(argumentKey)]);
  if (!table.computed.has(key)) {
    const results = computedCells(fn, args, cells.keys());
    table.computed.set(key, results && table.field(results));
  }
  return table.computed.get(key)?.(position);
}
