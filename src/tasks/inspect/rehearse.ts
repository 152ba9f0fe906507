// Runs migrations in one transaction that is always rolled back.
import type { Constraint } from '../../language/model/constraint';
import type { Operation } from '../../language/model/operations';
import { Executor } from '../../neo4j/database/execute';
import { refuseLasting } from '../../neo4j/database/lasting';
import type { Connection, Query, Row } from '../../neo4j/driver/connection';
import { abortsFor, DatabaseError } from '../../neo4j/driver/errors';
import type { Stage } from '../../project/history/stages';
import { startOf } from '../../prover/trial/blame';
import type { PreflightFinding } from './result';

class Rehearsal {
  constructor(
    private readonly query: Query,
    private readonly values: Row,
    /** Neo4j cannot change these in the transaction, so it goes on enforcing just them. */
    private readonly live: Constraint[],
  ) {}

  private async operation(
    operation: Operation,
    { timeline }: Stage,
    executor: Executor,
  ): Promise<PreflightFinding | undefined> {
    const own = { ...operation.step.source.locate(0), offenders: [] };
    if (operation.kind === 'refuse') return { kind: 'abort', rule: operation.rule, message: operation.reason, ...own };
    if (operation.kind === 'unsupported') {
      return { kind: 'unsupported', message: `graphmig cannot rehearse ${operation.reason}`, ...own };
    }
    if (operation.kind === 'write') {
      const error = await executor.run(operation.step, this.query).catch((thrown: unknown) => thrown);
      if (error === undefined) return undefined;
      if (!(error instanceof DatabaseError) || !error.isRefusal) return Promise.reject(error as Error);
      const rules = abortsFor(error, this.live);
      const isDropped = this.live.some((each) => rules.includes(each.name) && !operation.constraints.includes(each));
      if (isDropped) {
        return {
          kind: 'unsupported',
          message: 'a rehearsal still meets the constraints that the migrations drop',
          ...own,
        };
      }
      return { kind: 'abort', rule: rules.length === 1 ? rules[0] : undefined, message: error.message, ...own };
    }
    const steps =
      operation.kind === 'commit' ? (timeline.transactions.find((each) => each.includes(operation.step)) ?? []) : [];
    const due =
      'constraint' in operation
        ? [operation.constraint]
        : operation.constraints.filter((each) => each.requirement !== 'unique' || !this.live.includes(each));
    const failure = await executor.commitChecks(steps, due, this.query);
    return failure && { kind: 'abort', ...own, ...failure };
  }

  async findingsFor(stage: Stage): Promise<PreflightFinding[]> {
    const executor = new Executor(stage.migration, this.values);
    const inspector = executor.inspector(this.query);
    const findings: PreflightFinding[] = [];
    for (const rule of stage.migration.requires) {
      const offenders = await inspector.offenders(inspector.searchesFor(rule));
      if (offenders) {
        return [
          { kind: 'requires', rule: rule.name, message: `it requires ${rule.text}`, ...rule.location, offenders },
        ];
      }
    }
    for (const operation of stage.timeline.operations) {
      const finding = await this.operation(operation, stage, executor);
      if (finding) return [finding];
    }
    for (const rule of stage.wanted) {
      const offenders = await inspector.offenders(inspector.searchesFor(rule));
      if (offenders) {
        findings.push({
          kind: 'violation',
          rule: rule.name,
          message: rule.complaint,
          ...startOf(stage).source.locate(0),
          offenders,
        });
      }
    }
    return findings;
  }
}

/** The findings of each stage, up to the first that has any. Throws InputError for a step that might outlast the rollback. */
export async function rehearse(stages: Stage[], connection: Connection, values: Row): Promise<PreflightFinding[][]> {
  refuseLasting(
    stages.flatMap(({ migration }) => migration.steps),
    '--rehearse',
  );
  const transaction = await connection.begin();
  const all = [] as PreflightFinding[][];
  const rehearsal = new Rehearsal(transaction.query, values, stages[0]?.schema.constraints ?? []);
  try {
    while (all.length < stages.length && !all.at(-1)?.length) {
      connection.activity = `rehearsing ${stages[all.length].migration.file}`;
      all.push(await rehearsal.findingsFor(stages[all.length]));
    }
    return all;
  } finally {
    await transaction.close();
  }
}
