// Translates what needs several rows at once: DISTINCT, aggregation, SKIP and LIMIT.
import { Unsupported } from '../../../base/errors';
import type { Call, Projection } from '../../../language/cypher/ast';
import { aggregateName, aggregates, aggregatesIn } from '../../../language/cypher/walk';
import { chosen, compare, equal, isNull, literal, newChoice, same, sameTuple } from '../../terms/atoms';
import { allOf, and, implies, ite, not } from '../../terms/boolean';
import { copyVariables, count, exists, forall, substitute } from '../../terms/rewrite';
import { type Term, TRUE } from '../../terms/term';
import type { Reader } from '../symbolic/reader';
import { someOtherRow } from '../symbolic/rows';
import {
  constantValue,
  contentOf,
  filtered,
  flat,
  fromValue,
  isMissing,
  type Members,
  type Rows,
  type Scope,
  someMember,
  substituted,
  type Symbolic,
  variablesOf,
} from '../symbolic/symbolic';
import { collection, extreme, narrowed, ordered, sizeOf } from './collections';
import { Evaluator } from './expression';
import { projectedScope, withColumns } from './read-clauses';

type SameKey = (onOther: (term: Term) => Term) => Term;

/** The distinct combinations of some of the variables. */
export function restrictedTo(rows: Rows, wanted: readonly Term[]): Rows {
  const variables = rows.variables.filter((each) => wanted.includes(each));
  const guard = exists(
    rows.variables.filter((each) => !wanted.includes(each)),
    rows.guard,
  );
  const forget = (value: Symbolic): Symbolic =>
    value.kind === 'entity' && value.ends?.some((end) => end.free.some((each) => !variables.includes(each)))
      ? { ...value, ends: undefined }
      : value;
  return { variables, guard, scope: new Map([...rows.scope].map(([name, value]) => [name, forget(value)])) };
}

/** One row for each key: whichever Neo4j meets first. */
export function firstPerKey(rows: Rows, sameKey: SameKey): Rows {
  const choice = newChoice('bool', 'first');
  const firsts = filtered(rows, chosen(choice, rows.variables));
  const isOther: SameKey = (onOther) => not(sameTuple(rows.variables.map(onOther), rows.variables));
  const hasRival = someOtherRow(firsts, (onOther) => and(sameKey(onOther), isOther(onOther)));
  choice.axiom = and(
    forall(rows.variables, implies(rows.guard, someOtherRow(firsts, sameKey))),
    forall(rows.variables, implies(firsts.guard, not(hasRival))),
  );
  return firsts;
}

export const sameTerms =
  (terms: Term[]): SameKey =>
  (onOther) =>
    allOf(terms.map((term) => (term.sort === 'value' ? equal : same)(onOther(term), term)));

/** Two rows have equal values exactly when they agree on these terms. */
function keyTerms(value: Symbolic, evaluator: Evaluator): Term[] {
  if (value.kind === 'entity') return [value.term];
  if (value.kind === 'list') return value.items.flatMap((item) => keyTerms(item, evaluator));
  if (value.kind === 'map') return [...value.entries.values()].flatMap((item) => keyTerms(item, evaluator));
  if (contentOf(value) === 'flat') return [evaluator.term(value)];
  // Equal for rows that it is computed from alike, and perhaps for others.
  return [
    chosen(newChoice('value', 'key', { approximates: 'grouping by a computed list or map' }), [
      ...new Set(variablesOf(value)),
    ]),
  ];
}

/** The members that have a value, and only one of each if the call is DISTINCT. */
function aggregated({ distinct }: Call, all: Members, evaluator: Evaluator): Members {
  const members = narrowed(all, not(isMissing(all.item)));
  const { item, variables, row } = members;
  if (!distinct) return members;
  const rows = { variables, guard: members.guard, scope: new Map([['item', item]]) };
  if (item.kind === 'entity') {
    const kept = restrictedTo(rows, item.term.free);
    return { ...members, ...kept, item: kept.scope.get('item') as Symbolic };
  }
  if (evaluator.reader.reads) throw new Unsupported('DISTINCT values in a rule');
  const keys = [...row, ...keyTerms(item, evaluator.within(members))];
  return { ...members, guard: firstPerKey({ ...rows, variables: [...row, ...variables] }, sameTerms(keys)).guard };
}

/** `all` has the call's argument as its item. */
function aggregate(call: Call, all: Members, evaluator: Evaluator): Symbolic {
  const { name } = call;
  const members = aggregated(call, all, evaluator);
  if (name === 'count') return flat(sizeOf(members));
  if (name === 'collect') return collection(ordered(members));
  const content = contentOf(members.item);
  if ((name === 'min' || name === 'max') && content === 'flat') {
    return extreme(name, members, evaluator.within(members).term(members.item));
  }
  const result = evaluator.unknown(`${name}()`, name.startsWith('apoc.') ? 'any' : content);
  if (name !== 'sum' && name !== 'avg') return result;
  const ofNothing = literal(name === 'sum' ? 0n : null);
  return flat(ite(someMember(members, TRUE), ite(isNull(result.term), literal(0n), result.term), ofNothing));
}

/** One row for each group, and its columns. `enclosing` are the rows for which a subquery runs; groups do not cross them. */
function grouped(projection: Projection, rows: Rows, enclosing: Rows, reader: Reader): [Rows, Scope] {
  const evaluator = new Evaluator(reader, rows);
  const items = projection.items.filter(({ expression }) => aggregatesIn(expression).length === 0);
  const columns = projectedScope({ ...projection, items }, rows, new Map(), reader);
  const keys = [...enclosing.variables, ...[...columns.values()].flatMap((value) => keyTerms(value, evaluator))];
  const identified = keys.flatMap((key) => (key.sort === 'value' ? [] : key.free));
  const candidates = restrictedTo(
    { ...rows, scope: new Map([...rows.scope, ...columns]) },
    keys.flatMap(({ free }) => free),
  );
  const isGlobal = columns.size === 0 && aggregates(projection);
  const needsChoice = candidates.variables.some((each) => !identified.includes(each));
  const groups = isGlobal
    ? { ...candidates, guard: enclosing.guard }
    : needsChoice
      ? firstPerKey(candidates, sameTerms(keys))
      : candidates;

  const varying = rows.variables.filter((each) => !identified.includes(each));
  const copies = copyVariables(varying);
  const onMember = (term: Term): Term => substitute(term, varying, copies);
  const output = new Evaluator(reader, groups);
  const members = { variables: copies, guard: and(onMember(rows.guard), sameTerms(keys)(onMember)), row: output.row };
  const results = aggregatesIn([projection.items, projection.where]).map((call): [string, Symbolic] => {
    const item = substituted(call.args.length > 0 ? evaluator.value(call.args[0]) : fromValue(true), varying, copies);
    return [aggregateName(call), aggregate(call, { ...members, item }, output)];
  });
  const visible = { ...groups, scope: new Map([...rows.scope, ...results]) };
  const computed = projection.items.filter((item) => !items.includes(item));
  const scope = projectedScope({ ...projection, star: false, items: computed }, visible, new Map(), reader);
  const kept = [...columns.keys()].map((name): [string, Symbolic] => [name, groups.scope.get(name) as Symbolic]);
  return [visible, new Map([...kept, ...scope])];
}

/** Any rows, as many as LIMIT allows. Which ones ORDER BY would put first is not modelled. */
function paged({ skip, limit }: Projection, rows: Rows, enclosing: Rows, reader: Reader): Rows {
  if (!skip && !limit) return rows;
  const choice = newChoice('bool', 'kept', { approximates: 'which rows SKIP or LIMIT keeps' });
  const isKept = chosen(choice, rows.variables);
  const most = limit && constantValue(new Evaluator(reader, rows).value(limit));
  if (typeof most === 'bigint') {
    const own = rows.variables.filter((each) => !enclosing.variables.includes(each));
    const amount = count(own, and(rows.guard, isKept));
    const isFull = skip ? TRUE : implies(exists(own, and(rows.guard, not(isKept))), equal(amount, literal(most)));
    choice.axiom = forall(
      enclosing.variables,
      implies(enclosing.guard, and(compare('<=', amount, literal(most)), isFull)),
    );
  }
  return filtered(rows, isKept);
}

/** `pinned` variables stay in scope though they are not listed. */
export function translateProjection(
  projection: Projection,
  input: Rows,
  enclosing: Rows,
  pinned: Scope,
  reader: Reader,
): Rows {
  const [rows, columns] =
    projection.distinct || aggregates(projection)
      ? grouped(projection, input, enclosing, reader)
      : [input, projectedScope(projection, input, new Map(), reader)];
  return withColumns(projection, paged(projection, rows, enclosing, reader), new Map([...pinned, ...columns]), reader);
}
