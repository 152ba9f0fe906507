// apoc.refactor.mergeNodes on a concrete graph.
import { Unsupported } from '../../base/errors';
import type { ClauseOf } from '../../language/cypher/ast';
import { type MergeOptions, mergeOptionsOf } from '../../language/procedures/merge-options';
import { yieldsOf } from '../../language/procedures/model';
import { groupingKey } from '../../language/values/compare';
import { asList, toStored, type Value, wrongType } from '../../language/values/value';
import { type Entity, GraphNode, Relationship } from '../store/graph';
import { type Context, extendRow, type Row } from './context';
import { evaluate, isTrue, refuseDeleted } from './evaluate';
import { groupBy } from './projection';

function combined(own: Value, other: Value): Value {
  const values = [...asList(own), ...asList(other)];
  const distinct = groupBy(values, (value) => [typeof value, groupingKey(value)]).map(([first]) => first);
  if (new Set(distinct.map((value) => typeof value)).size > 1) {
    throw new Unsupported('combining values of different types');
  }
  return distinct.length === 1 ? distinct[0] : toStored(distinct);
}

function mergeProperties(source: Entity, target: Entity, options: MergeOptions, context: Context): void {
  for (const [key, value] of source.properties) {
    const own = target.properties.get(key);
    const mode = options.modeOf(key, target instanceof Relationship);
    if (own !== undefined && mode === 'discard') continue;
    target.properties.set(key, own !== undefined && mode === 'combine' ? combined(own, value) : value);
    context.afterWrite(target);
  }
}

export function mergeNodes(clause: ClauseOf<'callProcedure'>, row: Row, context: Context): Row[] {
  const options = mergeOptionsOf(clause);
  const { graph } = context;
  const listed = asList(evaluate(clause.args[0], row, context));
  const [kept, ...others] = new Set(
    listed.map((each) => (each instanceof GraphNode ? each : wrongType(each, 'a node'))),
  );
  if (!kept) return [];
  listed.forEach(refuseDeleted);
  const ownLoops = [...kept.relationships].filter(({ start, end }) => start === end);
  for (const gone of others) {
    const moved = (end: GraphNode): GraphNode => (end === gone ? kept : end);
    for (const old of [...gone.relationships]) {
      context.afterWrite(graph.addRelationship(old.type, moved(old.start), moved(old.end), new Map(old.properties)));
      graph.delete(old);
    }
    const mergeable = options.mergesRelationships
      ? [...kept.relationships].filter((each) => !ownLoops.includes(each))
      : [];
    for (const [first, ...parallel] of groupBy(context.reorder(mergeable), ({ type, start, end }) => [
      type,
      start,
      end,
    ])) {
      for (const each of parallel) {
        graph.delete(each);
        mergeProperties(each, first, options, context);
      }
    }
    graph.delete(gone);
    for (const label of gone.labels) kept.labels.add(label);
    context.afterWrite(kept);
    mergeProperties(gone, kept, options, context);
  }
  const result = yieldsOf(clause).reduce((each, { variable }) => extendRow(each, variable, kept), row);
  return isTrue(clause.where, result, context) ? [result] : [];
}
