// Answers the questions of a precondition in read transactions.
import { LIMITS } from '../../base/limits';
import { describeConstraint } from '../../language/model/constraint';
import type { Offenders } from '../../language/model/graph-data';
import type { Rule, Step } from '../../language/model/migration';
import { Inspector } from '../../neo4j/database/inspector';
import type { Connection, Row } from '../../neo4j/driver/connection';
import { isAbort } from '../../neo4j/driver/errors';
import type { Stage } from '../../project/history/stages';
import type { Obligation, Problem } from '../../prover/problem/problem';
import { proveBySolver } from '../../prover/proofs/solver-proof';
import { Budget } from '../../prover/solver/budget';
import type { SmtSolver } from '../../prover/solver/questions';
import { placeOf } from '../../prover/trial/blame';
import { isFailure, untilFindings } from './findings';
import { firstWriteOf } from './first-write';
import { obstacleOf } from './obstacles';
import {
  firstOperationOf,
  invariantsAtStart,
  joinedProblem,
  obligationsFrom,
  type Question,
  questionFor,
  valueProbesFor,
} from './precondition';
import type { PreflightFinding } from './result';

const COMPLAINTS: Partial<Record<string, string>> = {
  'merge-null': 'MERGE is given a null property',
  'delete-connected': 'it deletes a node that still has a relationship',
  'null-endpoint': 'it creates a relationship to a null node',
};

function complaintFor(obligation: Obligation, { stage }: Problem): string {
  if (obligation.kind === 'violation') return obligation.broken.complaint;
  const operation = stage.timeline.operations[obligation.operation];
  if (operation.kind === 'refuse') return operation.reason;
  return obligation.constraint
    ? `it breaks ${describeConstraint(obligation.constraint)}`
    : (COMPLAINTS[obligation.rule] ?? 'Neo4j refuses it');
}

/** The offenders, or undefined if there are none, or why the question has no answer. */
type Answer = Offenders | undefined | string;

/** Empty for an error that is not about the query itself. */
const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

function expressionFailure(message: string, { source }: Step): PreflightFinding {
  return { kind: 'abort', rule: 'expression-error', message, ...source.locate(0), offenders: [] };
}

export class LivePreflight {
  private readonly inspector: Inspector;
  /** The rules that hold before the first migration. */
  private held: Rule[] = [];

  constructor(
    private readonly stages: Stage[],
    private readonly connection: Connection,
    private readonly values: Row,
    private readonly solver: SmtSolver,
  ) {
    this.inspector = new Inspector(
      connection.read,
      values,
      new Map(stages.flatMap(({ migration }) => [...migration.parameters])),
    );
  }

  private async isProved(obligation: Obligation, problem: Problem): Promise<boolean> {
    const attempt = { window: problem.whole, obligation, passed: [], reach: 'near' as const };
    const { proved } = await proveBySolver(attempt, 'patient', this.solver, new Budget(LIMITS.live.proofSeconds));
    return proved;
  }

  /** For a question that has found no sure offender: why it stays open, or undefined if the obligation is met. */
  private async whyOpen({ obligation, gap }: Question, problem: Problem): Promise<string | undefined> {
    if (!gap) return undefined;
    if (gap.possible) {
      const possible: Answer = await this.inspector.offenders(gap.possible).catch(obstacleOf);
      if (!Array.isArray(possible)) return possible;
    }
    // What no query can settle may still hold on every graph that keeps the rules.
    if (await this.isProved(obligation, problem)) return undefined;
    return `there is no exact precondition for ${gap.cause}`;
  }

  private wasBrokenAlready(obligation: Obligation): boolean {
    if (obligation.kind !== 'violation') return false;
    return this.stages[0].given.includes(obligation.broken) && !this.held.includes(obligation.broken);
  }

  private async decide(obligation: Obligation, problem: Problem): Promise<PreflightFinding | undefined> {
    const question = questionFor(obligation, problem);
    const { source, at } = placeOf(obligation, problem);
    const own = { rule: obligation.kind === 'doubt' ? undefined : obligation.rule, ...source.locate(at) };
    const found: Answer = await this.inspector.offenders(question.sure).catch(obstacleOf);
    if (Array.isArray(found)) {
      const remark = this.wasBrokenAlready(obligation) ? '. The rule does not hold now either' : '';
      const message = complaintFor(obligation, problem) + remark;
      return { kind: obligation.kind === 'violation' ? 'violation' : 'abort', message, ...own, offenders: found };
    }
    const message = found ?? (await this.whyOpen(question, problem));
    return message === undefined ? undefined : { kind: 'unsupported', message, ...own, offenders: [] };
  }

  private async decideAll(obligations: Obligation[], problem: Problem): Promise<PreflightFinding[]> {
    const findings: PreflightFinding[] = [];
    for (const obligation of obligations) {
      if (findings.some((each) => each.rule === obligation.rule && isFailure(each))) continue;
      const finding = await this.decide(obligation, problem);
      if (!finding) continue;
      findings.push(finding);
      // Neo4j stops at an abort, and after a doubt the model may be wrong.
      if (finding.kind === 'abort' || obligation.kind === 'doubt') break;
    }
    return findings;
  }

  /** Runs the step up to its first write. `passed` if that has computed all that it stores. */
  private async tryFirstWrite(step: Step): Promise<PreflightFinding | 'passed' | 'open'> {
    const firstWrite = firstWriteOf(step);
    if (!firstWrite) return 'open';
    let rows: Row[];
    try {
      rows = await this.connection.read(firstWrite.query, this.values);
    } catch (error) {
      return isAbort(error, 'expression-error') ? expressionFailure(messageOf(error), step) : 'open';
    }
    if (Number(rows[0].unstorable) > 0) {
      const message = 'it computes a map, or a list of mixed types, nulls or lists, which Neo4j cannot store';
      return expressionFailure(message, step);
    }
    return firstWrite.isAll ? 'passed' : 'open';
  }

  private async tryProbes(queries: string[], step: Step): Promise<PreflightFinding | undefined> {
    try {
      for (const query of queries) await this.connection.read(query, this.values);
      return undefined;
    } catch (error) {
      if (isAbort(error, 'expression-error')) return expressionFailure(messageOf(error), step);
      return { kind: 'unsupported', message: obstacleOf(error), ...step.source.locate(0), offenders: [] };
    }
  }

  /** The first operation from `start` on whose expressions fail on the stored data, other than the one that `passed`. */
  private async failingExpression(
    problem: Problem,
    start: number,
    passed: number,
  ): Promise<PreflightFinding | undefined> {
    const { operations } = problem.stage.timeline;
    for (let index = start; index < operations.length; index++) {
      if (index === passed) continue;
      const finding = await this.tryProbes(valueProbesFor(problem, index), operations[index].step);
      if (finding) return finding;
    }
    return undefined;
  }

  /** Asks whether the migrations before this one leave what it requires. */
  private async unmetRequirements({ migration }: Stage, index: number): Promise<PreflightFinding[]> {
    if (migration.requires.length === 0) return [];
    const problem = joinedProblem(this.stages, index, this.held, migration.requires);
    const violations = problem.obligations.filter(({ kind }) => kind === 'violation');
    const findings = await this.decideAll(violations, problem);
    return findings.map((finding) => {
      const rule = migration.requires.find(({ name }) => name === finding.rule) as Rule;
      const placed = { ...finding, ...rule.location };
      if (finding.kind !== 'violation') return placed;
      return { ...placed, kind: 'requires', message: `it requires ${rule.text}` };
    });
  }

  private async findingsFor(stage: Stage, index: number): Promise<PreflightFinding[]> {
    const { migration, wanted } = stage;
    this.connection.activity = `preflight of ${migration.file}`;
    const unmet = await this.unmetRequirements(stage, index);
    if (unmet.length > 0) return unmet;

    const given = index === 0 ? [...this.held, ...migration.requires] : this.held;
    const problem = joinedProblem(this.stages, index + 1, given, wanted);
    const start = firstOperationOf(stage, problem);
    const { operations } = problem.stage.timeline;
    const first = operations.findIndex(({ kind }) => kind !== 'constrain' && kind !== 'commit');
    const direct = first >= start ? await this.tryFirstWrite(operations[first].step) : 'open';
    const passed = direct === 'passed' ? first : -1;
    // Neo4j has just computed those expressions, which settles more than a precondition can.
    const isOpen = ({ rule, operation }: Obligation): boolean => rule !== 'expression-error' || operation !== passed;
    const [findings, failing] = await Promise.all([
      this.decideAll(obligationsFrom(start, problem).filter(isOpen), problem),
      typeof direct === 'string' ? this.failingExpression(problem, start, passed) : direct,
    ]);
    if (!failing || findings.some(({ kind }) => kind === 'abort')) return findings;
    return failing.kind === 'abort' ? [failing] : [...findings, failing];
  }

  /** Those of the rules that are seen to hold on the graph as it is. */
  private async holdingAmong(rules: Rule[]): Promise<Rule[]> {
    const queue = rules.values();
    const holding = new Set<Rule>();
    const workOffQueue = async (): Promise<void> => {
      for (const rule of queue) {
        this.connection.activity = `checking ${rule.name}`;
        const answer: Answer = await this.inspector.offendersAgainst(rule).catch(obstacleOf);
        if (answer === undefined) holding.add(rule);
      }
    };
    // Two at a time: a query uses one core of the server, and the rest are left to its other work.
    await Promise.all([workOffQueue(), workOffQueue()]);
    return rules.filter((rule) => holding.has(rule));
  }

  /** The findings of each stage, up to the first that has any. */
  async run(): Promise<PreflightFinding[][]> {
    this.held = await this.holdingAmong(invariantsAtStart(this.stages));
    return untilFindings(this.stages, (stage, index) => this.findingsFor(stage, index));
  }
}
