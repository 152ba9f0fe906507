// Ways to compose queries, as the plain clauses that they amount to.
import type { Batching, Clause, ClauseOf, Expression, Query, Statement } from './ast';
import { isRowWise } from './walk';

type Place = Pick<Clause, 'at' | 'end'>;

export const single = (clauses: Clause[]): Query => ({ kind: 'query', branches: [clauses], distinct: false });

export const keepingAll = (place: Place): ClauseOf<'with'> => ({
  kind: 'with',
  distinct: false,
  star: true,
  items: [],
  orderBy: [],
  at: place.at,
  end: place.end,
});

/** USING PERIODIC COMMIT runs all that follows LOAD CSV in batches. */
export function inBatches(query: Query, size: number | null): Statement {
  const [load, ...rest] = query.branches[0];
  const body = rest.filter(({ kind }) => kind !== 'return');
  const isPlain = body.every((clause) => clause.kind !== 'with' || isRowWise(clause));
  if (query.branches.length > 1 || load.kind !== 'loadCsv' || body.length === 0 || !isPlain) {
    return { kind: 'unmodelled', what: 'this form of USING PERIODIC COMMIT' };
  }
  const place = { at: body[0].at, end: body[body.length - 1].end };
  const batching: Batching = {
    concurrent: false,
    onError: 'FAIL',
    size: size ? { kind: 'literal', value: BigInt(size) } : undefined,
  };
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
  const last = query.branches[0].at(-1);
  const items = columnsOf(query)?.map((name) => ({
    name,
    expression: { kind: 'variable', name, at: place.at } as const,
    aliased: true,
    at: place.at,
  }));
  const call: Clause = { kind: 'callSubquery', optional: false, imports: '*', query, ...place };
  return last?.kind === 'return' && items
    ? [call, { ...keepingAll(place), kind: 'return', star: last.star, items }]
    : [call];
}

/** `WHEN ... THEN ... ELSE ...`. The branch is chosen before any of them writes. */
export function conditional(cases: [Expression, Clause[]][], otherwise: Clause[] | null, place: Place): Query {
  const name = `branch ${place.at}`;
  const number = (index: number): Expression => ({ kind: 'literal', value: BigInt(index) });
  const expression: Expression = {
    kind: 'case',
    branches: cases.map(([when], index) => ({ when, then: number(index) })),
    otherwise: number(cases.length),
  };
  const branches = [...cases.map(([, body]) => body), ...(otherwise ? [otherwise] : [])].map(
    (body, index): Clause[] => [
      {
        ...keepingAll(place),
        where: {
          kind: 'comparison',
          operator: '=',
          left: { kind: 'variable', name, at: place.at },
          right: number(index),
        },
      },
      ...braced(single(body), place),
    ],
  );
  const choosing: Clause = { ...keepingAll(place), items: [{ name, expression, aliased: true, at: place.at }] };
  return single([choosing, ...braced({ kind: 'query', branches, distinct: false }, place)]);
}

/** `a NEXT b`: the rows that one returns go on to the other. */
export function inSequence(parts: Query[]): Query {
  if (parts.length === 1) return parts[0];
  const clauses = parts.flatMap((part, index): Clause[] => {
    const all = part.branches.flat();
    const place = { at: all[0].at, end: all[all.length - 1].end };
    const own = part.branches.length > 1 ? braced(part, place) : all;
    const last = own[own.length - 1];
    if (index === parts.length - 1) return own;
    if (last.kind === 'return') return [...own.slice(0, -1), { ...last, kind: 'with' }];
    // With no RETURN, the next part starts from one row.
    const count: Expression = { kind: 'call', name: 'count', args: [], distinct: false, at: place.at };
    const items = [{ name: `rows ${place.at}`, expression: count, aliased: true, at: place.at }];
    return [...own, { ...keepingAll(place), star: false, items }];
  });
  return single(clauses);
}
