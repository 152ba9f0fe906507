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
import { afterWaiting, laterRowsRead, type PassedClause, procedureReads } from './lazy-reads';
import { awaitsAllRows, pathsScannedIn } from './scans';
import type { Writer } from './writer';

export const LAZY_ROWS =
  'a procedure that changes what its own statement reads for other rows; read all of it before a collect()';

/** APOC's batches are left out: their rows are taken to be those from before the first batch. */
export function runsProcedure(clause: Clause): boolean {
  if (clause.kind !== 'callSubquery' || clause.batching?.onError === 'HIDE') return false;
  return findAll(clause, 'callSubquery').some(({ procedure }) => procedure !== undefined);
}

/** A clause that runs a procedure, in its list of clauses. */
interface ProcedureRun {
  clause: Clause;
  /** The clauses before it, which gave the `rows`. */
  passed: PassedClause[];
  rows: Rows;
  writes: { earlier: WriteEvent[]; own: WriteEvent[] };
  isTopLevel: boolean;
}

export function doubtLazyRows({ clause, passed, rows, writes, isTopLevel }: ProcedureRun, writer: Writer): void {
  // The clauses that stand for one call are in step with each other.
  const before = passed.filter((each) => each.clause.at !== clause.at || each.clause.end !== clause.end);
  if (before.length === 0) return;
  const lastWait = before.findLastIndex((each) => awaitsAllRows(each.clause));
  const open = before.slice(lastWait + 1);
  const clauses = open.map((each) => each.clause);
  const paths = pathsScannedIn(clauses);
  const search = new OpenSearch(clauses, paths, rows, writer);
  const mayReplace = isTopLevel && lastWait < 0 && writes.own.some(({ kind }) => kind === 'delete');
  const disturbances = paths.length > 0 ? writes.own.map((event) => search.isDisturbedBy(event, mayReplace)) : [];

  const reading = lastWait < 0 ? open : [afterWaiting(before[lastWait]), ...open];
  const unfinished = writes.earlier.slice(writes.earlier.findLastIndex(({ kind }) => kind === 'barrier') + 1);
  const rowsInterfere =
    writes.own.some((event) => laterRowsRead(event, reading, rows, writer)) ||
    unfinished.some((event) => procedureReads(event, clause, rows, writer));
  writer.doubtIf(LAZY_ROWS, anyOf([...disturbances, rowsInterfere ? severalRows(rows) : FALSE]));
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
