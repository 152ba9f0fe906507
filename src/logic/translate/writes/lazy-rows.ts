// Neo4j does not know what a procedure writes, so it goes on matching rows while the procedure runs for the first ones.
import type { Clause, NodePattern, PathPattern } from '../../../language/cypher/ast';
import { findAll, requiredLabels } from '../../../language/cypher/walk';
import { anyMeet } from '../../terms/action';
import { and, anyOf } from '../../terms/boolean';
import { FALSE, type Site, type Term, TRUE } from '../../terms/term';
import { evaluatorFor } from '../reads/expression';
import { readClause } from '../reads/read-clauses';
import { symbolsRead } from '../symbolic/footprint';
import { identifyingEntities, ONE_ROW, type Rows, severalRows, someRow } from '../symbolic/rows';
import { type CreateEvent, isCreated, type WriteEvent } from './events';
import { awaitsAllRows, pathsScannedIn } from './scans';
import type { Writer } from './writer';

export const LAZY_ROWS = 'a procedure that changes what its own MATCH finds; collect() the matches first';

/** `before` are the clauses that gave the `rows`, and `events` the procedure's writes. */
export function doubtLazyRows(before: Clause[], rows: Rows, events: WriteEvent[], writer: Writer): void {
  const clauses = before.slice(before.findLastIndex(awaitsAllRows) + 1);
  const paths = pathsScannedIn(clauses);
  if (paths.length === 0) return;
  const search = new OpenSearch(clauses, paths, rows, writer);
  const mayReplace = clauses.length === before.length && events.some(({ kind }) => kind === 'delete');
  writer.doubtIf(LAZY_ROWS, anyOf(events.map((event) => search.isDisturbedBy(event, mayReplace))));
}

/** The clauses that are still giving rows while the procedure runs. */
class OpenSearch {
  private readonly reads: Set<string>;

  constructor(
    private readonly clauses: Clause[],
    private readonly paths: PathPattern[],
    private readonly rows: Rows,
    private readonly writer: Writer,
  ) {
    this.reads = symbolsRead(clauses);
  }

  /** `mayReplace` says that the procedure deletes too, and that these clauses start the statement. */
  isDisturbedBy(event: WriteEvent, mayReplace: boolean): Term {
    switch (event.kind) {
      case 'create':
        if (event.site.sort === 'node') return this.seeksLoneNode(event.site) ? someRow(event.rows, TRUE) : FALSE;
        return this.findsNewRelationship(event, mayReplace);
      case 'label':
        return this.seesWrite(event) ? someRow(event.rows, TRUE) : FALSE;
      case 'properties':
        return !isCreated(event.target) && this.seesWrite(event) ? someRow(event.rows, TRUE) : FALSE;
      case 'delete':
        return !isCreated(event.target) && this.seesWrite(event) ? severalRows(this.rows) : FALSE;
      case 'barrier':
        return FALSE;
    }
  }

  private seeksLoneNode({ labels }: Site): boolean {
    const fits = (node: NodePattern): boolean => requiredLabels(node.labels).every((each) => labels.includes(each));
    return this.paths.some(({ nodes }) => nodes.length === 1 && fits(nodes[0]));
  }

  private findsNewRelationship(event: CreateEvent, mayReplace: boolean): Term {
    if (!this.readsWhatChanges(event)) return FALSE;
    const replaces = mayReplace && this.matchesOne('relationship');
    return and(someRow(event.rows, TRUE), replaces ? this.stillMatches() : TRUE);
  }

  private readsWhatChanges({ before, after }: WriteEvent): boolean {
    return anyMeet(this.reads, this.writer.written(before, after));
  }

  /** A row may change the one thing that it has matched, since no other row looks at that. */
  private seesWrite(event: WriteEvent): boolean {
    if (!this.readsWhatChanges(event)) return false;
    const { target } = event;
    const isOwn = this.matchesOne(target.sort) && identifyingEntities(this.rows).includes(target);
    return !isOwn;
  }

  /** Whether each row looks at just one node, or at just one relationship. */
  private matchesOne(sort: Term['sort']): boolean {
    if (findAll(this.clauses, 'subquery').length > 0) return false;
    const hops = this.paths.flatMap(({ relationships }) => relationships);
    if (sort === 'node') return this.paths.length === 1 && hops.length === 0;
    return hops.length === 1 && !hops[0].length;
  }

  /** Whether the clauses still find a row on the graph as it is now. */
  private stillMatches(): Term {
    let rows = ONE_ROW;
    for (const clause of this.clauses) {
      const next = readClause(clause, evaluatorFor(this.writer.plainReader, rows), new Map());
      if (!next) return TRUE;
      rows = next;
    }
    return someRow(rows, TRUE);
  }
}
