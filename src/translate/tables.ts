// A long list of literals, as seed data has. Spelt out item by item it would make proofs quadratic, so each field
// becomes a function of the position, and a proof first tries what is true of all items: their types, and that they differ.
import { chosen, element, equal, hasType, isNull, literal, newChoice, nowhere, same } from '../logic/atoms';
import { allOf, and, anyOf, implies, not } from '../logic/boolean';
import { forall } from '../logic/rewrite';
import { freshVariable, type Term, TRUE } from '../logic/term';
import { groupingKey } from '../values/compare';
import { literalKey, typeOf, type Value } from '../values/value';
import { constantValue, flat, oneOf, type Symbolic } from './symbolic';

export const LONGEST_SPELT_OUT = 8;

const positionAt = (index: number): Term => element(index, 'position');

/** The item with each literal in it replaced. A path is the keys and indexes that lead to one. */
function mapFields(item: Symbolic, change: (path: string, value: Value) => Symbolic, path = ''): Symbolic {
  const inner = (part: Symbolic, step: string | number): Symbolic =>
    mapFields(part, change, path + JSON.stringify([step]));
  if (item.kind === 'list') return { ...item, items: item.items.map(inner) };
  if (item.kind === 'map')
    return { ...item, entries: new Map([...item.entries].map(([key, part]) => [key, inner(part, key)])) };
  const value = constantValue(item);
  return value === undefined ? item : change(path, value);
}

/** Equal for items that differ only in their literals. */
function shapeOf(item: Symbolic, index: number): unknown {
  if (item.kind === 'list') return item.items.map((part) => shapeOf(part, index));
  if (item.kind === 'map')
    return Object.fromEntries([...item.entries].map(([key, part]) => [key, shapeOf(part, index)]));
  if (constantValue(item) !== undefined) return 'literal';
  return item.kind === 'value' ? item.term.id : `item ${index}`;
}

/** `cells` maps positions to values. `isThere` holds of exactly those positions. */
function column(cells: Map<number, Value>, isThere: (position: Term) => Term): (position: Term) => Term {
  const values = [...new Map([...cells.values()].map((value) => [literalKey(value), value])).values()];
  if (values.length === 1) return () => literal(values[0]);
  const choice = newChoice('value', 'item', {
    values,
    isInjective: new Set([...cells.values()].map(groupingKey)).size === cells.size,
  });
  const at = (position: Term): Term => chosen(choice, [position]);
  const [a, b] = [freshVariable('position'), freshVariable('position')];
  const present = [...cells.values()].filter((value) => value !== null);
  const differ = forall(
    [a, b],
    implies(and(isThere(a), isThere(b), not(isNull(at(a))), equal(at(a), at(b))), same(a, b)),
  );
  const always = (options: Term[]): Term => forall([a], implies(isThere(a), anyOf(options)));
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

/** Whether the list has an item at `position`, and that item. */
export function tableOf(items: Symbolic[], position: Term): { has: Term; item: Symbolic } {
  const shapes = items.map((item, index) => JSON.stringify(shapeOf(item, index)));
  const kinds = [...new Set(shapes)];
  const kind = newChoice('value', 'kind');
  const isOf = (shape: string, at: Term): Term => same(chosen(kind, [at]), literal(BigInt(kinds.indexOf(shape))));
  const isAmong =
    (some: string[]) =>
    (at: Term): Term =>
      anyOf(some.map((shape) => isOf(shape, at)));
  const [has, any] = [isAmong(kinds), freshVariable('position')];
  kind.axiom = and(isOf(shapes[0], positionAt(0)), not(has(nowhere('position'))));
  kind.details = [
    TRUE,
    and(
      ...shapes.map((shape, index) => isOf(shape, positionAt(index))),
      forall([any], implies(has(any), anyOf(items.map((_, index) => same(any, positionAt(index)))))),
    ),
  ];

  const cells = new Map<string, Map<number, Value>>();
  items.forEach((item, index) =>
    mapFields(
      item,
      (path, value) => (cells.set(path, (cells.get(path) ?? new Map<number, Value>()).set(index, value)), item),
    ),
  );
  const fields = new Map(
    [...cells].map(([path, own]) => [
      path,
      column(own, isAmong([...new Set([...own.keys()].map((index) => shapes[index]))]))(position),
    ]),
  );
  const cases = kinds.map((shape) => ({
    when: isOf(shape, position),
    value: mapFields(items[shapes.indexOf(shape)], (path) => flat(fields.get(path) as Term)),
  }));
  return { has: has(position), item: oneOf(cases) };
}
