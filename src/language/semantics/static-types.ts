// What Neo4j knows of a value before it runs a statement: the kinds that it may have. Null has them all.
import { typeOf, type Value } from '../values/value';

const NAMES = [
  'BOOLEAN',
  'STRING',
  'INTEGER',
  'FLOAT',
  'POINT',
  'DURATION',
  'DATE',
  'LOCAL TIME',
  'ZONED TIME',
  'LOCAL DATETIME',
  'ZONED DATETIME',
  'LIST',
  'MAP',
  'NODE',
  'RELATIONSHIP',
  'PATH',
];

export interface StaticType {
  /** One bit for each of NAMES. */
  readonly kinds: number;
  /** If it is a list. Unset, they may be anything. */
  readonly items?: StaticType;
}

export const ANY: StaticType = { kinds: 2 ** NAMES.length - 1 };

export function either(...types: StaticType[]): StaticType {
  const lists = types.filter((type) => mayBe(type, LIST));
  const kinds = types.reduce((all, type) => all | type.kinds, 0);
  return { kinds, items: lists.length === 1 ? lists[0].items : undefined };
}

/** From the words of a signature, such as `STRING | LIST<NODE>`. A word that is not known admits anything. */
export function staticType(text: string): StaticType {
  const list = /LIST<(.*)>/.exec(text);
  const words = text.replace(/<.*>/, '').split(' | ');
  if (!words.every((word) => NAMES.includes(word))) return ANY;
  const kinds = words.reduce((all, word) => all | (1 << NAMES.indexOf(word)), 0);
  return { kinds, items: list ? staticType(list[1]) : undefined };
}

export const BOOLEAN = staticType('BOOLEAN');
export const STRING = staticType('STRING');
export const INTEGER = staticType('INTEGER');
export const FLOAT = staticType('FLOAT');
export const DURATION = staticType('DURATION');
export const LIST = staticType('LIST');
export const MAP = staticType('MAP');
export const NODE = staticType('NODE');
export const RELATIONSHIP = staticType('RELATIONSHIP');
export const PATH = staticType('PATH');
export const NUMBER = either(INTEGER, FLOAT);
export const ENTITY = either(NODE, RELATIONSHIP);
export const MAP_LIKE = either(MAP, ENTITY);
export const INSTANT = staticType('DATE | LOCAL TIME | ZONED TIME | LOCAL DATETIME | ZONED DATETIME');
export const HAS_FIELDS = either(MAP_LIKE, INSTANT, DURATION, staticType('POINT'));
export const SCALAR: StaticType = { kinds: ANY.kinds & ~either(MAP_LIKE, PATH, LIST).kinds };
/** What a property of a node or relationship can be. */
export const STORED: StaticType = { kinds: SCALAR.kinds | LIST.kinds, items: SCALAR };

export const listOf = (items: StaticType): StaticType => ({ kinds: LIST.kinds, items });

export const itemsOf = (type: StaticType): StaticType => (mayBe(type, LIST) ? (type.items ?? ANY) : ANY);

export function mayBe(type: StaticType, other: StaticType): boolean {
  return (type.kinds & other.kinds) !== 0;
}

export const isSurely = (type: StaticType, other: StaticType): boolean => (type.kinds & ~other.kinds) === 0;

const OF_NAME = new Map(NAMES.map((name) => [name, staticType(name)]));

export const typeOfLiteral = (value: Value): StaticType => OF_NAME.get(typeOf(value)) ?? ANY;

/** The type of one of several values. Of values that differ in kind, Neo4j no longer knows anything. */
export function merged(types: StaticType[]): StaticType {
  const [first = ANY] = types;
  if (types.every((type) => isSurely(type, LIST)) && types.length > 0) return listOf(merged(types.map(itemsOf)));
  if (types.every(({ kinds }) => kinds === first.kinds)) return { kinds: first.kinds };
  return types.every((type) => isSurely(type, NUMBER)) ? NUMBER : ANY;
}

/** Whether Neo4j takes the one where it wants the other. An integer serves as a float, and an entity as a map. */
export function fits(type: StaticType, wanted: StaticType): boolean {
  if ((type.kinds & wanted.kinds & ~LIST.kinds) !== 0) return true;
  if (mayBe(wanted, FLOAT) && mayBe(type, INTEGER)) return true;
  if (mayBe(wanted, MAP) && mayBe(type, ENTITY)) return true;
  return mayBe(type, LIST) && mayBe(wanted, LIST) && (!type.items || !wanted.items || fits(type.items, wanted.items));
}

/** As messages show it. */
export function describeType(type: StaticType): string {
  if (type.kinds === STORED.kinds) return "a property's value";
  const list = type.items && type.items.kinds !== ANY.kinds ? `LIST<${describeType(type.items)}>` : 'LIST';
  const names = NAMES.filter((_, index) => type.kinds & (1 << index)).map((name) => (name === 'LIST' ? list : name));
  return names.join(' or ');
}
