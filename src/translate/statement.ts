// Translates the clauses of one statement, passing a table of rows from each to the next.
import type { Clause, ClauseOf, Query } from '../cypher/ast';
import { importsByWith } from '../cypher/scope';
import { aggregates, findAll, hasEffects, isReadOnlyProcedure, writeGroups, writesData } from '../cypher/walk';
import { Unsupported } from '../errors';
import { nowhere } from '../logic/atoms';
import { and } from '../logic/boolean';
import { FALSE, freshVariable, TRUE } from '../logic/term';
import { Block } from './block';
import { translateCreate } from './create';
import { abortOnDeleted, translateDelete } from './delete';
import { Evaluator } from './expression';
import { symbolsRead } from './footprint';
import { translateProjection } from './grouping';
import { translateMerge } from './merge';
import { optionally, readClause, unwind } from './read-clauses';
import { setGroup } from './set';
import { filtered, ONE_ROW, type Rows, type Scope, withVariable } from './symbolic';
import { severalRows, type Writer } from './writer';

/** The rows for which a list of clauses runs, and the variables that outlive every WITH in it. */
interface Enclosure {
  rows: Rows;
  pinned: Scope;
  isTopLevel: boolean;
}

export class StatementTranslator {
  constructor(
    private readonly writer: Writer,
    /** Adds the checks of a commit, and says whether there were any. */
    private readonly commit: () => boolean,
  ) {}

  /** `rows` has one row, or none if the statement is in a branch that is not taken. */
  translate(query: Query, rows: Rows): void {
    const effectful = findAll(query, 'call').find(hasEffects);
    if (effectful) throw new Unsupported(`the function ${effectful.name}(), which may write or fail`);
    const hidden = findAll(findAll(query, 'subquery'), 'callProcedure').find(({ name }) => !isReadOnlyProcedure(name));
    if (hidden) throw new Unsupported(`the procedure ${hidden.name}, which may write anything`);
    for (const branch of query.branches) {
      // What follows the last write changes nothing, but it can still read something deleted.
      const hasDeletes = findAll(branch, 'delete').length > 0;
      const clauses = hasDeletes ? branch : branch.slice(0, branch.findLastIndex(writesData) + 1);
      this.clauses(clauses, { rows, pinned: new Map(), isTopLevel: true });
      this.barrier();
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
    const result = clauses.reduce((rows, clause, index) => {
      writer.span = { ...outer, at: clause.at, end: clause.end };
      if (!/^(set|remove|delete|foreach|callSubquery)$/.test(clause.kind)) abortOnDeleted(clause, rows, writer);
      const reads = writer.hasPlainDeletes
        ? [...symbolsRead(clause.kind === 'merge' ? [clause, clause.pattern] : clause)]
        : [];
      if (reads.some((symbol) => symbol.startsWith('edge:'))) {
        writer.doubtIf('matching the relationships of a deleted node', writer.dangling);
      }
      const isResult = enclosure.isTopLevel && clause.kind === 'return' && index === clauses.length - 1;
      return isResult ? rows : this.clause(clause, rows, enclosure);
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
        if (clause.limit && writer.events.length > 0 && !enclosure.isTopLevel)
          throw new Unsupported('LIMIT after a write in a subquery');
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
        return this.unknownRows(rows, 'the rows of a CSV file', [clause.variable]);
      case 'callProcedure': {
        if (!isReadOnlyProcedure(clause.name))
          throw new Unsupported(`the procedure ${clause.name}, which may write anything`);
        if (clause.yields === '*' || clause.yields.length === 0) return rows;
        return this.unknownRows(
          rows,
          `the results of ${clause.name}`,
          clause.yields.map(({ variable }) => variable),
          'any',
        );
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
    abortOnDeleted(clause.list, rows, writer);
    const eachRow = new Block(writer, rows);
    eachRow.run(() => {
      const items = unwind(clause, rows, writer.reader);
      const eachItem = new Block(writer, items);
      eachItem.run(() => this.clauses(clause.body, { ...enclosure, rows: items, isTopLevel: false }));
      eachItem.finish(clause.body, 'a FOREACH');
    });
    eachRow.finish(clause.list, 'a FOREACH');
  }

  private unknownRows(input: Rows, what: string, names: string[], content: 'data' | 'any' = 'data'): Rows {
    const rows = { ...input, variables: [...input.variables, freshVariable('position')] };
    const evaluator = new Evaluator(this.writer.reader, rows);
    return names.reduce(
      (each, name) => withVariable(each, name, evaluator.unknown(what, content)),
      filtered(rows, evaluator.test(what)),
    );
  }

  private call(clause: ClauseOf<'callSubquery'>, rows: Rows): Rows {
    const { writer } = this;
    const { imports, query, optional, batching } = clause;
    const returns = query.branches[0].at(-1)?.kind === 'return';
    if (returns && query.branches.length > 1) throw new Unsupported('a UNION that returns rows from CALL {}');
    if (batching && (batching.onError !== 'FAIL' || batching.concurrent || batching.status)) {
      throw new Unsupported('IN TRANSACTIONS with CONCURRENT, ON ERROR or REPORT STATUS');
    }
    const pinned = new Map([...rows.scope].filter(([name]) => imports === '*' || imports?.includes(name)));
    const block = new Block(writer, rows);
    const [result] = block.run(() =>
      query.branches.map((branch) => {
        const scope = imports === undefined && importsByWith(branch) ? rows.scope : pinned;
        return this.clauses(branch, { rows: { ...rows, scope }, pinned, isTopLevel: false });
      }),
    );
    block.finish(query, 'a CALL {}');
    if (batching && this.commit()) {
      const isRisky = writer.hasPlainDeletes || !block.isLocal;
      writer.doubtIf(
        'the states between the batches of IN TRANSACTIONS',
        and(isRisky ? TRUE : FALSE, severalRows(rows)),
      );
    }
    if (!returns) return rows;
    const joined = { ...result, scope: new Map([...rows.scope, ...result.scope]) };
    return optional ? optionally(rows, joined) : joined;
  }
}
