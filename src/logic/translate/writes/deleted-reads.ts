// Finds the uses of deleted things that make Neo4j fail.
import { findAll } from '../../../language/cypher/walk';
import { and, anyOf, not, or, truth } from '../../terms/boolean';
import { FALSE, type Term } from '../../terms/term';
import { existsAt } from '../symbolic/labels';
import { type Rows, someRow } from '../symbolic/rows';
import { isNullEntity, someMember, type Symbolic } from '../symbolic/symbolic';
import type { DeleteEvent } from './events';
import { variablesRead } from './variable-use';
import type { Writer } from './writer';

function holdsDeleted(value: Symbolic, deletes: DeleteEvent[], time: number): Term {
  const inner = (part: Symbolic): Term => holdsDeleted(part, deletes, time);
  switch (value.kind) {
    case 'entity': {
      const mayBeDeleted = deletes.some(({ target, detach }) => target.sort === value.term.sort || detach);
      return mayBeDeleted ? and(not(isNullEntity(value)), not(existsAt(value, time))) : FALSE;
    }
    case 'value':
      return truth(value.content === 'any');
    case 'list':
      return anyOf(value.items.map(inner));
    case 'map':
      return anyOf([...value.entries.values()].map(inner));
    case 'collection':
    case 'only':
      return someMember(value, inner(value.item));
    case 'cases':
      return anyOf(value.cases.map((each) => and(each.when, inner(each.value))));
    case 'truth':
    case 'snapshot':
      return FALSE;
  }
}

/** Whether one of the values is, or may hold, something that `deletes` have removed by `time`. */
export function deletedAmong(values: Symbolic[], deletes: DeleteEvent[], time: number): Term {
  if (deletes.length === 0) return FALSE;
  return anyOf(values.map((value) => holdsDeleted(value, deletes, time)));
}

/** Adds the check that `tree` looks at nothing that the statement has deleted. */
export function abortOnDeleted(tree: unknown, rows: Rows, writer: Writer): void {
  const deletes = writer.events.filter((event) => event.kind === 'delete');
  if (deletes.length === 0) return;
  const values = [...variablesRead(tree)].flatMap((name) => rows.scope.get(name) ?? []);
  const readsDeleted = deletedAmong(values, deletes, writer.time);
  const readsEnds = findAll(tree, 'call').some(({ name }) => name === 'startnode' || name === 'endnode');
  const readsDeletedEnd = readsEnds ? writer.dangling : FALSE;
  writer.abortIf('deleted-entity', someRow(rows, or(readsDeleted, readsDeletedEnd)));
}
