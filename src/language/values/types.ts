// Cypher's types, as in `IS :: LIST<STRING NOT NULL>`.
import { type TypeName, typeOf, type Value } from './value';

/** One alternative of a Cypher type. `items` is set for lists; 'ANY' admits every value but null. */
export interface TypeOption {
  name: Exclude<TypeName, 'NULL'> | 'ANY';
  items?: CypherType;
}

export interface CypherType {
  options: TypeOption[];
  nullable: boolean;
}

export function hasType(value: Value, type: CypherType): boolean {
  if (value === null) return type.nullable;
  return type.options.some(({ name, items }) => {
    if (name !== 'ANY' && name !== typeOf(value)) return false;
    return !items || !Array.isArray(value) || value.every((item) => hasType(item, items));
  });
}

/** Canonical: two spellings of one type print alike. */
export function printType({ options, nullable }: CypherType): string {
  const names = options.map(({ name, items }) => (items ? `LIST<${printType(items)}>` : name));
  if (names.length === 0) return nullable ? 'NULL' : 'NOTHING';
  return [...new Set(names)]
    .sort()
    .map((name) => (nullable ? name : `${name} NOT NULL`))
    .join(' | ');
}
