// Translates DELETE, and finds the uses of deleted things that make Neo4j fail.
import type { ClauseOf, Expression } from '../../../language/cypher/ast';
import { descendants, findAll, type SyntaxNode } from '../../../language/cypher/walk';
import { alive, edge, same } from '../../terms/atoms';
import { and, anyOf, not, or } from '../../terms/boolean';
import { exists, necessaryAtoms, replace } from '../../terms/rewrite';
import { FALSE, freshVariable, type Term, TRUE } from '../../terms/term';
import { Evaluator } from '../reads/expression';
import { asEntity, sortsOf } from '../symbolic/entities';
import { existsAt } from '../symbolic/predicates';
import { someRow } from '../symbolic/rows';
import {
  casesOf,
  copyOf,
  type EntityValue,
  filtered,
  isNullEntity,
  type Rows,
  someMember,
  type Symbolic,
} from '../symbolic/symbolic';
import { isTargetOf, type WriteEvent, type Writer } from './writer';

function deleteValue(value: Symbolic, rows: Rows, detach: boolean, writer: Writer): void {
  for (const { when, value: list } of casesOf(value)) {
    if (list.kind === 'list') for (const item of list.items) deleteValue(item, filtered(rows, when), detach, writer);
    if (list.kind !== 'collection') continue;
    const { variables, guard, item } = copyOf(list);
    deleteValue(
      item,
      filtered({ ...rows, variables: [...rows.variables, ...variables] }, and(when, guard)),
      detach,
      writer,
    );
  }
  for (const sort of sortsOf(value).toReversed()) {
    deleteEntity(...asEntity(value, rows, sort, writer.reader), detach, writer);
  }
}

/** Row by row, a plain DELETE can come before another row's DETACH DELETE of the same node, which then detaches nothing. */
function doubtOvertakenDetach({ rows, target }: Pick<WriteEvent, 'rows' | 'target'>, writer: Writer): void {
  for (const event of writer.unfinishedWrites) {
    if (event.kind !== 'delete' || !event.detach || event.target.sort !== 'node') continue;
    const isSameRow = event.rows.variables.every((each) => rows.variables.includes(each));
    const isDetachedFirst = isSameRow ? and(event.rows.guard, same(event.target, target)) : FALSE;
    const other = freshVariable('node');
    const relationship = freshVariable('relationship');
    const joins = (from: Term, to: Term): Term => edge(undefined, from, to, relationship, event.before);
    const isConnected = exists([other, relationship], or(joins(target, other), joins(other, target)));
    writer.doubtIf(
      'a DELETE of a node that another row deletes with DETACH',
      someRow(rows, and(not(isDetachedFirst), isTargetOf(event, target), isConnected)),
    );
  }
}

export function deleteEntity(entity: EntityValue, extended: Rows, detach: boolean, writer: Writer): void {
  // Only the rows where an OPTIONAL MATCH found it count, so the guard need not speak of the others.
  const isNull = isNullEntity(entity);
  const guard = entity.nullable
    ? replace(extended.guard, (term) => (term === isNull ? FALSE : undefined))
    : extended.guard;
  const isFound = entity.nullable && necessaryAtoms(guard).some(({ args }) => args.includes(entity.term));
  const doomed = { rows: filtered({ ...extended, guard }, isFound ? TRUE : not(isNull)), target: entity.term };
  const before = writer.time;
  const from = freshVariable('node');
  const to = freshVariable('node');
  const subject = freshVariable('relationship');
  if (entity.term.sort === 'relationship') {
    writer.updates.push({
      kind: 'deleteRelationships',
      subject,
      ends: [from, to],
      types: entity.types,
      when: isTargetOf(doomed, subject),
    });
  } else {
    // Neo4j ignores a second deletion, even one that would detach.
    const detaches = (node: Term): Term =>
      and(isTargetOf(doomed, node), writer.hasPlainDeletes ? alive(node, before) : TRUE);
    if (detach) {
      writer.updates.push({
        kind: 'deleteRelationships',
        subject,
        ends: [from, to],
        when: or(detaches(from), detaches(to)),
      });
    } else {
      doubtOvertakenDetach(doomed, writer);
      writer.hasPlainDeletes = true;
    }
    writer.updates.push({ kind: 'deleteNodes', subject: from, when: isTargetOf(doomed, from) });
  }
  writer.events.push({
    kind: 'delete',
    ...doomed,
    detach,
    types: entity.types,
    ends: entity.nullable ? undefined : entity.ends,
    span: writer.span,
    before,
    after: writer.time,
  });
}

export function translateDelete({ targets, detach }: ClauseOf<'delete'>, rows: Rows, writer: Writer): void {
  for (const target of targets) {
    abortOnDeleted({ kind: 'delete', targets: [target] }, rows, writer);
    deleteValue(new Evaluator(writer.reader, rows).value(target), rows, detach, writer);
  }
}

/** The places in a node where a bare variable is only passed on or compared, which works on deleted things too. */
function harmlessParts(node: SyntaxNode): Expression[] {
  switch (node.kind) {
    case 'delete':
      return node.targets;
    case 'with':
    case 'return':
      return node.items.map(({ expression }) => expression);
    case 'unwind':
    case 'foreach':
      return [node.list];
    case 'setProperty':
    case 'setAll':
      return [node.target];
    case 'comparison':
      return [node.left, node.right];
    case 'isNull':
      return [node.operand];
    case 'call':
      return /^(count|id|elementid|type|size|collect)$/.test(node.name) ? node.args : [];
    default:
      return [];
  }
}

/** The list that an expression only takes a part of, or else the expression. */
function sourceOf(expression: Expression): Expression {
  const isNumbered =
    expression.kind === 'index' && expression.index.kind === 'literal' && typeof expression.index.value === 'bigint';
  if (expression.kind === 'slice' || isNumbered) return sourceOf(expression.subject);
  return expression.kind === 'call' && /^(head|tail|last)$/.test(expression.name) && expression.args.length === 1
    ? sourceOf(expression.args[0])
    : expression;
}

/** The variables whose properties, labels or relationships `tree` may look at, under their own name or a new one. */
export function variablesRead(tree: unknown): Set<string> {
  const nodes = descendants(tree);
  const harmless = new Set(nodes.flatMap(harmlessParts).map(sourceOf));
  const read = new Set<string>();
  for (const node of nodes) {
    if (node.kind === 'variable' && !harmless.has(node)) read.add(node.name);
    else if ((node.kind === 'node' || node.kind === 'relationship') && node.variable) read.add(node.variable);
  }
  const bindings = nodes.flatMap((node) => {
    if (node.kind === 'unwind' || node.kind === 'foreach') return [{ name: node.variable, expression: node.list }];
    return node.kind === 'with' || node.kind === 'return' ? node.items : [];
  });
  for (const { name, expression } of bindings.toReversed()) {
    if (read.has(name)) for (const each of findAll(expression, 'variable')) read.add(each.name);
  }
  return read;
}

/** Whether one of the values is, or may hold, something that `deletes` have removed by `time`. */
export function deletedAmong(values: Symbolic[], deletes: WriteEvent[], time: number): Term {
  if (deletes.length === 0) return FALSE;
  const isDeleted = (value: Symbolic): Term => {
    switch (value.kind) {
      case 'entity': {
        const canBe = deletes.some(
          (each) => each.target.sort === value.term.sort || (each.kind === 'delete' && each.detach),
        );
        return canBe ? and(not(isNullEntity(value)), not(existsAt(value, time))) : FALSE;
      }
      case 'value':
        return value.content === 'any' ? TRUE : FALSE;
      case 'list':
        return anyOf(value.items.map(isDeleted));
      case 'map':
        return anyOf([...value.entries.values()].map(isDeleted));
      case 'collection':
      case 'only':
        return someMember(value, isDeleted(value.item));
      case 'cases':
        return anyOf(value.cases.map((each) => and(each.when, isDeleted(each.value))));
      default:
        return FALSE;
    }
  };
  return anyOf(values.map(isDeleted));
}

export function abortOnDeleted(tree: unknown, rows: Rows, writer: Writer): void {
  const deletes = writer.events.filter(({ kind }) => kind === 'delete');
  if (deletes.length === 0) return;
  const values = [...variablesRead(tree)].flatMap((name) => rows.scope.get(name) ?? []);
  const readsEnds = findAll(tree, 'call').some(({ name }) => name === 'startnode' || name === 'endnode');
  writer.abortIf(
    'deleted-entity',
    someRow(rows, or(deletedAmong(values, deletes, writer.time), readsEnds ? writer.dangling : FALSE)),
  );
}
