// CALL { ... }, for one row or in batches that commit by themselves.
import type { Batching, Clause, ClauseOf } from '../../language/cypher/ast';
import { columnsOf } from '../../language/cypher/query-forms';
import { importsByWith } from '../../language/cypher/walk';
import { type Value, ValueError, type ValueMap } from '../../language/values/value';
import { Abort } from './abort';
import type { RunContext } from './context';
import { evaluate } from './evaluate';
import type { QueryHooks } from './phases';
import { distinctRows, extendRow, type Row, withNulls } from './row';

/** Takes rows through some clauses. A WITH among them does not drop the `pinned` variables. */
export type RunClauses = (clauses: Clause[], input: Row[], pinned: Row, hooks?: QueryHooks) => Row[];

/** Neo4j's own. */
const DEFAULT_BATCH_SIZE = 1000n;

/** The value of REPORT STATUS. */
function statusReport(started: boolean, committed: boolean): ValueMap {
  return new Map<string, Value>([
    ['started', started],
    ['committed', committed],
    ['errorMessage', started && !committed ? 'failed' : null],
  ]);
}

export class SubqueryCall {
  constructor(
    private readonly clause: ClauseOf<'callSubquery'>,
    private readonly context: RunContext,
    private readonly runClauses: RunClauses,
  ) {}

  forRow(row: Row): Row[] {
    const { query, optional, hidesErrors, procedure } = this.clause;
    let results: Row[] = [];
    const run = (): void => {
      results = this.resultsFor(row);
    };
    let hasFailed = false;
    if (hidesErrors) hasFailed = !this.context.attempt({ undoesFailure: false, hiddenBy: procedure }, run);
    else run();

    const columns = columnsOf(query);
    if (!columns) return [row];
    if (results.length === 0 && (optional || hasFailed)) return [withNulls(row, columns)];
    const kept = query.distinct ? distinctRows(results) : results;
    return kept.map((result) => new Map<string, Value>([...row, ...result]));
  }

  private resultsFor(row: Row): Row[] {
    const { procedure, throws, mayOnlyRead } = this.clause;
    const { graph } = this.context;
    const before = mayOnlyRead && graph.fingerprint();
    const results = this.runBranches(row);
    if (throws && results.length > 0) throw new Abort('expression-error', `${procedure} ${throws}`);
    if (mayOnlyRead && graph.fingerprint() !== before) {
      throw new Abort('expression-error', `${procedure} may only read, and its text writes`);
    }
    return results;
  }

  private runBranches(row: Row): Row[] {
    const { imports, query } = this.clause;
    const imported = new Map([...row].filter(([name]) => imports === '*' || imports?.includes(name)));
    return query.branches.flatMap((branch) => {
      const start = imports === undefined && importsByWith(branch) ? row : imported;
      return this.runClauses(branch, [start], imported);
    });
  }

  inBatches(rows: Row[], { size, onError, status }: Batching): Row[] {
    const batchSize = Number(size ? evaluate(size, new Map(), this.context) : DEFAULT_BATCH_SIZE);
    if (Number.isNaN(batchSize) || batchSize < 1) throw new ValueError('a batch needs at least one row');
    const output: Row[] = [];
    const { now } = this.context;
    let isStopped = false;
    for (let start = 0; start < rows.length; start += batchSize) {
      const batch = rows.slice(start, start + batchSize);
      const withoutResults = batch.map((row) => withNulls(row, columnsOf(this.clause.query) ?? []));
      this.context.now = this.context.batchTime();
      const results = isStopped ? undefined : this.tryBatch(batch, onError);
      this.context.now = now;
      const report = statusReport(!isStopped, results !== undefined);
      for (const row of results ?? withoutResults) output.push(extendRow(row, status, report));
      if (!results && onError === 'BREAK') isStopped = true;
    }
    return output;
  }

  /** Undefined if the batch has failed and the statement goes on. */
  private tryBatch(batch: Row[], onError: Batching['onError']): Row[] | undefined {
    if (onError === 'FAIL') return this.commitBatch(batch, onError);
    const hiddenBy = onError === 'HIDE' ? this.clause.procedure : undefined;
    let results: Row[] | undefined;
    this.context.attempt({ undoesFailure: true, hiddenBy }, () => {
      results = this.commitBatch(batch, onError);
    });
    return results;
  }

  private commitBatch(batch: Row[], onError: Batching['onError']): Row[] {
    const results = onError === 'HIDE' ? this.asOneStatement(batch) : batch.flatMap((row) => this.forRow(row));
    this.context.commit();
    return results;
  }

  /** APOC runs one statement over all the rows of a batch. */
  private asOneStatement(batch: Row[]): Row[] {
    this.runClauses(this.clause.query.branches[0], batch, new Map(), { waitsAt: () => !this.context.streams });
    return batch;
  }
}
