// Runs migrations in one transaction that is always rolled back.
import type { Constraint } from '../../language/model/constraint';
import type { Step } from '../../language/model/migration';
import type { Operation } from '../../language/model/operations';
import { Executor } from '../../neo4j/database/execute';
import { refuseLasting } from '../../neo4j/database/lasting';
import type { Connection, Query, Row } from '../../neo4j/driver/connection';
import { abortsFor, isRefusal } from '../../neo4j/driver/errors';
import type { Stage } from '../../project/history/stages';
import { startOf } from '../../prover/trial/blame';
import { firstUnmet, untilFindings } from './findings';
import type { PreflightFinding } from './result';

const placeOfStep = ({ source }: Step): Omit<PreflightFinding, 'kind' | 'message'> => ({
  ...source.locate(0),
  offenders: [],
});

class Rehearsal {
  constructor(
    private readonly query: Query,
    private readonly values: Row,
    /** Neo4j cannot change these in the transaction, so it goes on enforcing just them. */
    private readonly live: Constraint[],
  ) {}

  /** `inForce` are the constraints that the step would meet in a real run. */
  private async write(step: Step, inForce: Constraint[], executor: Executor): Promise<PreflightFinding | undefined> {
    try {
      await executor.run(step, this.query);
      return undefined;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const rules = abortsFor(error, this.live);
      const isDropped = this.live.some((each) => rules.includes(each.name) && !inForce.includes(each));
      if (isDropped) {
        const message = 'a rehearsal still meets the constraints that the migrations drop';
        return { kind: 'unsupported', message, ...placeOfStep(step) };
      }
      const rule = rules.length === 1 ? rules[0] : undefined;
      return { kind: 'abort', rule, message: error.message, ...placeOfStep(step) };
    }
  }

  /** Neo4j checks uniqueness at each write, and the others only at a commit, which never comes. */
  private isCheckedByNeo4j(constraint: Constraint): boolean {
    return constraint.requirement === 'unique' && this.live.includes(constraint);
  }

  private async operation(
    operation: Operation,
    { timeline }: Stage,
    executor: Executor,
  ): Promise<PreflightFinding | undefined> {
    const { step } = operation;
    const check = async (steps: Step[], constraints: Constraint[]): Promise<PreflightFinding | undefined> => {
      const failure = await executor.commitChecks(steps, constraints, this.query);
      return failure && { kind: 'abort', ...placeOfStep(step), ...failure };
    };
    switch (operation.kind) {
      case 'refuse':
        return { kind: 'abort', rule: operation.rule, message: operation.reason, ...placeOfStep(step) };
      case 'unsupported':
        return { kind: 'unsupported', message: `graphmig cannot rehearse ${operation.reason}`, ...placeOfStep(step) };
      case 'write':
        return this.write(step, operation.constraints, executor);
      case 'constrain':
        return check([], [operation.constraint]);
      case 'commit': {
        const transaction = timeline.transactions.find((steps) => steps.includes(step)) ?? [];
        const unchecked = operation.constraints.filter((each) => !this.isCheckedByNeo4j(each));
        return check(transaction, unchecked);
      }
    }
  }

  async findingsFor(stage: Stage): Promise<PreflightFinding[]> {
    const executor = new Executor(stage.migration, this.values);
    const inspector = executor.inspector(this.query);
    const unmet = await firstUnmet(stage, inspector);
    if (unmet) return [unmet];
    for (const operation of stage.timeline.operations) {
      const finding = await this.operation(operation, stage, executor);
      if (finding) return [finding];
    }
    const findings: PreflightFinding[] = [];
    for (const rule of stage.wanted) {
      const offenders = await inspector.offendersAgainst(rule);
      if (!offenders) continue;
      const location = startOf(stage).source.locate(0);
      findings.push({ kind: 'violation', rule: rule.name, message: rule.complaint, ...location, offenders });
    }
    return findings;
  }
}

/** The findings of each stage, up to the first that has any. Throws InputError for a step that might outlast the rollback. */
export async function rehearse(stages: Stage[], connection: Connection, values: Row): Promise<PreflightFinding[][]> {
  const steps = stages.flatMap(({ migration }) => migration.steps);
  refuseLasting(steps, '--rehearse');
  const transaction = await connection.begin();
  const rehearsal = new Rehearsal(transaction.query, values, stages[0]?.schema.constraints ?? []);
  try {
    return await untilFindings(stages, (stage) => {
      connection.activity = `rehearsing ${stage.migration.file}`;
      return rehearsal.findingsFor(stage);
    });
  } finally {
    await transaction.close();
  }
}
