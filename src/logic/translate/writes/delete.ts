// Translates DELETE.
import type { ClauseOf } from '../../../language/cypher/ast';
import { alive, edge, same } from '../../terms/atoms';
import { and, not, or } from '../../terms/boolean';
import { exists, necessaryAtoms, replace } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { casesOf } from '../symbolic/cases';
import { bindEntity, type BoundEntity, sortsOf } from '../symbolic/entities';
import { continues, extended, filtered, type Rows, someRow } from '../symbolic/rows';
import { isNullEntity, type Symbolic } from '../symbolic/symbolic';
import { copyOf } from '../symbolic/variables';
import { abortOnDeleted } from './deleted-reads';
import { isTargetOf, type Targets } from './events';
import type { Writer } from './writer';

export function translateDelete({ targets, detach }: ClauseOf<'delete'>, rows: Rows, writer: Writer): void {
  for (const target of targets) {
    abortOnDeleted({ kind: 'delete', targets: [target] }, rows, writer);
    deleteValue(writer.evaluator(rows).value(target), rows, detach, writer);
  }
}

function deleteValue(value: Symbolic, rows: Rows, detach: boolean, writer: Writer): void {
  for (const { when, value: leaf } of casesOf(value)) {
    if (leaf.kind === 'list') {
      for (const item of leaf.items) deleteValue(item, filtered(rows, when), detach, writer);
    } else if (leaf.kind === 'collection') {
      const { variables, guard, item } = copyOf(leaf);
      deleteValue(item, filtered(extended(rows, variables), and(when, guard)), detach, writer);
    }
  }
  // Relationships go before nodes.
  for (const sort of sortsOf(value).toReversed()) {
    deleteEntity(bindEntity(value, rows, sort, writer.reader), detach, writer);
  }
}

/** Only the rows where an OPTIONAL MATCH found it count, so the guard need not speak of the others. */
function rowsWithEntity({ entity, rows }: BoundEntity): Rows {
  const isNull = isNullEntity(entity);
  const assumeFound = (term: Term): Term | undefined => (term === isNull ? FALSE : undefined);
  const guard = entity.nullable ? replace(rows.guard, assumeFound) : rows.guard;
  const impliesIt = entity.nullable && necessaryAtoms(guard).some(({ args }) => args.includes(entity.term));
  return filtered({ ...rows, guard }, impliesIt ? TRUE : not(isNull));
}

export function deleteEntity(bound: BoundEntity, detach: boolean, writer: Writer): void {
  const { term, types, ends, nullable } = bound.entity;
  const doomed = { rows: rowsWithEntity(bound), target: term };
  const before = writer.time;
  const from = freshVariable('node');
  const to = freshVariable('node');
  const subject = freshVariable('relationship');
  if (term.sort === 'relationship') {
    const when = isTargetOf(doomed, subject);
    writer.updates.push({ kind: 'deleteRelationships', subject, ends: [from, to], types, when });
  } else {
    if (detach) {
      const when = or(isDetached(from, doomed, writer), isDetached(to, doomed, writer));
      writer.updates.push({ kind: 'deleteRelationships', subject, ends: [from, to], when });
    } else {
      doubtOvertakenDetach(doomed, writer);
      writer.hasPlainDeletes = true;
    }
    writer.hasDeletedNodes = true;
    writer.updates.push({ kind: 'deleteNodes', subject: from, when: isTargetOf(doomed, from) });
  }
  writer.events.push({
    kind: 'delete',
    ...doomed,
    detach,
    types,
    ends: nullable ? undefined : ends,
    span: writer.span,
    before,
    after: writer.time,
  });
}

/** Neo4j ignores a second deletion, even one that would detach. */
function isDetached(node: Term, doomed: Targets, writer: Writer): Term {
  return and(isTargetOf(doomed, node), writer.hasPlainDeletes ? alive(node, writer.time) : TRUE);
}

function hasRelationships(node: Term, time: number): Term {
  const other = freshVariable('node');
  const relationship = freshVariable('relationship');
  const joins = (from: Term, to: Term): Term => edge(undefined, from, to, relationship, time);
  return exists([other, relationship], or(joins(node, other), joins(other, node)));
}

/**
 * Row by row, a plain DELETE can come before another row's DETACH DELETE of the same node, which then detaches nothing.
 */
function doubtOvertakenDetach({ rows, target }: Targets, writer: Writer): void {
  for (const event of writer.unfinishedWrites) {
    if (event.kind !== 'delete' || !event.detach || event.target.sort !== 'node') continue;
    const isDetachedFirst = continues(rows, event.rows) ? and(event.rows.guard, same(event.target, target)) : FALSE;
    const isConnected = hasRelationships(target, event.before);
    const overtakes = and(not(isDetachedFirst), isTargetOf(event, target), isConnected);
    writer.doubtIf('a DELETE of a node that another row deletes with DETACH', someRow(rows, overtakes));
  }
}
