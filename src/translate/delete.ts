// Translates DELETE, and finds the uses of deleted things that make Neo4j fail.
import type { ClauseOf, Expression } from '../cypher/ast';
import { descendants, type SyntaxNode } from '../cypher/walk';
import { alive } from '../logic/atoms';
import { and, anyOf, not, or } from '../logic/boolean';
import { FALSE, freshVariable, type Term, TRUE } from '../logic/term';
import { Evaluator } from './expression';
import { asEntity } from './pattern';
import { existsAt } from './predicates';
import { filtered, isNullEntity, type Rows, type Symbolic } from './symbolic';
import { isTargetOf, someRow, type WriteEvent, type Writer } from './writer';

function deleteValue(value: Symbolic, input: Rows, detach: boolean, writer: Writer): void {
  if (value.kind === 'list') return value.items.forEach((item) => deleteValue(item, input, detach, writer));
  const [entity, extended] = asEntity(value, input);
  const doomed = { rows: filtered(extended, not(isNullEntity(entity))), target: entity.term };
  const before = writer.time;
  const [from, to, subject] = [freshVariable('node'), freshVariable('node'), freshVariable('relationship')];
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
    if (detach)
      writer.updates.push({
        kind: 'deleteRelationships',
        subject,
        ends: [from, to],
        when: or(detaches(from), detaches(to)),
      });
    else writer.hasPlainDeletes = true;
    writer.updates.push({ kind: 'deleteNodes', subject: from, when: isTargetOf(doomed, from) });
  }
  writer.events.push({ kind: 'delete', ...doomed, detach, span: writer.span, before, after: writer.time });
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
    case 'setProperty':
    case 'setAll':
      return [node.target];
    case 'comparison':
      return [node.left, node.right];
    case 'isNull':
      return [node.operand];
    case 'call':
      return /^(count|id|elementid|type)$/.test(node.name) ? node.args : [];
    default:
      return [];
  }
}

/** The variables whose properties, labels or relationships `tree` may look at, under their own name or a new one. */
export function variablesRead(tree: unknown): Set<string> {
  const nodes = descendants(tree);
  const harmless = new Set(nodes.flatMap(harmlessParts));
  const read = new Set<string>();
  for (const node of nodes) {
    if (node.kind === 'variable' && !harmless.has(node)) read.add(node.name);
    else if ((node.kind === 'node' || node.kind === 'relationship') && node.variable) read.add(node.variable);
  }
  const items = nodes.flatMap((node) => (node.kind === 'with' || node.kind === 'return' ? node.items : []));
  for (const { name, expression } of items.toReversed())
    if (expression.kind === 'variable' && read.has(name)) read.add(expression.name);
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
  writer.abortIf('deleted-entity', someRow(rows, deletedAmong(values, deletes, writer.time)));
}
