// The keys that a statement takes from its own text. Each property of one is a literal, or a field of a list of them.
import { LIMITS } from '../../base/limits';
import type { Value } from '../../language/values/value';
import { chosen, columnOf, isField, valueOf } from './atoms';
import { freshVariable, type Term } from './term';

/** The keys that `terms` give for all choices of `positions`. */
export interface LiteralKeys {
  positions: Term[];
  terms: Term[];
  /** Without those that hold a null. */
  keys: Value[][];
}

/** The literals and fields that the term can be. It may be other things too. */
function literalsIn(term: Term): Term[] {
  const { op } = term;
  if (op.kind === 'ite') return term.args.slice(1).flatMap(literalsIn);
  const isLiteral = op.kind === 'literal' && op.value !== null;
  return isField(term) || isLiteral ? [term] : [];
}

/** Each way to pick one item of each list. Undefined if there are too many. */
export function combinations<Item>(lists: readonly (readonly Item[])[], most: number): Item[][] | undefined {
  const amount = lists.reduce((product, { length }) => product * length, 1);
  if (amount > most) return undefined;
  let picks: Item[][] = [[]];
  for (const list of lists) picks = picks.flatMap((pick) => list.map((item) => [...pick, item]));
  return picks;
}

/** Fields that are read at one position come from one item. Undefined if there are too many keys. */
function keysOf(parts: Term[]): LiteralKeys | undefined {
  const indexesByPosition = new Map<Term, number[]>();
  for (const part of parts) {
    const column = columnOf(part);
    if (column) indexesByPosition.set(part.args[0], [...column.cells.keys()]);
  }
  const rows = combinations([...indexesByPosition.values()], LIMITS.translation.literalKeys);
  if (!rows) return undefined;

  const givenPositions = [...indexesByPosition.keys()];
  const placeOf = (field: Term): number => givenPositions.indexOf(field.args[0]);
  const positions = givenPositions.map(() => freshVariable('position'));
  const atOwnPosition = (part: Term): Term =>
    part.op.kind === 'choice' ? chosen(part.op.choice, [positions[placeOf(part)]]) : part;
  const valueIn = (row: number[], part: Term): Value =>
    valueOf(part) ?? columnOf(part)?.cells[row[placeOf(part)]] ?? null;
  const keys = rows.map((row) => parts.map((part) => valueIn(row, part)));
  return { positions, terms: parts.map(atOwnPosition), keys: keys.filter((key) => !key.includes(null)) };
}

/** `values` are those of the key's properties. */
export function literalKeysIn(values: Term[]): LiteralKeys[] {
  const options = values.map((value) => [...new Set(literalsIn(value))]);
  const picks = combinations(options, LIMITS.translation.literalKeys) ?? [];
  return picks.flatMap((parts) => keysOf(parts) ?? []).filter(({ keys }) => keys.length > 0);
}
