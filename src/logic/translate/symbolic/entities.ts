// Makes a computed node or relationship, such as `coalesce(a, b)` or `head(nodes)`, into a row variable.
import { nowhere, same } from '../../terms/atoms';
import { and, anyOf, or } from '../../terms/boolean';
import { FALSE, freshVariable, type Term } from '../../terms/term';
import { existsAt } from './predicates';
import { arbitrary, type Reader } from './reader';
import { casesOf, type EntityValue, filtered, isMissing, type Rows, someMember, type Symbolic } from './symbolic';

type EntitySort = 'node' | 'relationship';

/** What a value may be, other than null or a type error. */
function possibilities(value: Symbolic): (EntityValue | 'anything')[] {
  return casesOf(value).flatMap(({ value: leaf }) => {
    if (leaf.kind === 'only') return possibilities(leaf.item);
    return leaf.kind === 'entity'
      ? [leaf]
      : leaf.kind === 'value' && leaf.content === 'any'
        ? ['anything' as const]
        : [];
  });
}

export function sortsOf(value: Symbolic): EntitySort[] {
  const options = possibilities(value);
  return (['node', 'relationship'] as const).filter((sort) =>
    options.some((each) => each === 'anything' || each.term.sort === sort),
  );
}

/** A value of another sort counts as null. One of which nothing is known stands for any number of things that exist. */
export function asEntity(value: Symbolic, rows: Rows, sort: EntitySort, reader: Reader): [EntityValue, Rows] {
  if (value.kind === 'entity' && value.term.sort === sort) return [value, rows];
  const term = freshVariable(sort);
  const isAbsent = same(term, nowhere(sort));
  const denotes = (computed: Symbolic, variables: readonly Term[]): Term =>
    anyOf(
      casesOf(computed).map(({ when, value: leaf }) => {
        if (leaf.kind === 'entity') return and(when, leaf.term.sort === sort ? same(term, leaf.term) : isAbsent);
        if (leaf.kind === 'only') {
          const isMember = someMember(leaf, denotes(leaf.item, [...variables, ...leaf.variables]));
          return and(when, or(isMember, and(isAbsent, isMissing(leaf))));
        }
        if (leaf.kind !== 'value' || leaf.content !== 'any') return and(when, isAbsent);
        const isPicked = arbitrary(
          reader,
          'bool',
          'a node or relationship that comes from a path or a function',
          variables,
        );
        return and(when, isPicked, or(isAbsent, existsAt({ kind: 'entity', term, nullable: false }, reader.time)));
      }),
    );
  const options = possibilities(value);
  const known = options.filter((each) => each !== 'anything');
  const isKnown = known.length === options.length;
  const entity: EntityValue = {
    kind: 'entity',
    term,
    nullable: isMissing(value) !== FALSE || sortsOf(value).join() !== sort,
    types:
      isKnown && known.every(({ types }) => types)
        ? [...new Set(known.flatMap(({ types }) => types ?? []))]
        : undefined,
  };
  const variables = [...rows.variables, term];
  return [entity, filtered({ ...rows, variables }, denotes(value, variables))];
}

/** The same rows, with each `only` in scope as a variable of its own. */
export function withOnlyEntities(rows: Rows, reader: Reader): Rows {
  return [...rows.scope].reduce((current, [name, value]) => {
    const [sort, other] = value.kind === 'only' ? sortsOf(value) : [];
    if (!sort || other) return current;
    const [entity, extended] = asEntity(value, current, sort, reader);
    return { ...extended, scope: new Map(extended.scope).set(name, entity) };
  }, rows);
}
