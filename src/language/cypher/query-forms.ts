// Ways to compose queries, as the plain clauses that they amount to.
import type { Batching, Clause, ClauseOf, Expression, Projection, Query, Statement } from './ast';
import { takesRowsOneByOne } from './walk';

type Place = Pick<Clause, 'at' | 'end'>;

/** A query without UNION. */
export const single = (clauses: Clause[]): Query => ({ kind: 'query', branches: [clauses], distinct: false });

/** `WITH *` */
export const keepingAll = (place: Place): ClauseOf<'with'> => ({
  kind: 'with',
  distinct: false,
  star: true,
  items: [],
  orderBy: [],
  at: place.at,
  end: place.end,
});

const placeOf = (clauses: Clause[]): Place => ({ at: clauses[0].at, end: clauses[clauses.length - 1].end });

const integer = (value: number): Expression => ({ kind: 'literal', value: BigInt(value) });

const variable = (name: string, { at }: Place): Expression => ({ kind: 'variable', name, at });

/** `expression AS name` */
function item(expression: Expression, name: string, { at }: Place): Projection['items'][number] {
  return { name, expression, aliased: true, at };
}

/** USING PERIODIC COMMIT runs all that follows LOAD CSV in batches. */
export function periodicCommit(query: Query, size: number | null): Statement {
  const [load, ...rest] = query.branches[0];
  const body = rest.filter(({ kind }) => kind !== 'return');
  if (query.branches.length > 1 || load.kind !== 'loadCsv' || body.length === 0 || !body.every(takesRowsOneByOne)) {
    return { kind: 'unmodelled', what: 'this form of USING PERIODIC COMMIT' };
  }
  const place = placeOf(body);
  const batching: Batching = { concurrent: false, onError: 'FAIL', size: size ? integer(size) : undefined };
  const inner = { ...query, branches: [[keepingAll(place), ...body]] };
  return { ...query, branches: [[load, { kind: 'callSubquery', optional: false, query: inner, batching, ...place }]] };
}

/** The names that a query returns; undefined if it ends with no RETURN. */
export function columnsOf({ branches }: Query): string[] | undefined {
  const last = branches[0].at(-1);
  return last?.kind === 'return' ? last.items.map(({ name }) => name) : undefined;
}

/** `{ query }` */
export function braced(query: Query, place: Place): Clause[] {
  const call: Clause = { kind: 'callSubquery', optional: false, imports: '*', query, ...place };
  const last = query.branches[0].at(-1);
  if (last?.kind !== 'return') return [call];
  const items = last.items.map(({ name }) => item(variable(name, place), name, place));
  return [call, { ...keepingAll(place), kind: 'return', star: last.star, items }];
}

/** `WHEN ... THEN ... ELSE ...`. The branch is chosen before any of them writes. */
export function conditional(
  cases: { when: Expression; body: Clause[] }[],
  otherwise: Clause[] | null,
  place: Place,
): Query {
  const chosen = `branch ${place.at}`;
  const choice: Expression = {
    kind: 'case',
    branches: cases.map(({ when }, index) => ({ when, then: integer(index) })),
    otherwise: integer(cases.length),
  };
  const choosing: Clause = { ...keepingAll(place), items: [item(choice, chosen, place)] };
  const bodies = cases.map(({ body }) => body);
  if (otherwise) bodies.push(otherwise);
  const branches = bodies.map((body, index): Clause[] => {
    const where: Expression = {
      kind: 'comparison',
      operator: '=',
      left: variable(chosen, place),
      right: integer(index),
    };
    return [{ ...keepingAll(place), where }, ...braced(single(body), place)];
  });
  return single([choosing, ...braced({ kind: 'query', branches, distinct: false }, place)]);
}

/** The clauses, with an ending from which others can go on. */
function continued(clauses: Clause[], place: Place): Clause[] {
  const last = clauses[clauses.length - 1];
  if (last.kind === 'return') return [...clauses.slice(0, -1), { ...last, kind: 'with' }];
  // With no RETURN, the next part starts from one row.
  const count: Expression = { kind: 'call', name: 'count', args: [], distinct: false, at: place.at };
  return [...clauses, { ...keepingAll(place), star: false, items: [item(count, `rows ${place.at}`, place)] }];
}

/** `a NEXT b`: the rows that one returns go on to the other. */
export function inSequence(parts: Query[]): Query {
  if (parts.length === 1) return parts[0];
  const clauses = parts.flatMap((part, index) => {
    const place = placeOf(part.branches.flat());
    const own = part.branches.length > 1 ? braced(part, place) : part.branches[0];
    return index === parts.length - 1 ? own : continued(own, place);
  });
  return single(clauses);
}
