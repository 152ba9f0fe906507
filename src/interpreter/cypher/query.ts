// Runs a query's clauses on a concrete graph, in a chosen order.
import { Unsupported } from '../../base/errors';
import type { Batching, Clause, ClauseOf, Expression, Query } from '../../language/cypher/ast';
import { columnsOf } from '../../language/cypher/query-forms';
import { importsByWith } from '../../language/cypher/scope';
import {
  descendants,
  elementsOf,
  findAll,
  isReadOnlyProcedure,
  isRowWise,
  writeGroups,
} from '../../language/cypher/walk';
import { MERGE_NODES } from '../../language/procedures/merge-options';
import { groupingKey } from '../../language/values/compare';
import { asList, type Value, ValueError } from '../../language/values/value';
import { Entity } from '../store/graph';
import { type Context, extendRow, type Row } from './context';
import { linesOf } from './csv';
import { evaluate, isTrue, refuseDeleted } from './evaluate';
import { matchPatterns } from './match';
import { mergeNodes } from './merge-nodes';
import { groupBy, project } from './projection';
import { create, deleteTarget, merge, setGroup } from './write';

/** The smallest unit that Neo4j may finish for all rows before it starts the next. */
interface Stage {
  clause: Clause;
  /** Needs all its rows at once. */
  isBarrier: boolean;
  run(rows: Row[]): Row[];
}

export interface QueryHooks {
  /** Whether all rows finish the stages before `index` before any goes on. */
  waitsAt(index: number): boolean;
  beforeClause(clause: Clause): void;
  afterClause(clause: Clause): void;
}

const DEFAULT_BATCH_SIZE = 1000n;

const withNulls = (row: Row, names: (string | undefined)[]): Row =>
  names.reduce((current, name) => (current.has(name ?? '') ? current : extendRow(current, name, null)), row);

/** The deleted things whose properties a clause mentions. */
function deletedSubjects(clause: Clause, rows: Row[]): Value[] {
  const isDeleted = (value: Value): boolean => value instanceof Entity && value.deleted;
  if (!rows.some((row) => [...row.values()].some(isDeleted))) return [];
  const names = findAll(clause, 'property').flatMap(({ subject }) =>
    subject.kind === 'variable' ? [subject.name] : [],
  );
  return rows.flatMap((row) => names.map((name) => row.get(name) ?? null)).filter(isDeleted);
}

export function matchRows(
  { patterns, where, optional, repeatable }: ClauseOf<'match'>,
  row: Row,
  context: Context,
): Row[] {
  if (repeatable) throw new Unsupported('REPEATABLE ELEMENTS');
  const rows = matchPatterns(patterns, row, context).filter((each) => isTrue(where, each, context));
  if (rows.length > 0 || !optional) return rows;
  return [
    withNulls(
      row,
      [...patterns, ...patterns.flatMap(elementsOf)].map(({ variable }) => variable),
    ),
  ];
}

export class QueryRunner {
  constructor(
    private readonly context: Context,
    private readonly hooks?: QueryHooks,
  ) {}

  /** The rows that the query returns, or that reach its end if it has no RETURN. */
  run(query: Query, row: Row = new Map(), pinned: Row = new Map()): Row[] {
    const rows = query.branches.flatMap((branch) => this.clauses(branch, [row], pinned));
    return query.distinct ? groupBy(rows, (each) => new Map(each)).map(([first]) => first) : rows;
  }

  private clauses(clauses: Clause[], input: Row[], pinned: Row): Row[] {
    let isOrdered = false;
    const stages = clauses.flatMap((clause) => {
      const own = this.stages(clause, pinned, isOrdered);
      isOrdered ||= clause.kind !== 'match' && (clause.kind !== 'with' || clause.orderBy.length > 0);
      return own;
    });
    let rows = input;
    for (let start = 0, end = 1; start < stages.length; start = end++) {
      const streams = (index: number): boolean =>
        !stages[index].isBarrier && !stages[index - 1].isBarrier && this.hooks?.waitsAt(index) === false;
      while (end < stages.length && streams(end)) end++;
      rows = this.stream(stages.slice(start, end), rows);
    }
    return rows;
  }

  private stream([stage, ...rest]: Stage[], input: Row[]): Row[] {
    const run = (rows: Row[]): Row[] => {
      this.hooks?.beforeClause(stage.clause);
      const deleted = deletedSubjects(stage.clause, rows);
      const output = stage.run(rows);
      // Neo4j may fetch a property ahead of time, and so fail on one that this run never came to need.
      deleted.forEach(refuseDeleted);
      this.hooks?.afterClause(stage.clause);
      return output;
    };
    if (rest.length === 0) return run(input);
    return input.flatMap((row) => run([row]).flatMap((next) => this.stream(rest, [next])));
  }

  private stages(clause: Clause, pinned: Row, isOrdered: boolean): Stage[] {
    const { context } = this;
    const whole = (run: Stage['run'], isBarrier = true): Stage => ({ clause, isBarrier, run });
    const expanding = (expand: (row: Row) => Row[]): Stage => whole((rows) => rows.flatMap(expand), false);
    const effect = (act: (row: Row) => unknown): Stage => expanding((row) => (act(row), [row]));
    const items = (row: Row, { list, variable }: ClauseOf<'unwind' | 'foreach'>): Row[] =>
      asList(evaluate(list, row, context)).map((item) => extendRow(row, variable, item));
    switch (clause.kind) {
      case 'match':
        if (isOrdered) return [expanding((row) => context.reorder(matchRows(clause, row, context)))];
        return [whole((rows) => context.reorder(rows.flatMap((row) => matchRows(clause, row, context))))];
      case 'with':
      case 'return':
        return [
          whole(
            (rows) => project(clause, rows, clause.kind === 'with' ? pinned : new Map(), context),
            !isRowWise(clause),
          ),
        ];
      case 'unwind':
        return [expanding((row) => items(row, clause))];
      case 'create':
        if (findAll(clause, 'subquery').length > 0) return [whole((rows) => this.createWithSubqueries(clause, rows))];
        return [expanding((row) => [create(clause, row, context)])];
      case 'merge':
        return [expanding((row) => merge(clause, row, context))];
      case 'set':
      case 'remove':
        return writeGroups(clause).map((group) => effect((row) => setGroup(group, row, context)));
      case 'delete':
        return clause.targets.map((target) =>
          effect((row) => deleteTarget(evaluate(target, row, context), clause.detach, context)),
        );
      case 'foreach':
        return [
          effect((row) =>
            items(row, clause).forEach((each) => new QueryRunner(context).clauses(clause.body, [each], pinned)),
          ),
        ];
      case 'callSubquery':
        return [
          clause.batching ? whole((rows) => this.batches(clause, rows)) : expanding((row) => this.call(clause, row)),
        ];
      case 'finish':
        return [whole(() => [])];
      case 'callProcedure':
        if (clause.name.toLowerCase() === MERGE_NODES) {
          return [whole((rows) => rows.flatMap((row) => mergeNodes(clause, row, context)))];
        }
        if (isReadOnlyProcedure(clause.name) && clause.yields.length === 0) return [];
        throw new Unsupported(`the procedure ${clause.name}`);
      case 'loadCsv':
        return [
          expanding((row) => linesOf(clause, context.bindings).map((line) => extendRow(row, clause.variable, line))),
        ];
      case 'use':
        throw new Unsupported('USE inside a statement');
    }
  }

  /** Whether a subquery in CREATE sees what the clause has created so far depends on Neo4j's plan. */
  private createWithSubqueries(clause: ClauseOf<'create'>, rows: Row[]): Row[] {
    const subqueries = descendants<Expression>(clause, ({ kind }) => kind !== 'subquery').filter(
      ({ kind }) => kind === 'subquery',
    );
    const answers = (row: Row): string => groupingKey(subqueries.map((each) => evaluate(each, row, this.context)));
    const before = rows.map(answers);
    const isSingle =
      clause.patterns.flatMap(elementsOf).filter(({ variable }) => !rows[0]?.has(variable ?? '')).length === 1;
    return rows.map((row, index) => {
      const isStable = answers(row) === before[index];
      const made = create(clause, row, this.context);
      if (isStable && (isSingle || answers(row) === before[index])) return made;
      throw new Unsupported('a CREATE whose properties depend on what it creates');
    });
  }

  private call(clause: ClauseOf<'callSubquery'>, row: Row): Row[] {
    const { imports, query, optional, hidesErrors, procedure } = clause;
    const pinned = new Map([...row].filter(([name]) => imports === '*' || imports?.includes(name)));
    let results: Row[] = [];
    const run = (): void => {
      results = query.branches.flatMap((branch) => {
        const start = imports === undefined && importsByWith(branch) ? row : pinned;
        return new QueryRunner(this.context).clauses(branch, [start], pinned);
      });
    };
    const hasFailed = hidesErrors
      ? !this.context.attempt({ undoesFailure: false, hiddenBy: procedure }, run)
      : void run();
    const columns = columnsOf(query);
    if (!columns) return [row];
    if (results.length === 0 && (optional || hasFailed)) return [withNulls(row, columns)];
    const kept = query.distinct ? groupBy(results, (each) => new Map(each)).map(([first]) => first) : results;
    return kept.map((result) => new Map<string, Value>([...row, ...result]));
  }

  private batches(clause: ClauseOf<'callSubquery'>, rows: Row[]): Row[] {
    const { context } = this;
    const { size, onError, status } = clause.batching as Batching;
    const batchSize = Number(size ? evaluate(size, new Map(), context) : DEFAULT_BATCH_SIZE);
    if (!(batchSize >= 1)) throw new ValueError('a batch needs at least one row');
    const output: Row[] = [];
    for (let start = 0, isStopped = false; start < rows.length; start += batchSize) {
      const batch = rows.slice(start, start + batchSize);
      let results = batch.map((row) => withNulls(row, columnsOf(clause.query) ?? []));
      const run = (): void => {
        const made =
          onError === 'HIDE'
            ? this.asOneStatement(clause.query, batch)
            : batch.flatMap((row) => this.call(clause, row));
        context.commit();
        results = made;
      };
      const mode = { undoesFailure: true, hiddenBy: onError === 'HIDE' ? clause.procedure : undefined };
      const committed: boolean = onError === 'FAIL' ? (run(), true) : !isStopped && context.attempt(mode, run);
      const report = new Map<string, Value>([
        ['started', !isStopped],
        ['committed', committed],
        ['errorMessage', committed || isStopped ? null : 'failed'],
      ]);
      output.push(...results.map((row) => extendRow(row, status, report)));
      isStopped ||= !committed && onError === 'BREAK';
    }
    return output;
  }

  private asOneStatement({ branches }: Query, batch: Row[]): Row[] {
    const hooks = { waitsAt: () => !this.context.streams, beforeClause: () => undefined, afterClause: () => undefined };
    new QueryRunner(this.context, hooks).clauses(branches[0], batch, new Map());
    return batch;
  }
}
