// Translates apoc.refactor.mergeNodes: the first node of each row's list takes over the others' relationships, labels
// and properties, and the others are deleted.
import { Unsupported } from '../../../base/errors';
import type { ClauseOf } from '../../../language/cypher/ast';
import { demandsUniqueness } from '../../../language/model/constraint';
import { type MergeOptions, mergeOptionsOf } from '../../../language/procedures/merge-options';
import { equal, isNull, label, property, same } from '../../terms/atoms';
import { allOf, and, ite, not, or } from '../../terms/boolean';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { membersOf, membersWhere, ordered } from '../reads/collections';
import { bindEntity } from '../symbolic/entities';
import {
  extended,
  filtered,
  isDifferentRow,
  type Rows,
  rowsWhere,
  someOtherRow,
  someRow,
  withBinding,
} from '../symbolic/rows';
import { entityValue, isNullEntity, type Members } from '../symbolic/symbolic';
import { copyOf } from '../symbolic/variables';
import { moveLabelsAndProperties } from './absorbed-properties';
import { mergeParallels, moveRelationships } from './absorbed-relationships';
import { Absorption, type MergedPairs } from './absorption';
import { deleteEntity } from './delete';
import type { Writer } from './writer';

export function translateMergeNodes(clause: ClauseOf<'callProcedure'>, input: Rows, writer: Writer): Rows {
  const options = mergeOptionsOf(clause);
  const evaluator = writer.evaluator(input);
  const listed = membersOf(evaluator.value(clause.args[0]), evaluator.row);
  if (!listed || writer.blocks.length > 0) throw new Unsupported('mergeNodes on a computed list, or inside a subquery');
  const { pairs, output } = pairUp(listed, input, writer);

  const absorption = new Absorption(pairs, writer.time);
  doubtNewKeys(pairs, options, writer);
  moveRelationships(absorption, writer);
  deleteAbsorbed(absorption, writer);
  if (options.mergesRelationships) mergeParallels(absorption, writer);
  moveLabelsAndProperties(absorption, options, writer);

  if (clause.yields === '*') return output;
  const result = entityValue(pairs.kept);
  return clause.yields.reduce((rows, { variable }) => withBinding(rows, variable, result), output);
}

/** Each row once for each member, with that as a node. */
function withMember(input: Rows, members: Members, writer: Writer): { node: Term; rows: Rows; isNull: Term } {
  const { variables, guard, item } = copyOf(members);
  const { entity, rows } = bindEntity(item, filtered(extended(input, variables), guard), 'node', writer.reader);
  return { node: entity.term, rows, isNull: isNullEntity(entity) };
}

/** `output` has one row for each list that is not empty, with its first node. */
function pairUp(listed: Members, input: Rows, writer: Writer): { pairs: MergedPairs; output: Rows } {
  const members = ordered(listed);
  const first = withMember(input, membersWhere(members, members.isFirst), writer);
  const any = withMember(first.rows, members, writer);
  const isInTwoRows = someOtherRow(any.rows, (onOther) =>
    and(same(onOther(any.node), any.node), isDifferentRow(input, onOther)),
  );
  const rows = filtered(any.rows, not(same(first.node, any.node)));
  writer.doubtIf(
    'mergeNodes on a null, or on a node that is in two rows',
    or(someRow(any.rows, any.isNull), someRow(rows, isInTwoRows)),
  );
  return { pairs: { rows, kept: first.node, gone: any.node }, output: first.rows };
}

/**
 * A key that moves within a group is free when it is written, unless its node is deleted last. One that is new to a
 * label, or put together, may not be.
 */
function doubtNewKeys({ rows, kept, gone }: MergedPairs, options: MergeOptions, writer: Writer): void {
  const { time } = writer;
  for (const constraint of writer.constraints) {
    if (!demandsUniqueness(constraint) || constraint.entity !== 'node') continue;
    const { keys } = constraint;
    const isKeptCovered = label(constraint.label, kept, time);
    const isGoneCovered = label(constraint.label, gone, time);
    const keptKey = keys.map((key) => property(key, kept, time));
    const goneKey = keys.map((key) => property(key, gone, time));
    const differ = not(allOf(keptKey.map((value, index) => equal(value, goneKey[index]))));
    const mixes = keys.length > 1 || keys.some((key) => options.modeOf(key) === 'combine');
    const bringsKey = not(allOf(goneKey.map(isNull)));
    const givesWay = options.modeOf(keys[0]) === 'discard' ? isNull(keptKey[0]) : TRUE;
    const takesHeldKey = options.deletesLast ? and(bringsKey, givesWay) : FALSE;
    const isRiskyIfKeptCovered = ite(isGoneCovered, mixes ? differ : takesHeldKey, bringsKey);
    const isRisky = ite(isKeptCovered, isRiskyIfKeptCovered, isGoneCovered);
    writer.doubtIf(`the key that mergeNodes gives a node under ${constraint.name}`, someRow(rows, isRisky));
  }
}

function deleteAbsorbed(absorption: Absorption, writer: Writer): void {
  const node = freshVariable('node');
  const rows = rowsWhere([node], absorption.isAbsorbed(node));
  deleteEntity({ entity: entityValue(node), rows }, true, writer);
}
