// Translates the clauses of one statement, passing a table of rows from each to the next.
import { Unsupported } from '../../base/errors';
import type { Batching, Clause, ClauseOf, Projection, Query } from '../../language/cypher/ast';
import { importsByWith } from '../../language/cypher/scope';
import {
  aggregates,
  degreeReads,
  findAll,
  hasEffects,
  isReadOnlyProcedure,
  isWriteClause,
  writeGroups,
  writesData,
} from '../../language/cypher/walk';
import { describeUnexpanded } from '../../language/procedures/expand';
import { MERGE_NODES } from '../../language/procedures/merge-options';
import { anyMeet, symbolsWritten } from '../terms/action';
import { nowhere } from '../terms/atoms';
import { FALSE, type Term, TRUE } from '../terms/term';
import { Evaluator } from './reads/expression';
import { translateProjection } from './reads/grouping';
import { csvRows, unknownRows } from './reads/outside-rows';
import { optionally, readClause, unionOf, unwind } from './reads/read-clauses';
import { symbolsRead } from './symbolic/footprint';
import { severalRows, someRow } from './symbolic/rows';
import { filtered, ONE_ROW, type Rows, type Scope, withVariable } from './symbolic/symbolic';
import { Block } from './writes/block';
import { translateCreate } from './writes/create';
import { abortOnDeleted, translateDelete } from './writes/delete';
import { doubtLazyRows } from './writes/lazy-rows';
import { translateMerge } from './writes/merge';
import { translateMergeNodes } from './writes/merge-nodes';
import { MergeRun, startOfMergeRun } from './writes/merge-runs';
import { setGroup } from './writes/set';
import type { Writer } from './writes/writer';

/** The rows for which a list of clauses runs, and the variables that outlive every WITH in it. */
interface Enclosure {
  rows: Rows;
  pinned: Scope;
  isTopLevel: boolean;
}

const DISTINCT_ROWS: Projection = { distinct: true, star: true, items: [], orderBy: [] };

export class StatementTranslator {
  /** Neo4j 5 does not keep these apart from the statement's other writes. */
  private readonly degrees: { reads: Set<string>; repeats: Term }[] = [];

  constructor(
    private readonly writer: Writer,
    /** Adds the checks of a commit. */
    private readonly commit: () => void,
  ) {}

  /** `rows` has one row, or none if the statement is in a branch that is not taken. */
  translate(query: Query, rows: Rows): void {
    const effectful = findAll(query, 'call').find(hasEffects);
    if (effectful) throw new Unsupported(`the function ${effectful.name}(), which may write or fail`);
    const hidden = findAll(findAll(query, 'subquery'), 'callProcedure').find(({ name }) => !isReadOnlyProcedure(name));
    if (hidden) throw new Unsupported(describeUnexpanded(hidden.name));
    const start = this.writer.time;
    for (const branch of query.branches) {
      // What follows the last write changes nothing, but it can still read something deleted.
      const hasDeletes = findAll(branch, 'delete').length > 0;
      const clauses = hasDeletes ? branch : branch.slice(0, branch.findLastIndex(writesData) + 1);
      this.clauses(clauses, { rows, pinned: new Map(), isTopLevel: true });
      this.barrier();
    }
    const written = this.writer.updates
      .slice(start)
      .flatMap(symbolsWritten)
      .filter((symbol) => symbol.startsWith('edge:'));
    for (const { repeats } of this.degrees.filter(({ reads }) => anyMeet(reads, written))) {
      this.writer.doubtIf(
        'a write that counts relationships which the statement changes; count them in a WITH first',
        repeats,
      );
    }
  }

  private barrier(): void {
    const { span, time } = this.writer;
    this.writer.events.push({
      kind: 'barrier',
      rows: ONE_ROW,
      target: nowhere('node'),
      span,
      before: time,
      after: time,
    });
  }

  private clauses(clauses: Clause[], enclosure: Enclosure): Rows {
    const { writer } = this;
    const outer = writer.span;
    const runStart = enclosure.isTopLevel ? startOfMergeRun(clauses) : clauses.length;
    let run: MergeRun | undefined;
    const translate = (rows: Rows, clause: Clause, index: number): Rows => {
      writer.span = { ...outer, at: clause.at, end: clause.end };
      if (!/^(set|remove|delete|foreach|callSubquery)$/.test(clause.kind)) abortOnDeleted(clause, rows, writer);
      const reads = writer.hasPlainDeletes
        ? [...symbolsRead(clause.kind === 'merge' ? [clause, clause.pattern] : clause)]
        : [];
      if (reads.some((symbol) => symbol.startsWith('edge:'))) {
        writer.doubtIf('matching the relationships of a deleted node', writer.dangling);
      }
      if (enclosure.isTopLevel && clauses[0].kind === 'match' && index === clauses.findIndex(writesData)) {
        writer.reaches.push({
          span: { ...outer, at: clauses[0].at, end: clauses[index - 1].end },
          operation: writer.operation,
          some: someRow(rows, TRUE),
        });
      }
      if (isWriteClause(clause) || clause.kind === 'foreach') {
        for (const each of degreeReads(clause)) {
          this.degrees.push({ reads: symbolsRead(each), repeats: severalRows(rows) });
        }
      }
      const isResult = enclosure.isTopLevel && clause.kind === 'return' && index === clauses.length - 1;
      const firstEvent = writer.events.length;
      const output = isResult ? rows : this.clause(clause, rows, enclosure);
      if (clause.kind === 'callSubquery' && clause.procedure && enclosure.isTopLevel) {
        doubtLazyRows(clauses.slice(0, index), rows, writer.events.slice(firstEvent), writer);
      }
      return output;
    };
    const result = clauses.reduce((rows, clause, index) => {
      if (index === runStart) run = new MergeRun(rows);
      return run
        ? run.next(clause, writer.plainReader, (needed) => translate(needed, clause, index))
        : translate(rows, clause, index);
    }, enclosure.rows);
    writer.span = outer;
    return result;
  }

  private clause(clause: Clause, rows: Rows, enclosure: Enclosure): Rows {
    const { writer } = this;
    const read = readClause(clause, rows, enclosure.pinned, writer.reader);
    if (read) return read;
    switch (clause.kind) {
      case 'with':
      case 'return':
        if (enclosure.isTopLevel && aggregates(clause)) this.barrier();
        if (clause.limit && writer.events.length > 0 && !enclosure.isTopLevel) {
          throw new Unsupported('LIMIT after a write in a subquery');
        }
        return translateProjection(
          clause,
          rows,
          enclosure.rows,
          clause.kind === 'with' ? enclosure.pinned : new Map(),
          writer.reader,
        );
      case 'create':
        return translateCreate(clause, rows, writer);
      case 'merge':
        return translateMerge(clause, rows, writer);
      case 'set':
      case 'remove':
        for (const group of writeGroups(clause)) setGroup(group, rows, writer);
        return rows;
      case 'delete':
        translateDelete(clause, rows, writer);
        return rows;
      case 'foreach':
        this.foreach(clause, rows, enclosure);
        return rows;
      case 'callSubquery':
        return this.call(clause, rows);
      case 'loadCsv':
        return csvRows(clause.variable, rows, writer.reader);
      case 'callProcedure': {
        if (clause.name.toLowerCase() === MERGE_NODES) return this.mergeNodes(clause, rows);
        if (!isReadOnlyProcedure(clause.name)) throw new Unsupported(describeUnexpanded(clause.name));
        if (clause.yields === '*' || clause.yields.length === 0) return rows;
        const names = clause.yields.map(({ variable }) => variable);
        return this.yielded(clause, unknownRows(rows, `the results of ${clause.name}`, names, writer.reader));
      }
      case 'finish':
        return filtered(rows, FALSE);
      default:
        throw new Unsupported(clause.kind.toUpperCase());
    }
  }

  /** A row computes its list after the earlier rows have run the body, so the list is in a block of its own. */
  private foreach(clause: ClauseOf<'foreach'>, rows: Rows, enclosure: Enclosure): void {
    const { writer } = this;
    abortOnDeleted({ ...clause, body: [] }, rows, writer);
    const eachRow = new Block(writer, rows);
    eachRow.run(() => {
      const items = unwind(clause, rows, writer.reader);
      const eachItem = new Block(writer, items);
      eachItem.run(() => this.clauses(clause.body, { ...enclosure, rows: items, isTopLevel: false }));
      eachItem.finish(clause.body, 'a FOREACH');
    });
    eachRow.finish({ ...clause, body: [] }, 'a FOREACH');
  }

  private yielded({ where }: ClauseOf<'callProcedure'>, rows: Rows): Rows {
    return filtered(rows, new Evaluator(this.writer.reader, rows).holds(where));
  }

  /** Neo4j runs this procedure only when all its rows have come, and for all of them before it goes on. */
  private mergeNodes(clause: ClauseOf<'callProcedure'>, rows: Rows): Rows {
    this.barrier();
    const merged = translateMergeNodes(clause, rows, this.writer);
    this.barrier();
    return this.yielded(clause, merged);
  }

  private checkBatches({ concurrent }: Batching, body: Query, block: Block, rows: Rows): void {
    const { writer } = this;
    if (concurrent && findAll(body, 'merge').length > 0) {
      writer.doubtIf('MERGE in batches that run at the same time', severalRows(rows));
    }
    const checks = writer.checks.length;
    this.commit();
    // What is wrong at the end of one batch is still wrong at the end of the last, unless a later row can mend it.
    const isAtCommit = writer.checks.slice(checks).some(({ constraint }) => constraint);
    const mayMend = (writer.hasPlainDeletes && block.deletesRelationships) || (isAtCommit && !block.isLocal);
    if (mayMend) writer.doubtIf('the states between batches', severalRows(rows));
  }

  private call(clause: ClauseOf<'callSubquery'>, rows: Rows): Rows {
    const { writer } = this;
    const { imports, query, optional, batching } = clause;
    const pinned = new Map([...rows.scope].filter(([name]) => imports === '*' || imports?.includes(name)));
    const block = new Block(
      writer,
      rows,
      false,
      (name) => pinned.has(name) || (!imports && query.branches.every(importsByWith)),
    );
    const results = block.run(() =>
      query.branches.map((branch) => {
        const scope = imports === undefined && importsByWith(branch) ? rows.scope : pinned;
        return this.clauses(branch, { rows: { ...rows, scope }, pinned, isTopLevel: false });
      }),
    );
    block.finish(query, clause.procedure ?? 'a CALL {}');
    if (batching) this.checkBatches(batching, query, block, rows);
    const withStatus = (each: Rows): Rows =>
      withVariable(each, batching?.status, new Evaluator(writer.reader, each).unknown('REPORT STATUS', 'data'));
    if (query.branches[0].at(-1)?.kind !== 'return') return withStatus(rows);
    const names = [...results[0].scope.keys()];
    const all = results.length === 1 ? results[0] : unionOf({ ...rows, scope: new Map() }, results, names);
    const result = query.distinct ? translateProjection(DISTINCT_ROWS, all, rows, new Map(), writer.reader) : all;
    const joined = { ...result, scope: new Map([...rows.scope, ...result.scope]) };
    return withStatus(optional ? optionally(rows, joined) : joined);
  }
}
