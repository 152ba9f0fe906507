// Groups rows by a key, for DISTINCT, aggregation and MERGE. A group is one of its rows.
import { Unsupported } from '../../../base/errors';
import type { Call, Projection } from '../../../language/cypher/ast';
import { aggregateName } from '../../../language/cypher/own-names';
import { aggregates, aggregatesIn } from '../../../language/cypher/walk';
import { chosen, equal, isNull, literal, newChoice, same } from '../../terms/atoms';
import { allOf, and, implies, ite, not } from '../../terms/boolean';
import { copyVariables, forall, substitute } from '../../terms/rewrite';
import { type Term, TRUE } from '../../terms/term';
import { isMissing } from '../symbolic/coercions';
import { isInRule } from '../symbolic/reader';
import {
  filtered,
  isDifferentRow,
  type OnOther,
  restrictedTo,
  type RowRelation,
  type Rows,
  rowsWhere,
  type Scope,
  someOtherRow,
} from '../symbolic/rows';
import {
  collection,
  contentOf,
  flat,
  fromValue,
  mapEntries,
  type Members,
  someMember,
  type Symbolic,
} from '../symbolic/symbolic';
import { substituted, variablesOf } from '../symbolic/variables';
import { extreme, membersWhere, ordered, sizeOf } from './collections';
import type { Evaluator } from './evaluator';
import { projectedScope } from './projected-scope';

/** One row for each key: whichever Neo4j meets first. */
export function firstPerKey(rows: Rows, sameKey: RowRelation): Rows {
  const choice = newChoice('bool', 'first');
  const firsts = filtered(rows, chosen(choice, rows.variables));
  const hasRival = someOtherRow(firsts, (onOther) => and(sameKey(onOther), isDifferentRow(rows, onOther)));
  const atLeastOne = forall(rows.variables, implies(rows.guard, someOtherRow(firsts, sameKey)));
  const atMostOne = forall(rows.variables, implies(firsts.guard, not(hasRival)));
  choice.axiom = and(atLeastOne, atMostOne);
  return firsts;
}

const isSameKey = (a: Term, b: Term): Term => (b.sort === 'value' ? equal(a, b) : same(a, b));

/** Whether two rows agree on all the terms. */
export function agreeOn(terms: Term[]): RowRelation {
  return (onOther) => allOf(terms.map((term) => isSameKey(onOther(term), term)));
}

/** Two rows have equal values exactly when they agree on these terms. */
function keyTerms(value: Symbolic, evaluator: Evaluator): Term[] {
  if (value.kind === 'entity') return [value.term];
  if (value.kind === 'list') return value.items.flatMap((item) => keyTerms(item, evaluator));
  if (value.kind === 'map') return [...value.entries.values()].flatMap((item) => keyTerms(item, evaluator));
  if (contentOf(value) === 'flat') return [evaluator.term(value)];
  // Equal for rows that it is computed from alike, and perhaps for others.
  const key = newChoice('value', 'key', { approximates: 'grouping by a computed list or map' });
  return [chosen(key, [...new Set(variablesOf(value))])];
}

/** One member for each distinct item. */
function distinctMembers(members: Members, evaluator: Evaluator): Members {
  const { item, variables, guard, row } = members;
  if (item.kind === 'entity') {
    const kept = restrictedTo({ variables, guard, scope: new Map([['item', item]]) }, item.term.free);
    return { ...members, variables: kept.variables, guard: kept.guard, item: kept.scope.get('item') as Symbolic };
  }
  if (isInRule(evaluator.reader)) throw new Unsupported('DISTINCT values in a rule');
  const keys = [...row, ...keyTerms(item, evaluator.within(members))];
  const firsts = firstPerKey(rowsWhere([...row, ...variables], guard), agreeOn(keys));
  return { ...members, guard: firsts.guard };
}

/** `all` has the call's argument as its item. */
function aggregate({ name, distinct }: Call, all: Members, evaluator: Evaluator): Symbolic {
  const present = membersWhere(all, not(isMissing(all.item)));
  const members = distinct ? distinctMembers(present, evaluator) : present;
  if (name === 'count') return flat(sizeOf(members));
  if (name === 'collect') return collection(ordered(members));
  const content = contentOf(members.item);
  if ((name === 'min' || name === 'max') && content === 'flat') {
    return extreme(name, members, evaluator.within(members).term(members.item));
  }
  const result = evaluator.unknown(`${name}()`, name.startsWith('apoc.') ? 'any' : content);
  if (name !== 'sum' && name !== 'avg') return result;
  const ofNothing = literal(name === 'sum' ? 0n : null);
  const hasMembers = someMember(members, TRUE);
  const notNull = ite(isNull(result.term), literal(0n), result.term);
  return flat(ite(hasMembers, notNull, ofNothing));
}

/** The variables on which all rows with one key agree: those of its nodes, relationships and positions. */
const variablesFixedBy = (keys: Term[]): Term[] => keys.flatMap((key) => (key.sort === 'value' ? [] : key.free));

/** One row for each key. */
function groupsOf(rows: Rows, keys: Term[]): Rows {
  const fixed = variablesFixedBy(keys);
  const isOnePerKey = rows.variables.every((each) => fixed.includes(each));
  return isOnePerKey ? rows : firstPerKey(rows, agreeOn(keys));
}

/** The result of each aggregating call for each of the groups, under its internal name. */
function aggregateResults(projection: Projection, keys: Term[], input: Evaluator, groups: Evaluator): Scope {
  const fixed = variablesFixedBy(keys);
  const varying = input.rows.variables.filter((each) => !fixed.includes(each));
  const copies = copyVariables(varying);
  const onMember: OnOther = (term) => substitute(term, varying, copies);
  const isInGroup = and(onMember(input.rows.guard), agreeOn(keys)(onMember));
  const results = new Map<string, Symbolic>();
  for (const call of aggregatesIn([projection.items, projection.where])) {
    // count(*) counts something that is never null.
    const argument = call.args.length > 0 ? input.value(call.args[0]) : fromValue(true);
    const item = substituted(argument, varying, copies);
    const members = { variables: copies, guard: isInGroup, row: groups.row, item };
    results.set(aggregateName(call), aggregate(call, members, groups));
  }
  return results;
}

/**
 * One row for each group, and its columns. `enclosing` are the rows for which a subquery runs; groups do not cross
 * them.
 */
export function grouped(projection: Projection, input: Evaluator, enclosing: Rows): { rows: Rows; columns: Scope } {
  const { scope } = input.rows;
  const keyItems = projection.items.filter(({ expression }) => aggregatesIn(expression).length === 0);
  const aggregatingItems = projection.items.filter((item) => !keyItems.includes(item));

  const keyColumns = projectedScope({ ...projection, items: keyItems }, input);
  const keys = [...enclosing.variables, ...[...keyColumns.values()].flatMap((value) => keyTerms(value, input))];
  const keyVariables = keys.flatMap(({ free }) => free);
  const candidates = restrictedTo({ ...input.rows, scope: new Map([...scope, ...keyColumns]) }, keyVariables);
  // With no key there is one group, even of no rows.
  const isGlobal = keyColumns.size === 0 && aggregates(projection);
  const groups = isGlobal ? { ...candidates, guard: enclosing.guard } : groupsOf(candidates, keys);

  const results = aggregateResults(projection, keys, input, input.over(groups));
  const rows = { ...groups, scope: new Map([...scope, ...results]) };
  const aggregated = projectedScope({ ...projection, star: false, items: aggregatingItems }, input.over(rows));
  const keysOfGroup = mapEntries(keyColumns, (_, name) => groups.scope.get(name) as Symbolic);
  return { rows, columns: new Map([...keysOfGroup, ...aggregated]) };
}
