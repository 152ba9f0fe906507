// WITH and RETURN on concrete rows.
import { Unsupported } from '../../base/errors';
import type { Call, Expression, Projection } from '../../language/cypher/ast';
import { aggregateName, isInternal } from '../../language/cypher/own-names';
import { aggregates, aggregatesIn, shapeOf } from '../../language/cypher/walk';
import { sortOrder } from '../../language/values/compare';
import { OPERATORS } from '../../language/values/operators';
import { isNumber, type Value, type ValueMap, wrongType } from '../../language/values/value';
import type { RunContext } from './context';
import { evaluate, isTrue } from './evaluate';
import { distinctBy, groupBy } from './grouping';
import type { Row } from './row';

interface ProjectedRow {
  output: ValueMap;
  /** What ORDER BY and WHERE see: the output, and the variables from before. */
  visible: Row;
}

function total(values: Value[]): Value {
  let sum: Value = 0n;
  for (const value of values) {
    if (!isNumber(value)) wrongType(value, 'a number');
    sum = OPERATORS['+'](sum, value);
  }
  return sum;
}

function aggregate(call: Call, rows: Row[], context: RunContext): Value {
  const isCountOfRows = call.args.length === 0;
  if (isCountOfRows) return BigInt(rows.length);
  const all = rows.map((row) => evaluate(call.args[0], row, context)).filter((value) => value !== null);
  const values = call.distinct ? distinctBy(all, (value) => value) : all;
  switch (call.name) {
    case 'count':
      return BigInt(values.length);
    case 'collect':
      return values;
    case 'sum':
      return total(values);
    case 'avg':
      return values.length === 0 ? null : Number(total(values)) / values.length;
    case 'min':
      return values.toSorted(sortOrder).at(0) ?? null;
    case 'max':
      return values.toSorted(sortOrder).at(-1) ?? null;
    default:
      throw new Unsupported(`the function ${call.name}()`);
  }
}

/** The items that do not aggregate are the key. With no key there is one group, even of no rows. */
function groupsOf({ items, star }: Projection, rows: Row[], context: RunContext): Row[][] {
  const keys = items.map((item) => item.expression).filter((each) => aggregatesIn(each).length === 0);
  if (keys.length === 0 && !star) return [rows];
  return groupBy(rows, (row) => [star ? new Map(row) : null, ...keys.map((key) => evaluate(key, row, context))]);
}

/** One row for each group, holding the results of the aggregating calls beside the variables of its first row. */
function aggregated(projection: Projection, rows: Row[], context: RunContext): Row[] {
  const calls = aggregatesIn([projection.items, projection.orderBy, projection.where]);
  return groupsOf(projection, rows, context).map((group) => {
    const row = new Map(group.at(0));
    for (const call of calls) row.set(aggregateName(call), aggregate(call, group, context));
    return row;
  });
}

function projectRow({ items, star }: Projection, source: Row, pinned: Row, context: RunContext): ProjectedRow {
  const kept = star ? [...source].filter(([name]) => !isInternal(name)) : pinned;
  const output = new Map(kept);
  for (const { name, expression } of items) output.set(name, evaluate(expression, source, context));
  return { output, visible: new Map([...source, ...output]) };
}

/** A sort key that repeats the expression of an item stands for that item's column. */
function asColumn(key: Expression, items: Projection['items']): Expression {
  if (key.kind === 'variable') return key;
  const column = items.find((item) => shapeOf(item.expression) === shapeOf(key));
  return column ? { kind: 'variable', name: column.name, at: column.at } : key;
}

function compareKeys(a: Value[], b: Value[], orderBy: Projection['orderBy']): number {
  for (let index = 0; index < orderBy.length; index++) {
    const order = sortOrder(a[index], b[index]);
    if (order) return orderBy[index].descending ? -order : order;
  }
  return 0;
}

function sorted({ items, orderBy }: Projection, rows: ProjectedRow[], context: RunContext): ProjectedRow[] {
  const sortKeys = orderBy.map(({ expression }) => asColumn(expression, items));
  const keyed = rows.map((row) => ({ row, keys: sortKeys.map((key) => evaluate(key, row.visible, context)) }));
  keyed.sort((a, b) => compareKeys(a.keys, b.keys, orderBy));
  return keyed.map(({ row }) => row);
}

/** The number of a SKIP or a LIMIT, if there is one. */
function rowCount(expression: Expression | undefined, context: RunContext): number | undefined {
  if (!expression) return undefined;
  const value = evaluate(expression, new Map(), context);
  return typeof value === 'bigint' && value >= 0n ? Number(value) : wrongType(value, 'an integer that is not negative');
}

/** `pinned` variables stay in scope though they are not listed. */
export function project(projection: Projection, input: Row[], pinned: Row, context: RunContext): Row[] {
  const sources = aggregates(projection) ? aggregated(projection, input, context) : input;
  const projected = sources.map((source) => projectRow(projection, source, pinned, context));
  const distinct = projection.distinct ? distinctBy(projected, ({ output }) => output) : projected;
  return sorted(projection, distinct, context)
    .slice(rowCount(projection.skip, context))
    .slice(0, rowCount(projection.limit, context))
    .filter(({ visible }) => isTrue(projection.where, visible, context))
    .map(({ output }) => output);
}
