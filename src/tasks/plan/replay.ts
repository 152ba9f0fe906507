// `plan replay`: runs a saved plan on a live database in one transaction, and checks it after every step.
import { InputError, Unsupported } from '../../base/errors';
import type { Constraint } from '../../language/model/constraint';
import type { ParameterOptions } from '../../language/model/given-parameters';
import type { Rule } from '../../language/model/migration';
import { printValue } from '../../language/values/print';
import { Executor } from '../../neo4j/database/execute';
import type { Inspector } from '../../neo4j/database/inspector';
import { refuseLasting } from '../../neo4j/database/lasting';
import { NODES } from '../../neo4j/database/named-nodes';
import { type ConnectionOptions, type OpenTransaction, type Row, withConnection } from '../../neo4j/driver/connection';
import { DatabaseError } from '../../neo4j/driver/errors';
import { valuesOnDatabase } from './start';
import { type Argument, asPattern, type PlanStep } from './task/file';
import { patternOf, planned } from './task/outcome';
import type { PlanReplayResult, ReplayedStep } from './task/result';
import { loadTask, onDatabase, planOf, type Task, type TaskOptions } from './task/task';

export interface PlanReplayOptions extends TaskOptions, ConnectionOptions, ParameterOptions {
  /** Keep the result, if every check passes. */
  commit?: boolean;
}

class Failure extends Error {
  constructor(
    message: string,
    readonly more?: Partial<PlanReplayResult['failure']>,
  ) {
    super(message);
  }
}

async function demand(rules: Rule[], inspector: Inspector, complaint: (rule: Rule) => string): Promise<void> {
  for (const rule of rules) {
    const offenders = await inspector.offenders(inspector.searchesFor(rule));
    if (offenders) throw new Failure(complaint(rule), { rule: rule.name, offenders });
  }
}

class Replay {
  readonly steps: ReplayedStep[] = [];
  /** The number of the step that is running. */
  current?: number;
  private readonly blanks = new Map<number, unknown>();

  constructor(
    private readonly task: Task & { unenforced: Constraint[] },
    private readonly transaction: OpenTransaction,
    private readonly values: Row,
  ) {}

  private async elementIdOf(arg: Argument): Promise<unknown> {
    const { query } = this.transaction;
    if (arg.kind === 'parameter') return (this.values[NODES] as Row)[`$${arg.name}`];
    if (arg.kind === 'new') {
      if (!this.blanks.has(arg.number)) {
        this.blanks.set(arg.number, (await query('CREATE (n) RETURN elementId(n) AS id'))[0].id);
      }
      return this.blanks.get(arg.number);
    }
    const pattern = patternOf(asPattern(arg, this.task.project.nameKey));
    const rows = await query(`MATCH (n ${pattern.slice(1)} RETURN elementId(n) AS id LIMIT 2`);
    if (rows.length !== 1) throw new Failure(`${rows.length === 0 ? 'no node fits' : 'several nodes fit'} ${pattern}`);
    return rows[0].id;
  }

  private async valuesFor({ action, args }: PlanStep): Promise<Row> {
    const values = {} as Row;
    const nodes = { ...(this.values[NODES] as Row) };
    for (const [index, [name, type]] of [...action.parameters].entries()) {
      const arg = args[index];
      if (type === 'NODE') nodes[`$${name}`] = await this.elementIdOf(arg);
      else if (arg.kind === 'parameter') values[name] = this.values[arg.name];
      else if (arg.kind === 'value') {
        values[name] = (await this.transaction.query(`RETURN ${printValue(arg.value)} AS value`))[0].value;
      }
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
    const made = Object.entries(changes).map(([name, count]): [string, number] => [name, count - (before[name] ?? 0)]);
    this.steps.push({ ...planned(step), changes: Object.fromEntries(made.filter(([, count]) => count > 0)) });
    const due = constraints.filter((each) => each.requirement !== 'unique' || unenforced.includes(each));
    const breach = await executor.commitChecks(action.steps, due, query);
    if (breach) throw new Failure(breach.message, breach);
    await demand(
      [...action.ensures, ...invariants],
      inspector,
      ({ name, complaint }) => `it breaks ${name}: ${complaint}`,
    );
  }

  /** Throws Failure. */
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
  refuseLasting(
    plan.flatMap(({ action }) => action.steps),
    'a replay',
  );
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
      if (error instanceof Unsupported) {
        throw new InputError(`graphmig cannot check ${error.message} on a live database`);
      }
      if (!(error instanceof Failure) && !(error instanceof DatabaseError && error.isRefusal)) throw error;
      const failure = {
        step: replay.current,
        message: error.message,
        offenders: [],
        ...(error instanceof Failure && error.more),
      };
      return { formatVersion: 1, verdict: 'failed', steps: replay.steps, failure };
    } finally {
      await transaction.close();
    }
  });
}
