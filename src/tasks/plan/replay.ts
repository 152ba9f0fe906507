// `plan replay`: runs a saved plan on a live database in one transaction, and checks it after every step.
import { InputError, Unsupported } from '../../base/errors';
import type { Constraint } from '../../language/model/constraint';
import type { ParameterOptions } from '../../language/model/given-parameters';
import type { Rule } from '../../language/model/migration';
import { printValue } from '../../language/values/print';
import type { Value } from '../../language/values/value';
import { Executor } from '../../neo4j/database/execute';
import type { Inspector } from '../../neo4j/database/inspector';
import { refuseLasting } from '../../neo4j/database/lasting';
import { NODES } from '../../neo4j/database/named-nodes';
import { type ConnectionOptions, type OpenTransaction, type Row, withConnection } from '../../neo4j/driver/connection';
import { DatabaseError } from '../../neo4j/driver/errors';
import { valuesOnDatabase } from './start';
import { type Argument, argumentsByName, asPattern, type PlanStep } from './task/file';
import { patternOf, planned } from './task/outcome';
import type { PlanReplayResult, ReplayedStep } from './task/result';
import { loadTask, onDatabase, planOf, type Task, type TaskOptions } from './task/task';

export interface PlanReplayOptions extends TaskOptions, ConnectionOptions, ParameterOptions {
  /** Keep the result, if every check passes. */
  commit?: boolean;
}

/** A check of the replay has failed. */
class ReplayFailure extends Error {
  constructor(
    message: string,
    readonly details?: Partial<PlanReplayResult['failure']>,
  ) {
    super(message);
  }
}

async function demand(rules: Rule[], inspector: Inspector, complaint: (rule: Rule) => string): Promise<void> {
  for (const rule of rules) {
    const offenders = await inspector.offenders(inspector.searchesFor(rule));
    if (offenders) throw new ReplayFailure(complaint(rule), { rule: rule.name, offenders });
  }
}

/** The counters that have grown, and by how much. */
function growth(before: Record<string, number>, after: Record<string, number>): Record<string, number> {
  const grown: Record<string, number> = {};
  for (const [name, count] of Object.entries(after)) {
    const added = count - (before[name] ?? 0);
    if (added > 0) grown[name] = added;
  }
  return grown;
}

/** Throws any error that is not the plan's fault. */
function failureFrom(error: unknown, step: number | undefined): PlanReplayResult['failure'] {
  if (error instanceof ReplayFailure) return { step, message: error.message, offenders: [], ...error.details };
  if (error instanceof DatabaseError && error.isRefusal) return { step, message: error.message, offenders: [] };
  if (error instanceof Unsupported) throw new InputError(`graphmig cannot check ${error.message} on a live database`);
  throw error;
}

class Replay {
  readonly steps: ReplayedStep[] = [];
  /** The number of the step that is running. */
  current?: number;
  /** The element id of each `new` argument so far. */
  private readonly blanks = new Map<number, unknown>();

  constructor(
    private readonly task: Task & { unenforced: Constraint[] },
    private readonly transaction: OpenTransaction,
    private readonly values: Row,
  ) {}

  private async elementIdOf(arg: Argument): Promise<unknown> {
    if (arg.kind === 'parameter') return (this.values[NODES] as Row)[`$${arg.name}`];
    if (arg.kind === 'new') return this.blankId(arg.number);
    const pattern = patternOf(asPattern(arg, this.task.project.nameKey));
    const afterBracket = pattern.slice(1);
    const rows = await this.transaction.query(`MATCH (n ${afterBracket} RETURN elementId(n) AS id LIMIT 2`);
    if (rows.length === 0) throw new ReplayFailure(`no node fits ${pattern}`);
    if (rows.length > 1) throw new ReplayFailure(`several nodes fit ${pattern}`);
    return rows[0].id;
  }

  private async blankId(number: number): Promise<unknown> {
    if (!this.blanks.has(number)) {
      const [{ id }] = await this.transaction.query('CREATE (n) RETURN elementId(n) AS id');
      this.blanks.set(number, id);
    }
    return this.blanks.get(number);
  }

  /** The value as the driver takes it, which the database is asked for. */
  private async asParameter(value: Value): Promise<unknown> {
    const [row] = await this.transaction.query(`RETURN ${printValue(value)} AS value`);
    return row.value;
  }

  private async valuesFor(step: PlanStep): Promise<Row> {
    const values: Row = {};
    const nodes = { ...(this.values[NODES] as Row) };
    for (const [name, arg] of argumentsByName(step)) {
      if (step.action.parameters.get(name) === 'NODE') nodes[`$${name}`] = await this.elementIdOf(arg);
      else if (arg.kind === 'parameter') values[name] = this.values[arg.name];
      else if (arg.kind === 'value') values[name] = await this.asParameter(arg.value);
    }
    return { ...values, [NODES]: nodes };
  }

  private async step(step: PlanStep): Promise<void> {
    const { action } = step;
    const { query, changes } = this.transaction;
    const { constraints, unenforced, invariants } = this.task;
    const before = { ...changes };
    const executor = new Executor(action, await this.valuesFor(step));
    const inspector = executor.inspector(query);
    await demand(action.requires, inspector, ({ text }) => `it requires ${text}`);
    for (const each of action.steps) await executor.run(each, query);
    this.steps.push({ ...planned(step), changes: growth(before, changes) });
    // Neo4j checks its own uniqueness constraints as it writes, and the others only at a commit.
    const due = constraints.filter((each) => each.requirement !== 'unique' || unenforced.includes(each));
    const breach = await executor.commitChecks(action.steps, due, query);
    if (breach) throw new ReplayFailure(breach.message, breach);
    await demand(
      [...action.ensures, ...invariants],
      inspector,
      ({ name, complaint }) => `it breaks ${name}: ${complaint}`,
    );
  }

  /** Throws ReplayFailure. */
  async run(plan: PlanStep[]): Promise<void> {
    const { frame } = this.task;
    const inspector = new Executor(frame, this.values).inspector(this.transaction.query);
    await demand(frame.requires, inspector, ({ text }) => `the database does not fit ${text}`);
    for (const [index, step] of plan.entries()) {
      this.current = index + 1;
      await this.step(step);
    }
    this.current = undefined;
    await demand(frame.ensures, inspector, ({ complaint }) => `the plan does not reach the goal: ${complaint}`);
  }
}

export async function replayPlan(file: string, options: PlanReplayOptions = {}): Promise<PlanReplayResult> {
  const own = await loadTask(file, options);
  const plan = planOf(own);
  const steps = plan.flatMap(({ action }) => action.steps);
  refuseLasting(steps, 'a replay');
  return withConnection(options, own.project.connection, async (connection) => {
    const task = await onDatabase(own, connection, options);
    const values = await valuesOnDatabase(task, options, connection.read);
    const transaction = await connection.begin();
    const replay = new Replay(task, transaction, values);
    connection.activity = 'replaying the plan';
    try {
      await replay.run(plan);
      if (options.commit) await transaction.commit();
      return { formatVersion: 1, verdict: options.commit ? 'committed' : 'passed', steps: replay.steps };
    } catch (error) {
      const failure = failureFrom(error, replay.current);
      return { formatVersion: 1, verdict: 'failed', steps: replay.steps, failure };
    } finally {
      await transaction.close();
    }
  });
}
