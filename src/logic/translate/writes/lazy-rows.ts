// Neo4j does not know what a procedure writes, so it goes on matching rows while the procedure runs for the first ones.
import type { Clause } from '../../../language/cypher/ast';
import { aggregates, findAll, requiredLabels } from '../../../language/cypher/walk';
import { anyMeet, symbolsWritten } from '../../terms/action';
import { and, anyOf } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';
import { readClause } from '../reads/read-clauses';
import { symbolsRead } from '../symbolic/footprint';
import { identifiesRow, severalRows, someRow } from '../symbolic/rows';
import { ONE_ROW, type Rows } from '../symbolic/symbolic';
import type { WriteEvent, Writer } from './writer';

export const LAZY_ROWS = 'a procedure that changes what its own MATCH finds; collect() the matches first';

/** Whether the clauses still find a row on the graph as it is now. */
function stillMatches(clauses: Clause[], writer: Writer): Term {
  const rows = clauses.reduce<Rows | undefined>(
    (current, clause) => current && readClause(clause, current, new Map(), writer.plainReader),
    ONE_ROW,
  );
  return rows ? someRow(rows, TRUE) : TRUE;
}

/** `before` are the clauses that gave the `rows`, and `events` the procedure's writes. */
export function doubtLazyRows(before: Clause[], rows: Rows, events: WriteEvent[], writer: Writer): void {
  const lazy = before.slice(before.findLastIndex((clause) => clause.kind === 'with' && aggregates(clause)) + 1);
  const paths = findAll(lazy, 'match').flatMap(({ patterns }) => patterns);
  if (paths.length === 0) return;
  const reads = symbolsRead(lazy);
  const hops = paths.flatMap(({ relationships }) => relationships);
  const isSingle = (sort: string): boolean =>
    findAll(lazy, 'subquery').length === 0 &&
    (sort === 'node' ? paths.length === 1 && hops.length === 0 : hops.length === 1 && !hops[0].length);

  const interferes = (event: WriteEvent): Term => {
    if (event.kind === 'create' && event.site.sort === 'node') {
      const isSought = paths.some(
        ({ nodes }) =>
          nodes.length === 1 && requiredLabels(nodes[0].labels).every((label) => event.site.labels.includes(label)),
      );
      return isSought ? someRow(event.rows, TRUE) : FALSE;
    }
    const isOnNew = event.kind !== 'create' && event.target.op.kind === 'created';
    const written = writer.updates.slice(event.before, event.after).flatMap(symbolsWritten);
    if ((isOnNew && event.kind !== 'label') || !anyMeet(reads, written)) return FALSE;
    if (event.kind === 'create') {
      const replaces =
        isSingle('relationship') && lazy.length === before.length && events.some(({ kind }) => kind === 'delete');
      return and(someRow(event.rows, TRUE), replaces ? stillMatches(lazy, writer) : TRUE);
    }
    // A row may change the one thing that it has matched, since no other row looks at that.
    const isOwn =
      isSingle(event.target.sort) &&
      [...rows.scope.values()].some(
        (each) => each.kind === 'entity' && each.term === event.target && identifiesRow(each, rows),
      );
    return isOwn ? FALSE : isOnNew || event.kind !== 'delete' ? someRow(event.rows, TRUE) : severalRows(rows);
  };
  writer.doubtIf(LAZY_ROWS, anyOf(events.map(interferes)));
}
