// Translates the ways to take a part of a value: `x.key`, `x[index]` and `x[from..to]`.
import type { PureFunction } from '../../../language/values/functions';
import { slice, subscript } from '../../../language/values/operators';
import type { TypeName } from '../../../language/values/value';
import { hasType, literal } from '../../terms/atoms';
import { ite } from '../../terms/boolean';
import { TRUE } from '../../terms/term';
import { firstOf, mapCases } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { likeAnItemOrNull, likeStrictResult, someItemsOf } from '../symbolic/list-items';
import { formsOf, hasOutline, likeList, likeNull, likePresent, outlined } from '../symbolic/outlines';
import { equality } from '../symbolic/predicates';
import { readProperty } from '../symbolic/reader';
import {
  constantValue,
  type EntityValue,
  flat,
  fromValue,
  isNullEntity,
  type Symbolic,
  type ValueCase,
} from '../symbolic/symbolic';
import { itemAt, sliceOf, throughOnly } from './collections';
import type { Evaluator } from './evaluator';

const SUBSCRIPT: PureFunction = {
  name: '[]',
  nulls: 'partial',
  evaluate: ([subject, index]) => subscript(subject, index),
};

const SLICE: PureFunction = {
  name: '[..]',
  nulls: 'strict',
  returns: ['LIST'],
  evaluate: ([list, from, to]) => slice(list, from, to),
};

/** The fields that are whole numbers, with the types that have them. */
const NUMERIC_FIELDS: { names: RegExp; owners: TypeName[] }[] = [
  { names: /^(year|quarter|month|week|day|dayOfWeek)$/i, owners: ['DATE', 'LOCAL DATETIME', 'ZONED DATETIME'] },
  {
    names: /^(hour|minute|(milli|micro|nano)?second)$/i,
    owners: ['LOCAL TIME', 'ZONED TIME', 'LOCAL DATETIME', 'ZONED DATETIME'],
  },
  { names: /^epoch(Millis|Seconds)$/i, owners: ['ZONED DATETIME'] },
];

/** `subject.key` */
export function lookUp(subject: Symbolic, key: string, evaluator: Evaluator): Symbolic {
  return mapCases(subject, (leaf) => {
    if (leaf.kind === 'map') return leaf.entries.get(key) ?? fromValue(null);
    if (leaf.kind === 'snapshot') return flat(leaf.read(key));
    if (leaf.kind === 'only') return throughOnly(leaf, evaluator, (item, inner) => lookUp(item, key, inner));
    if (leaf.kind === 'entity') return propertyOf(leaf, key, evaluator);
    const field = fieldOf(leaf, key, evaluator);
    return hasOutline(leaf) ? outlined(field, () => [likeNull(), likePresent(), ...entriesOf(leaf, key)]) : field;
  });
}

/** What the key has in those forms of the value that are maps. */
function entriesOf(subject: Symbolic, key: string): ValueCase[] {
  return formsOf(subject).flatMap(({ when, value: form }) => {
    const value = form.kind === 'map' ? form.entries.get(key) : undefined;
    return value ? [{ when, value }] : [];
  });
}

function propertyOf(entity: EntityValue, key: string, { reader, rows }: Evaluator): Symbolic {
  return flat(ite(isNullEntity(entity), literal(null), readProperty(reader, key, entity.term, rows.variables)));
}

/** Whether the subject comes from a function that gives only dates or times with such a field. */
function hasNumericField(subject: Symbolic, key: string): boolean {
  if (subject.kind !== 'value' || subject.term.op.kind !== 'apply') return false;
  const owners = NUMERIC_FIELDS.find(({ names }) => names.test(key))?.owners ?? [];
  return subject.term.op.fn.returns?.every((type) => owners.includes(type)) ?? false;
}

/** A date or time has a number for each field of its type. */
function fieldOf(subject: Symbolic, key: string, evaluator: Evaluator): Symbolic {
  const field = evaluator.applied(SUBSCRIPT, [subject, fromValue(key)]);
  if (field.kind !== 'value' || !hasNumericField(subject, key)) return field;
  return flat(ite(isMissing(subject), literal(null), ite(hasType(field.term, 'INTEGER'), field.term, literal(0n))));
}

function entryByComputedKey(entries: Map<string, Symbolic>, key: Symbolic, evaluator: Evaluator): Symbolic {
  const cases = [...entries].map(([name, value]) => ({ when: equality(key, fromValue(name), evaluator).yes, value }));
  return firstOf([...cases, { when: TRUE, value: fromValue(null) }]);
}

/** `subject[index]` */
export function indexed(subject: Symbolic, index: Symbolic, evaluator: Evaluator): Symbolic {
  const key = constantValue(index);
  if (typeof key === 'string') return lookUp(subject, key, evaluator);
  if (index.kind === 'cases') return mapCases(index, (leaf) => indexed(subject, leaf, evaluator));
  if (subject.kind === 'cases') return mapCases(subject, (leaf) => indexed(leaf, index, evaluator));
  if (subject.kind === 'collection') return itemAt(subject, index, evaluator);
  if (subject.kind === 'entity') return evaluator.unknown('a dynamic property name', 'flat');
  if (subject.kind === 'map' && key === undefined) return entryByComputedKey(subject.entries, index, evaluator);
  if (subject.kind === 'snapshot' && typeof key === 'bigint') return flat(subject.read(String(key)));
  if (subject.kind === 'list' && typeof key === 'bigint') return subject.items.at(Number(key)) ?? fromValue(null);
  const part = evaluator.applied(SUBSCRIPT, [subject, index]);
  return subject.kind === 'list' || hasOutline(subject) ? likeAnItemOrNull(part, subject) : part;
}

/** `list[from..to]` */
export function sliced(list: Symbolic, from: Symbolic, to: Symbolic | undefined, evaluator: Evaluator): Symbolic {
  if (list.kind === 'collection') return sliceOf(list, from, to, evaluator);
  const start = constantValue(from);
  const end = to ? constantValue(to) : BigInt(Number.MAX_SAFE_INTEGER);
  if (list.kind === 'list' && typeof start === 'bigint' && typeof end === 'bigint') {
    return { kind: 'list', items: list.items.slice(Number(start), Number(end)) };
  }
  const args = to ? [list, from, to] : [list, from];
  const part = evaluator.applied(SLICE, args);
  return list.kind === 'list' || hasOutline(list)
    ? likeStrictResult(part, args, () => likeList(someItemsOf(list)))
    : part;
}
