// Makes a computed node or relationship, such as `coalesce(a, b)` or `head(nodes)`, into a row variable.
import type { EntityKind } from '../../../language/cypher/ast';
import { same } from '../../terms/atoms';
import { and, anyOf, or } from '../../terms/boolean';
import { FALSE, freshVariable, type Term } from '../../terms/term';
import { casesOf } from './cases';
import { isMissing } from './coercions';
import { existsAt } from './labels';
import { arbitrary, type Reader } from './reader';
import { extended, filtered, type Rows, withBinding } from './rows';
import { type EntityValue, entityValue, isAbsent, someMember, type Symbolic, type ValueCase } from './symbolic';

/** An entity, and the rows that have it as a variable. */
export interface BoundEntity {
  entity: EntityValue;
  rows: Rows;
}

type Possibility = EntityValue | 'anything';

const ENTITY_KINDS: EntityKind[] = ['node', 'relationship'];

const mayBeAnything = (leaf: Symbolic): boolean => leaf.kind === 'value' && leaf.content === 'any';

/** What a value may be, other than null or a type error. */
function possibilities(value: Symbolic): Possibility[] {
  return casesOf(value).flatMap(({ value: leaf }): Possibility[] => {
    if (leaf.kind === 'entity') return [leaf];
    if (leaf.kind === 'only') return possibilities(leaf.item);
    return mayBeAnything(leaf) ? ['anything'] : [];
  });
}

/** Whether a value may be a node, and whether a relationship. */
export function sortsOf(value: Symbolic): EntityKind[] {
  const options = possibilities(value);
  return ENTITY_KINDS.filter((sort) => options.some((each) => each === 'anything' || each.term.sort === sort));
}

/** Undefined if it may have any type. */
function relationshipTypesOf(value: Symbolic): string[] | undefined {
  const types: string[] = [];
  for (const option of possibilities(value)) {
    if (option === 'anything' || !option.types) return undefined;
    types.push(...option.types);
  }
  return [...new Set(types)];
}

function hasOnlySort(value: Symbolic, sort: EntityKind): boolean {
  const sorts = sortsOf(value);
  return sorts.length === 1 && sorts[0] === sort;
}

/** A new variable, and the formulas that tie it to a value. */
class EntityVariable {
  readonly term: Term;
  private readonly isNull: Term;

  constructor(
    sort: EntityKind,
    private readonly reader: Reader,
  ) {
    this.term = freshVariable(sort);
    this.isNull = isAbsent(this.term);
  }

  denotes(value: Symbolic, row: readonly Term[]): Term {
    return anyOf(casesOf(value).map((each) => this.denotesInCase(each, row)));
  }

  private denotesInCase({ when, value: leaf }: ValueCase, row: readonly Term[]): Term {
    const { term, isNull, reader } = this;
    if (leaf.kind === 'entity' && leaf.term.sort === term.sort) return and(when, same(term, leaf.term));
    if (leaf.kind === 'only') {
      const isMember = someMember(leaf, this.denotes(leaf.item, [...row, ...leaf.variables]));
      return and(when, or(isMember, and(isNull, isMissing(leaf))));
    }
    if (!mayBeAnything(leaf)) return and(when, isNull);
    const isPicked = arbitrary(reader, 'bool', 'a node or relationship that comes from a path or a function', row);
    return and(when, isPicked, or(isNull, existsAt(entityValue(term), reader.time)));
  }
}

/** A value of another sort counts as null. One of which nothing is known stands for any number of things that exist. */
export function bindEntity(value: Symbolic, rows: Rows, sort: EntityKind, reader: Reader): BoundEntity {
  if (value.kind === 'entity' && value.term.sort === sort) return { entity: value, rows };
  const variable = new EntityVariable(sort, reader);
  const entity: EntityValue = {
    kind: 'entity',
    term: variable.term,
    nullable: isMissing(value) !== FALSE || !hasOnlySort(value, sort),
    types: relationshipTypesOf(value),
  };
  const wider = extended(rows, [variable.term]);
  return { entity, rows: filtered(wider, variable.denotes(value, wider.variables)) };
}

/** The same rows, with each `only` in scope as a variable of its own. */
export function withOnlyEntities(input: Rows, reader: Reader): Rows {
  let rows = input;
  for (const [name, value] of input.scope) {
    if (value.kind !== 'only') continue;
    const sorts = sortsOf(value);
    if (sorts.length !== 1) continue;
    const bound = bindEntity(value, rows, sorts[0], reader);
    rows = withBinding(bound.rows, name, bound.entity);
  }
  return rows;
}
