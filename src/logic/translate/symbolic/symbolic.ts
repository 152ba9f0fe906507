// What a Cypher expression denotes, as terms over the variables of the current row.
import { spend } from '../../../base/work';
import { isScalar, type Value } from '../../../language/values/value';
import { element, literal, nowhere, same, valueOf } from '../../terms/atoms';
import { and } from '../../terms/boolean';
import { exists } from '../../terms/rewrite';
import { type ElementSort, FALSE, type Term } from '../../terms/term';
import { type Truth, truthTerm } from './truth';

export type Symbolic =
  | PlainValue
  | EntityValue
  | Truth
  | { kind: 'list'; items: Symbolic[] }
  | { kind: 'map'; entries: Map<string, Symbolic> }
  /** The result of properties(), or a line of a CSV file. */
  | { kind: 'snapshot'; isNull: Term; mayHoldNulls?: boolean; row: readonly Term[]; read(key: string): Term }
  /** A list of any length, such as collect() gives. */
  | ({ kind: 'collection' } & Members)
  /** The node or relationship that is the one member, or null if there is none. */
  | ({ kind: 'only' } & Members)
  /** Exactly one `when` holds. */
  | { kind: 'cases'; cases: ValueCase[] };

/**
 * How much is known of a value. 'flat' is null, a scalar or a list of scalars, so = on it is two-valued unless it
 * is null. 'data' may also be a map or hold nulls. 'any' may hold nodes, whose properties change under it.
 */
export type Content = 'flat' | 'data' | 'any';

/** A value that is one term, whose parts are not known apart. */
export interface PlainValue {
  kind: 'value';
  term: Term;
  content: Content;
  /** It is like one of these, for some values of their variables, in all that decides whether Neo4j accepts it. */
  outline?(): ValueCase[];
}

/** A node or a relationship. */
export interface EntityValue {
  kind: 'entity';
  term: Term;
  nullable: boolean;
  /** The types that a relationship can have; any, if absent. */
  types?: string[];
  ends?: [from: Term, to: Term];
  /** A time at which it existed. */
  seenAt?: number;
}

/** One `item` for each tuple of `variables` that satisfies `guard`. */
export interface Members {
  variables: readonly Term[];
  guard: Term;
  item: Symbolic;
  /** The other variables that it may depend on. */
  row: readonly Term[];
  /** Whether a member comes first, if that is known. */
  isFirst?: Term;
}

export interface ValueCase {
  when: Term;
  value: Symbolic;
}

export const flat = (term: Term): PlainValue => ({ kind: 'value', term, content: 'flat' });

/** A node or relationship that is not null. */
export const entityValue = (term: Term): EntityValue => ({ kind: 'entity', term, nullable: false });

export const collection = (members: Members): Symbolic => ({ ...members, kind: 'collection' });

export const someMember = ({ variables, guard }: Members, condition: Term): Term =>
  exists(variables, and(guard, condition));

/** Whether a variable for a node, relationship or position stands for none. */
export const isAbsent = (variable: Term): Term => same(variable, nowhere(variable.sort as ElementSort));

export const isNullEntity = ({ term, nullable }: EntityValue): Term => (nullable ? isAbsent(term) : FALSE);

export const isAtIndex = (position: Term, index: number): Term => same(position, element(index, 'position'));

/** A map with the same keys, and each value changed. */
export function mapEntries(
  entries: ReadonlyMap<string, Symbolic>,
  change: (value: Symbolic, key: string) => Symbolic,
): Map<string, Symbolic> {
  return new Map([...entries].map(([key, value]) => [key, change(value, key)]));
}

export function fromValue(value: Value): Symbolic {
  spend();
  if (Array.isArray(value)) return { kind: 'list', items: value.map(fromValue) };
  if (value instanceof Map) {
    return { kind: 'map', entries: new Map([...value].map(([key, item]) => [key, fromValue(item)])) };
  }
  return flat(literal(value));
}

/** The value, when it is the same on every row. */
export function constantValue(value: Symbolic): Value | undefined {
  spend();
  switch (value.kind) {
    case 'value':
      return valueOf(value.term);
    case 'truth':
      return valueOf(truthTerm(value));
    case 'list':
      return constantValues(value.items);
    case 'map': {
      const values = constantValues([...value.entries.values()]);
      if (!values) return undefined;
      return new Map([...value.entries.keys()].map((key, index) => [key, values[index]]));
    }
    case 'entity':
    case 'snapshot':
    case 'collection':
    case 'only':
    case 'cases':
      return undefined;
  }
}

function constantValues(items: Symbolic[]): Value[] | undefined {
  const values = items.map(constantValue);
  return values.every((value) => value !== undefined) ? values : undefined;
}

export const isAlwaysNull = (value: Symbolic): boolean => constantValue(value) === null;

export function widest(contents: Content[]): Content {
  if (contents.includes('any')) return 'any';
  return contents.includes('data') ? 'data' : 'flat';
}

export function contentOf(value: Symbolic): Content {
  spend();
  switch (value.kind) {
    case 'value':
      return value.content;
    case 'truth':
      return 'flat';
    case 'cases':
      return widest(value.cases.map((each) => contentOf(each.value)));
    case 'list': {
      const isFlat = value.items.every((item) => isScalar(constantValue(item) ?? null));
      return widest([isFlat ? 'flat' : 'data', ...value.items.map(contentOf)]);
    }
    case 'map':
      return widest(['data', ...[...value.entries.values()].map(contentOf)]);
    case 'snapshot':
      return 'data';
    case 'collection':
      return widest(['data', contentOf(value.item)]);
    case 'entity':
    case 'only':
      return 'any';
  }
}
