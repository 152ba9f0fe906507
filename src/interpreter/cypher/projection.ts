// WITH and RETURN on concrete rows.
import { Unsupported } from '../../base/errors';
import type { Call, Expression, Projection } from '../../language/cypher/ast';
import { aggregateName, aggregates, aggregatesIn, shapeOf } from '../../language/cypher/walk';
import { groupingKey, sortOrder } from '../../language/values/compare';
import { OPERATORS } from '../../language/values/operators';
import { isNumber, type Value, wrongType } from '../../language/values/value';
import type { Context, Row } from './context';
import { evaluate, isTrue } from './evaluate';

export function groupBy<Item>(items: Item[], keyOf: (item: Item) => Value): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = groupingKey(keyOf(item));
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

const sum = (values: Value[]): Value =>
  values.reduce((total, value) => OPERATORS['+'](total, isNumber(value) ? value : wrongType(value, 'a number')), 0n);

function aggregate(call: Call, rows: Row[], context: Context): Value {
  if (call.args.length === 0) return BigInt(rows.length);
  const all = rows.map((row) => evaluate(call.args[0], row, context)).filter((value) => value !== null);
  const values = call.distinct ? groupBy(all, (value) => value).map(([first]) => first) : all;
  switch (call.name) {
    case 'count':
      return BigInt(values.length);
    case 'collect':
      return values;
    case 'sum':
      return sum(values);
    case 'avg':
      return values.length === 0 ? null : Number(sum(values)) / values.length;
    case 'min':
    case 'max':
      return values.toSorted(sortOrder).at(call.name === 'min' ? 0 : -1) ?? null;
    default:
      throw new Unsupported(`the function ${call.name}()`);
  }
}

/** One row for each group, holding the results of the aggregating calls beside the variables of its first row. */
function aggregated({ items, star, orderBy, where }: Projection, rows: Row[], context: Context): Row[] {
  const keys = items.map((item) => item.expression).filter((each) => aggregatesIn(each).length === 0);
  const keyOf = (row: Row): Value => [star ? new Map(row) : null, ...keys.map((key) => evaluate(key, row, context))];
  const groups = keys.length === 0 && !star ? [rows] : groupBy(rows, keyOf);
  const calls = aggregatesIn([items, orderBy, where]);
  return groups.map((group) => {
    const results = calls.map((call): [string, Value] => [aggregateName(call), aggregate(call, group, context)]);
    return new Map([...(group[0] ?? []), ...results]);
  });
}

function amount(expression: Expression | undefined, context: Context): number | undefined {
  const value = expression && evaluate(expression, new Map(), context);
  if (value === undefined) return undefined;
  return typeof value === 'bigint' && value >= 0n ? Number(value) : wrongType(value, 'an integer that is not negative');
}

/** `pinned` variables stay in scope though they are not listed. */
export function project(projection: Projection, input: Row[], pinned: Row, context: Context): Row[] {
  const { items, star, orderBy, where } = projection;
  let rows = (aggregates(projection) ? aggregated(projection, input, context) : input).map((source) => {
    const kept = star ? [...source].filter(([name]) => !name.startsWith(' ')) : pinned;
    const output = new Map(kept);
    for (const { name, expression } of items) output.set(name, evaluate(expression, source, context));
    return { output, visible: new Map([...source, ...output]) };
  });
  if (projection.distinct) rows = groupBy(rows, ({ output }) => output).map(([first]) => first);
  const sortKeys = orderBy.map(({ expression }): Expression => {
    const column = items.find(
      (item) => shapeOf(item.expression) === shapeOf(expression) && expression.kind !== 'variable',
    );
    return column ? { kind: 'variable', name: column.name, at: column.at } : expression;
  });
  const keyed = rows.map((row) => ({ ...row, keys: sortKeys.map((key) => evaluate(key, row.visible, context)) }));
  keyed.sort((a, b) =>
    orderBy.reduce(
      (result, { descending }, at) => result || sortOrder(a.keys[at], b.keys[at]) * (descending ? -1 : 1),
      0,
    ),
  );
  return keyed
    .slice(amount(projection.skip, context))
    .slice(0, amount(projection.limit, context))
    .filter(({ visible }) => isTrue(where, visible, context))
    .map(({ output }) => output);
}
