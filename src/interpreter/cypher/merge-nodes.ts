// apoc.refactor.mergeNodes on a concrete graph.
import { Unsupported } from '../../base/errors';
import type { ClauseOf } from '../../language/cypher/ast';
import { type MergeOptions, mergeOptionsOf } from '../../language/procedures/merge-options';
import { yieldsOf } from '../../language/procedures/model';
import { groupingKey } from '../../language/values/compare';
import { asList, toStored, type Value } from '../../language/values/value';
import { type Entity, type GraphNode, Relationship } from '../store/graph';
import type { RunContext } from './context';
import { expectNode, giveUpIfDeleted } from './entities';
import { evaluate, isTrue } from './evaluate';
import { distinctBy, groupBy } from './grouping';
import { extendRow, type Row } from './row';

function combined(own: Value, other: Value): Value {
  const values = [...asList(own), ...asList(other)];
  const distinct = distinctBy(values, (value) => [typeof value, groupingKey(value)]);
  if (new Set(distinct.map((value) => typeof value)).size > 1) {
    throw new Unsupported('combining values of different types');
  }
  return distinct.length === 1 ? distinct[0] : toStored(distinct);
}

function mergeProperties(source: Entity, target: Entity, options: MergeOptions, context: RunContext): void {
  for (const [key, value] of source.properties) {
    const own = target.properties.get(key);
    const mode = options.modeOf(key, target instanceof Relationship);
    if (own !== undefined && mode === 'discard') continue;
    target.properties.set(key, own !== undefined && mode === 'combine' ? combined(own, value) : value);
    context.afterWrite(target);
  }
}

function moveRelationships(gone: GraphNode, kept: GraphNode, context: RunContext): void {
  const moved = (end: GraphNode): GraphNode => (end === gone ? kept : end);
  for (const old of [...gone.relationships]) {
    const copy = context.graph.addRelationship(old.type, moved(old.start), moved(old.end), new Map(old.properties));
    context.afterWrite(copy);
    context.graph.delete(old);
  }
}

/** Which of some parallel relationships stays is Neo4j's choice. */
function mergeParallel(relationships: Relationship[], options: MergeOptions, context: RunContext): void {
  const groups = groupBy(context.reorder(relationships), ({ type, start, end }) => [type, start, end]);
  for (const [first, ...parallel] of groups) {
    for (const each of parallel) {
      context.graph.delete(each);
      mergeProperties(each, first, options, context);
    }
  }
}

/** The node that goes is deleted first, so that its keys are free. */
function absorb(gone: GraphNode, kept: GraphNode, options: MergeOptions, context: RunContext): void {
  context.graph.delete(gone);
  for (const label of gone.labels) kept.labels.add(label);
  context.afterWrite(kept);
  mergeProperties(gone, kept, options, context);
}

/** All labels are copied, then all properties at once, while the nodes that go still hold their keys. */
function copyAhead(others: GraphNode[], kept: GraphNode, options: MergeOptions, context: RunContext): void {
  for (const label of others.flatMap((gone) => [...gone.labels])) kept.labels.add(label);
  context.afterWrite(kept);
  for (const [key, value] of others.flatMap((gone) => [...gone.properties])) {
    if (options.modeOf(key) === 'overwrite' || !kept.properties.has(key)) kept.properties.set(key, value);
  }
  context.afterWrite(kept);
}

export function mergeNodes(clause: ClauseOf<'callProcedure'>, row: Row, context: RunContext): Row[] {
  const options = mergeOptionsOf(clause);
  const listed = asList(evaluate(clause.args[0], row, context)).map(expectNode);
  if (listed.length === 0) return [];
  listed.forEach(giveUpIfDeleted);
  const [kept, ...others] = new Set(listed);
  const ownLoops = [...kept.relationships].filter(({ start, end }) => start === end);
  if (options.deletesLast) copyAhead(others, kept, options, context);
  for (const gone of others) {
    moveRelationships(gone, kept, context);
    if (options.mergesRelationships) {
      const mergeable = [...kept.relationships].filter((each) => !ownLoops.includes(each));
      mergeParallel(mergeable, options, context);
    }
    if (options.deletesLast) context.graph.delete(gone);
    else absorb(gone, kept, options, context);
  }
  const result = yieldsOf(clause).reduce((each, { variable }) => extendRow(each, variable, kept), row);
  return isTrue(clause.where, result, context) ? [result] : [];
}
