// Translates the clauses of one statement, passing a table of rows from each to the next.
import { Unsupported } from '../../base/errors';
import type { Batching, Clause, ClauseOf, Projection, Query } from '../../language/cypher/ast';
import {
  aggregates,
  degreeReads,
  findAll,
  hasEffects,
  importsByWith,
  isReadOnlyProcedure,
  isWriteClause,
  writeGroups,
  writesData,
} from '../../language/cypher/walk';
import { describeUnexpanded } from '../../language/procedures/expand';
import { MERGE_NODES } from '../../language/procedures/merge-options';
import { anyMeet } from '../terms/action';
import { anyOf } from '../terms/boolean';
import { FALSE, type Term, TRUE } from '../terms/term';
import { checkUntranslated, mayFail } from './reads/failing-calls';
import { csvRows, unknownRows, withSomeEntity } from './reads/outside-rows';
import { keptBy } from './reads/projected-scope';
import { translateProjection } from './reads/projection';
import { match, readClause } from './reads/read-clauses';
import { unwind } from './reads/unwind';
import { isEdgeSymbol, symbolsRead } from './symbolic/footprint';
import {
  filtered,
  optionally,
  type Rows,
  type Scope,
  severalRows,
  someRow,
  unionOf,
  withBinding,
} from './symbolic/rows';
import { Block } from './writes/block';
import { translateCreate } from './writes/create';
import { translateDelete } from './writes/delete';
import { abortOnDeleted } from './writes/deleted-reads';
import type { PassedClause } from './writes/lazy-reads';
import { doubtLazyRows, runsProcedure } from './writes/lazy-rows';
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

/**
 * A count of a node's relationships in a write. Neo4j 5 does not keep these apart from the statement's other writes.
 */
interface DegreeRead {
  reads: Set<string>;
  /** Whether the write runs for several rows. */
  repeats: Term;
}

/**
 * Whether a clause is checked for uses of deleted things as a whole. The others check each of their parts in its turn.
 */
const IS_CHECKED_WHOLE: Record<Clause['kind'], boolean> = {
  match: true,
  unwind: true,
  with: true,
  return: true,
  create: true,
  merge: true,
  callProcedure: true,
  loadCsv: true,
  use: true,
  finish: true,
  set: false,
  remove: false,
  delete: false,
  foreach: false,
  callSubquery: false,
};

const DISTINCT_ROWS: Projection = { distinct: true, star: true, items: [], orderBy: [] };

/**
 * `rows` has one row, or none if the statement is in a branch that is not taken. `commit` adds the checks of a commit,
 * for a statement that runs in batches.
 */
export function translateStatement(query: Query, rows: Rows, writer: Writer, commit: () => void): void {
  refuseHiddenEffects(query);
  const start = writer.time;
  const translator = new ClauseTranslator(writer, commit);
  for (const branch of query.branches) {
    translator.clauses(clausesThatMatter(branch), { rows, pinned: new Map(), isTopLevel: true });
    writer.barrier();
  }
  const writtenEdges = writer.written(start).filter(isEdgeSymbol);
  for (const { reads, repeats } of translator.degreeReads) {
    if (!anyMeet(reads, writtenEdges)) continue;
    writer.doubtIf(
      'a write that counts relationships which the statement changes; count them in a WITH first',
      repeats,
    );
  }
}

/** An expression without a model becomes an arbitrary value, which is only sound if it does nothing. */
function refuseHiddenEffects(query: Query): void {
  const effectful = findAll(query, 'call').find(hasEffects);
  if (effectful) throw new Unsupported(`the function ${effectful.name}(), which may write or fail`);
  const hidden = findAll(findAll(query, 'subquery'), 'callProcedure').find(({ name }) => !isReadOnlyProcedure(name));
  if (hidden) throw new Unsupported(describeUnexpanded(hidden.name));
}

/** What follows the last write changes nothing, but it can still fail, as on reading something deleted. */
function clausesThatMatter(branch: Clause[]): Clause[] {
  const hasDeletes = findAll(branch, 'delete').length > 0;
  return hasDeletes ? branch : branch.slice(0, branch.findLastIndex((each) => writesData(each) || mayFail(each)) + 1);
}

class ClauseTranslator {
  readonly degreeReads: DegreeRead[] = [];

  constructor(
    private readonly writer: Writer,
    private readonly commit: () => void,
  ) {}

  clauses(clauses: Clause[], enclosure: Enclosure): Rows {
    const { writer } = this;
    const outerSpan = writer.span;
    const runStart = enclosure.isTopLevel ? startOfMergeRun(clauses) : clauses.length;
    let run: MergeRun | undefined;
    let rows = enclosure.rows;
    const passed: PassedClause[] = [];
    const firstEvent = writer.events.length;
    for (const [index, clause] of clauses.entries()) {
      writer.span = { ...outerSpan, at: clause.at, end: clause.end };
      const translate = (input: Rows): Rows => this.clauseAt(clauses, index, input, enclosure);
      if (index === runStart) run = new MergeRun(rows);
      const input = rows;
      const ownEvents = writer.events.length;
      rows = run ? run.next(clause, writer.plainReader, translate) : translate(rows);
      if (runsProcedure(clause) && writer.events.length > ownEvents) {
        const writes = { earlier: writer.events.slice(firstEvent, ownEvents), own: writer.events.slice(ownEvents) };
        doubtLazyRows({ clause, passed, rows: input, writes, isTopLevel: enclosure.isTopLevel }, writer);
      }
      passed.push({ clause, scopes: [input.scope, rows.scope] });
    }
    writer.span = outerSpan;
    return rows;
  }

  /** One clause, with the checks that depend on what comes before it. */
  private clauseAt(clauses: Clause[], index: number, rows: Rows, enclosure: Enclosure): Rows {
    const { isTopLevel } = enclosure;
    const clause = clauses[index];
    this.checkAgainstDeletes(clause, rows);
    if (isTopLevel) this.noteFirstWrite(clauses, index, rows);
    this.noteDegreeReads(clause, rows);
    const isResult = isTopLevel && clause.kind === 'return' && index === clauses.length - 1;
    return isResult && !mayFail(clause) ? rows : this.clause(clause, rows, enclosure);
  }

  private checkAgainstDeletes(clause: Clause, rows: Rows): void {
    const { writer } = this;
    if (IS_CHECKED_WHOLE[clause.kind]) abortOnDeleted(clause, rows, writer);
    if (!writer.hasPlainDeletes) return;
    // The pattern of a MERGE is searched for too.
    const reads = symbolsRead(clause.kind === 'merge' ? [clause, clause.pattern] : clause);
    if ([...reads].some(isEdgeSymbol)) writer.doubtIfDangling();
  }

  private noteFirstWrite(clauses: Clause[], index: number, rows: Rows): void {
    if (clauses[0].kind !== 'match' || index !== clauses.findIndex(writesData)) return;
    const { writer } = this;
    const span = { ...writer.span, at: clauses[0].at, end: clauses[index - 1].end };
    writer.reaches.push({ span, operation: writer.operation, some: someRow(rows, TRUE) });
  }

  private noteDegreeReads(clause: Clause, rows: Rows): void {
    if (!isWriteClause(clause) && clause.kind !== 'foreach') return;
    for (const subquery of degreeReads(clause)) {
      this.degreeReads.push({ reads: symbolsRead(subquery), repeats: severalRows(rows) });
    }
  }

  private clause(clause: Clause, rows: Rows, enclosure: Enclosure): Rows {
    const { writer } = this;
    switch (clause.kind) {
      case 'match':
        return match(clause, writer.evaluator(rows));
      case 'unwind':
        return unwind(clause, writer.evaluator(rows));
      case 'with':
      case 'return':
        return this.projection(clause, rows, enclosure);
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
        return this.callSubquery(clause, rows);
      case 'callProcedure':
        return this.callProcedure(clause, rows);
      case 'loadCsv':
        return csvRows(clause.variable, writer.evaluator(rows));
      case 'finish':
        return filtered(rows, FALSE);
      case 'use':
        throw new Unsupported('USE');
    }
  }

  private projection(clause: ClauseOf<'with' | 'return'>, rows: Rows, enclosure: Enclosure): Rows {
    const { writer } = this;
    const input = writer.evaluator(rows);
    checkUntranslated(clause.orderBy, 'ORDER BY', input);
    const rowByRow = readClause(clause, input, enclosure.pinned);
    if (rowByRow) return rowByRow;
    if (enclosure.isTopLevel && aggregates(clause)) writer.barrier();
    if (!enclosure.isTopLevel && clause.limit && writer.events.length > 0) {
      throw new Unsupported('LIMIT after a write in a subquery');
    }
    return translateProjection(clause, input, enclosure.rows, keptBy(clause, enclosure.pinned));
  }

  /** A row computes its list after the earlier rows have run the body, so the list is in a block of its own. */
  private foreach(clause: ClauseOf<'foreach'>, rows: Rows, enclosure: Enclosure): void {
    const { writer } = this;
    const head = { ...clause, body: [] };
    abortOnDeleted(head, rows, writer);
    const eachRow = new Block(writer, rows);
    eachRow.run(() => {
      const items = unwind(clause, writer.evaluator(rows));
      const eachItem = new Block(writer, items);
      eachItem.run(() => this.clauses(clause.body, { ...enclosure, rows: items, isTopLevel: false }));
      eachItem.doubtInterference(clause.body, 'a FOREACH');
    });
    eachRow.doubtInterference(head, 'a FOREACH');
  }

  private callProcedure(clause: ClauseOf<'callProcedure'>, rows: Rows): Rows {
    const { writer } = this;
    const { name, yields, where } = clause;
    if (name.toLowerCase() === MERGE_NODES) {
      // Neo4j runs this procedure only when all its rows have come, and for all of them before it goes on.
      writer.barrier();
      const merged = translateMergeNodes(clause, rows, writer);
      writer.barrier();
      return writer.evaluator(merged).where(where);
    }
    if (!isReadOnlyProcedure(name)) throw new Unsupported(describeUnexpanded(name));
    if (yields === '*' || yields.length === 0) return rows;
    const variables = yields.map(({ variable }) => variable);
    const results = unknownRows(`the results of ${name}`, variables, writer.evaluator(rows));
    const present = yields.reduce(
      (each, { column, variable }) =>
        column === 'node' || column === 'relationship' ? withSomeEntity(each, variable, column, writer.reader) : each,
      results,
    );
    return writer.evaluator(present).where(where);
  }

  private callSubquery(clause: ClauseOf<'callSubquery'>, rows: Rows): Rows {
    const { writer } = this;
    const { imports, query, batching } = clause;
    const pinned = new Map([...rows.scope].filter(([name]) => imports === '*' || imports?.includes(name)));
    const seesAll = (branch: Clause[]): boolean => imports === undefined && importsByWith(branch);
    const translateBranch = (branch: Clause[]): Rows => {
      const scope = seesAll(branch) ? rows.scope : pinned;
      return this.clauses(branch, { rows: { ...rows, scope }, pinned, isTopLevel: false });
    };
    const block = new Block(writer, rows, { imports: (name) => pinned.has(name) || query.branches.every(seesAll) });
    const translateBody = (): Rows[] => block.run(() => query.branches.map(translateBranch));
    const results = batching ? writer.inBatches(rows, translateBody) : translateBody();
    block.doubtInterference(query, clause.procedure ?? 'a CALL {}');
    if (clause.throws) writer.abortIf('expression-error', someRow(results[0], TRUE));
    if (clause.mayOnlyRead) {
      const writes = block.events.filter(({ kind }) => kind !== 'barrier');
      writer.abortIf('expression-error', anyOf(writes.map((event) => someRow(event.rows, TRUE))));
    }
    if (batching) this.checkBatches(batching, query, block, rows);

    const returnsRows = query.branches[0].at(-1)?.kind === 'return';
    const output = returnsRows ? this.joinResults(clause, rows, results) : rows;
    return withBinding(output, batching?.status, writer.evaluator(output).unknown('REPORT STATUS', 'data'));
  }

  /** The rows after a CALL {}, given those that its branches return. */
  private joinResults({ query, optional }: ClauseOf<'callSubquery'>, rows: Rows, results: Rows[]): Rows {
    const columns = [...results[0].scope.keys()];
    const all = results.length === 1 ? results[0] : unionOf({ ...rows, scope: new Map() }, results, columns);
    const returned = query.distinct
      ? translateProjection(DISTINCT_ROWS, this.writer.evaluator(all), rows, new Map())
      : all;
    const joined = { ...returned, scope: new Map([...rows.scope, ...returned.scope]) };
    return optional ? optionally(rows, joined) : joined;
  }

  private checkBatches({ concurrent }: Batching, body: Query, block: Block, rows: Rows): void {
    const { writer } = this;
    if (concurrent && findAll(body, 'merge').length > 0) {
      writer.doubtIf('MERGE in batches that run at the same time', severalRows(rows));
    }
    const firstCheck = writer.checks.length;
    this.commit();
    // What is wrong at the end of one batch is still wrong at the end of the last, unless a later row can mend it.
    const checksConstraint = writer.checks.slice(firstCheck).some(({ constraint }) => constraint);
    const mayMendDangling = writer.hasPlainDeletes && block.deletesRelationships;
    const mayMendConstraint = checksConstraint && !block.isLocal;
    if (mayMendDangling || mayMendConstraint) writer.doubtIf('the states between batches', severalRows(rows));
  }
}
