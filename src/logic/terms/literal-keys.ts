// The keys that a statement takes from its own text. Each property of one is a literal, or a field of a list of them.
import { LIMITS } from '../../base/limits';
import type { Value } from '../../language/values/value';
import { chosen, columnOf, valueOf } from './atoms';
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
  const isKnown = op.kind === 'choice' ? op.choice.column !== undefined : (valueOf(term) ?? null) !== null;
  return isKnown ? [term] : [];
}

/** Each way to pick one item of each list. Undefined if there are too many. */
export function combinations<Item>(lists: readonly (readonly Item[])[], most: number): Item[][] | undefined {
  if (lists.reduce((product, { length }) => product * length, 1) > most) return undefined;
  return lists.reduce<Item[][]>((picks, list) => picks.flatMap((pick) => list.map((item) => [...pick, item])), [[]]);
}

/** Fields that are read at one position come from one item. */
function keysOf(parts: Term[]): LiteralKeys | [] {
  const fields = parts.filter((part) => columnOf(part));
  const places = [...new Map(fields.map((field) => [field.args[0], [...(columnOf(field)?.cells.keys() ?? [])]]))];
  const placeOf = (field: Term): number => places.findIndex(([position]) => position === field.args[0]);
  const rows = combinations(
    places.map(([, indexes]) => indexes),
    LIMITS.translation.literalKeys,
  );
  if (!rows) return [];
  const positions = places.map(() => freshVariable('position'));
  const terms = parts.map((part) =>
    part.op.kind === 'choice' ? chosen(part.op.choice, [positions[placeOf(part)]]) : part,
  );
  const keys = rows.map((row) =>
    parts.map((part) => valueOf(part) ?? columnOf(part)?.cells[row[placeOf(part)]] ?? null),
  );
  return { positions, terms, keys: keys.filter((key) => !key.includes(null)) };
}

/** `values` are those of the key's properties. */
export const literalKeysIn = (values: Term[]): LiteralKeys[] =>
  (
    combinations(
      values.map((value) => [...new Set(literalsIn(value))]),
      LIMITS.translation.literalKeys,
    ) ?? []
  )
    .flatMap(keysOf)
    .filter(({ keys }) => keys.length > 0);
