// Runs a query on a concrete graph. Each clause becomes phases here, so this is where a new clause gets its meaning.
import { Unsupported } from '../../base/errors';
import type { Clause, ClauseOf, Query } from '../../language/cypher/ast';
import { findAll, isReadOnlyProcedure, isRowWise, writeGroups } from '../../language/cypher/walk';
import { MERGE_NODES } from '../../language/procedures/merge-options';
import { asList } from '../../language/values/value';
import { type RunClauses, SubqueryCall } from './call-subquery';
import type { RunContext } from './context';
import { create, createWithSubqueries, merge } from './create';
import { csvLinesOf } from './csv';
import { evaluate } from './evaluate';
import { matchRows } from './match';
import { mergeNodes } from './merge-nodes';
import { type Phase, type QueryHooks, runPhases } from './phases';
import { project } from './projection';
import { distinctRows, extendRow, type Row } from './row';
import { deleteTarget, setGroup } from './write';

const onAllRows = (clause: Clause, run: (rows: Row[]) => Row[]): Phase => ({ clause, isBarrier: true, run });

const onEachRow = (clause: Clause, expand: (row: Row) => Row[]): Phase => ({
  clause,
  isBarrier: false,
  run: (rows) => rows.flatMap(expand),
});

/** A phase that passes each row on as it is. */
function effectOnEachRow(clause: Clause, act: (row: Row) => void): Phase {
  return onEachRow(clause, (row) => {
    act(row);
    return [row];
  });
}

/** Whether the rows keep their order from here on, so that a later MATCH can reorder only the matches of each. */
function fixesRowOrder(clause: Clause): boolean {
  switch (clause.kind) {
    case 'match':
      return false;
    case 'with':
      return clause.orderBy.length > 0;
    case 'return':
    case 'unwind':
    case 'create':
    case 'merge':
    case 'set':
    case 'remove':
    case 'delete':
    case 'foreach':
    case 'callSubquery':
    case 'callProcedure':
    case 'loadCsv':
    case 'use':
    case 'finish':
      return true;
  }
}

export class QueryRunner {
  constructor(
    private readonly context: RunContext,
    private readonly hooks?: QueryHooks,
  ) {}

  /**
   * The rows that the query returns, or that reach its end if it has no RETURN.
   * `pinned` holds the variables of an outer query, which a WITH does not drop.
   */
  run(query: Query, row: Row = new Map(), pinned: Row = new Map()): Row[] {
    const rows = query.branches.flatMap((branch) => this.runClauses(branch, [row], pinned));
    return query.distinct ? distinctRows(rows) : rows;
  }

  private runClauses(clauses: Clause[], input: Row[], pinned: Row): Row[] {
    const phases: Phase[] = [];
    let isOrdered = false;
    for (const clause of clauses) {
      for (const phase of this.phasesOf(clause, pinned, isOrdered)) phases.push(phase);
      if (fixesRowOrder(clause)) isOrdered = true;
    }
    return runPhases(phases, input, this.hooks);
  }

  /** For the clauses inside a clause, to which this runner's hooks do not apply. */
  private readonly runInner: RunClauses = (clauses, input, pinned, hooks) =>
    new QueryRunner(this.context, hooks).runClauses(clauses, input, pinned);

  private phasesOf(clause: Clause, pinned: Row, isOrdered: boolean): Phase[] {
    const { context } = this;
    switch (clause.kind) {
      case 'match':
        return [this.matchPhase(clause, isOrdered)];
      case 'with':
        return [this.projectionPhase(clause, pinned)];
      case 'return':
        return [this.projectionPhase(clause, new Map())];
      case 'unwind':
        return [onEachRow(clause, (row) => this.rowPerItem(clause, row))];
      case 'loadCsv':
        return [onEachRow(clause, (row) => this.rowPerLine(clause, row))];
      case 'create':
        return [this.createPhase(clause)];
      case 'merge':
        return [onEachRow(clause, (row) => merge(clause, row, context))];
      case 'set':
      case 'remove':
        return writeGroups(clause).map((group) => effectOnEachRow(clause, (row) => setGroup(group, row, context)));
      case 'delete':
        return clause.targets.map((target) =>
          effectOnEachRow(clause, (row) => deleteTarget(evaluate(target, row, context), clause.detach, context)),
        );
      case 'foreach':
        return [effectOnEachRow(clause, (row) => this.runForeach(clause, row, pinned))];
      case 'callSubquery':
        return [this.subqueryPhase(clause)];
      case 'callProcedure':
        return this.procedurePhases(clause);
      case 'finish':
        return [onAllRows(clause, () => [])];
      case 'use':
        throw new Unsupported('USE inside a statement');
    }
  }

  private matchPhase(clause: ClauseOf<'match'>, isOrdered: boolean): Phase {
    const { context } = this;
    const matchesOf = (row: Row): Row[] => matchRows(clause, row, context);
    if (isOrdered) return onEachRow(clause, (row) => context.reorder(matchesOf(row)));
    return onAllRows(clause, (rows) => context.reorder(rows.flatMap(matchesOf)));
  }

  private projectionPhase(clause: ClauseOf<'with' | 'return'>, pinned: Row): Phase {
    return { clause, isBarrier: !isRowWise(clause), run: (rows) => project(clause, rows, pinned, this.context) };
  }

  private createPhase(clause: ClauseOf<'create'>): Phase {
    const hasSubqueries = findAll(clause, 'subquery').length > 0;
    if (hasSubqueries) return onAllRows(clause, (rows) => createWithSubqueries(clause, rows, this.context));
    return onEachRow(clause, (row) => [create(clause, row, this.context)]);
  }

  private subqueryPhase(clause: ClauseOf<'callSubquery'>): Phase {
    const call = new SubqueryCall(clause, this.context, this.runInner);
    const { batching } = clause;
    if (batching) return onAllRows(clause, (rows) => call.inBatches(rows, batching));
    return onEachRow(clause, (row) => call.forRow(row));
  }

  /** The other procedures that have a model were expanded into subqueries when the statement was read. */
  private procedurePhases(clause: ClauseOf<'callProcedure'>): Phase[] {
    if (clause.name.toLowerCase() === MERGE_NODES) {
      return [onAllRows(clause, (rows) => rows.flatMap((row) => mergeNodes(clause, row, this.context)))];
    }
    if (isReadOnlyProcedure(clause.name) && clause.yields.length === 0) return [];
    throw new Unsupported(`the procedure ${clause.name}`);
  }

  private rowPerItem({ list, variable }: ClauseOf<'unwind' | 'foreach'>, row: Row): Row[] {
    return asList(evaluate(list, row, this.context)).map((item) => extendRow(row, variable, item));
  }

  private rowPerLine(clause: ClauseOf<'loadCsv'>, row: Row): Row[] {
    return csvLinesOf(clause, this.context.bindings).map((line) => extendRow(row, clause.variable, line));
  }

  private runForeach(clause: ClauseOf<'foreach'>, row: Row, pinned: Row): void {
    for (const each of this.rowPerItem(clause, row)) this.runInner(clause.body, [each], pinned);
  }
}
