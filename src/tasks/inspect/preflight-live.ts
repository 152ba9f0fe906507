// Answers the questions of a precondition in read transactions.
import { LIMITS } from '../../base/limits';
import { describeConstraint } from '../../language/model/constraint';
import type { Offenders } from '../../language/model/graph-data';
import type { Rule } from '../../language/model/migration';
import { Inspector } from '../../neo4j/database/inspector';
import type { Connection, Row } from '../../neo4j/driver/connection';
import { abortsFor, DatabaseError } from '../../neo4j/driver/errors';
import type { Stage } from '../../project/history/stages';
import type { Obligation, Problem } from '../../prover/problem/problem';
import { proveBySolver } from '../../prover/proofs/solver-proof';
import { Budget } from '../../prover/solver/budget';
import type { SmtSolver } from '../../prover/solver/questions';
import { placeOf } from '../../prover/trial/blame';
import { obstacleOf } from './check';
import { firstWriteOf } from './first-write';
import { joinedProblem, questionFor, trialsFor } from './precondition';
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

const isExpressionError = (error: unknown): boolean =>
  error instanceof DatabaseError && abortsFor(error, [])[0] === 'expression-error';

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

  /** The offenders, or undefined if there are none, or why the question has no answer. */
  private async ask(find: () => Promise<Offenders | undefined>): Promise<Offenders | string | undefined> {
    try {
      return await find();
    } catch (error) {
      return obstacleOf(error) ?? Promise.reject(error as Error);
    }
  }

  private async decide(obligation: Obligation, problem: Problem): Promise<PreflightFinding | undefined> {
    const { sure, gap } = questionFor(obligation, problem);
    const { source, at } = placeOf(obligation, problem);
    const own = { rule: obligation.kind === 'doubt' ? undefined : obligation.rule, ...source.locate(at) };
    const found = await this.ask(() => this.inspector.offenders(sure));
    if (typeof found === 'object') {
      const isOld =
        obligation.kind === 'violation' &&
        this.stages[0].given.includes(obligation.broken) &&
        !this.held.includes(obligation.broken);
      const message = complaintFor(obligation, problem) + (isOld ? '. The rule does not hold now either' : '');
      return { kind: obligation.kind === 'violation' ? 'violation' : 'abort', message, ...own, offenders: found };
    }
    const possible =
      found ?? (gap && (gap.possible ? await this.ask(() => this.inspector.offenders(gap.possible ?? [])) : []));
    if (possible === undefined) return undefined;
    // What no query can settle may still hold on every graph that keeps the rules.
    const attempt = { window: problem.whole, obligation, passed: [], reach: 'near' as const };
    if (
      typeof possible !== 'string' &&
      (await proveBySolver(attempt, 'patient', this.solver, new Budget(LIMITS.live.proofSeconds))).proved
    ) {
      return undefined;
    }
    const message = typeof possible === 'string' ? possible : `there is no exact precondition for ${gap?.cause}`;
    return { kind: 'unsupported', message, ...own, offenders: [] };
  }

  private async decideAll(obligations: Obligation[], problem: Problem): Promise<PreflightFinding[]> {
    const findings: PreflightFinding[] = [];
    for (const obligation of obligations) {
      if (findings.some(({ rule, kind }) => rule === obligation.rule && kind !== 'unsupported')) continue;
      const finding = await this.decide(obligation, problem);
      if (finding) findings.push(finding);
      // Neo4j stops at an abort, and after a doubt the model may be wrong.
      if (finding && (finding.kind === 'abort' || obligation.kind === 'doubt')) break;
    }
    return findings;
  }

  private async failingExpression(problem: Problem, start: number): Promise<PreflightFinding | undefined> {
    const { operations } = problem.stage.timeline;
    const firstWrite = operations.findIndex(({ kind }) => kind !== 'constrain' && kind !== 'commit');
    for (const [index, { step }] of [...operations.entries()].slice(start)) {
      const at = { ...step.source.locate(0), offenders: [] };
      const failure = (message: string): PreflightFinding => ({
        kind: 'abort',
        rule: 'expression-error',
        message,
        ...at,
      });
      const tried = (query: string): Promise<unknown> =>
        this.connection.read(query, this.values).catch((error: unknown) => error);
      const own = index === firstWrite ? firstWriteOf(step) : undefined;
      const direct = own && (await tried(own.query));
      if (isExpressionError(direct)) return failure(obstacleOf(direct) ?? '');
      if (Array.isArray(direct) && Number((direct as Row[])[0].unstorable) > 0) {
        return failure('it computes a map, or a list of mixed types, nulls or lists, which Neo4j cannot store');
      }
      for (const query of Array.isArray(direct) && own?.isAll ? [] : trialsFor(problem, index)) {
        const outcome = await tried(query);
        if (Array.isArray(outcome)) continue;
        const message = obstacleOf(outcome);
        if (isExpressionError(outcome)) return failure(message ?? '');
        return message === undefined ? Promise.reject(outcome as Error) : { kind: 'unsupported', message, ...at };
      }
    }
    return undefined;
  }

  private async findingsFor(index: number): Promise<PreflightFinding[]> {
    const { stages, held } = this;
    const { migration, wanted } = stages[index];
    this.connection.activity = `preflight of ${migration.file}`;
    const before = migration.requires.length > 0 ? joinedProblem(stages, index, held, migration.requires) : undefined;
    const unmet = before
      ? await this.decideAll(
          before.obligations.filter(({ kind }) => kind === 'violation'),
          before,
        )
      : [];
    if (unmet.length > 0) {
      return unmet.map((finding) => {
        const rule = migration.requires.find(({ name }) => name === finding.rule) as Rule;
        return {
          ...finding,
          ...rule.location,
          ...(finding.kind === 'violation' && { kind: 'requires', message: `it requires ${rule.text}` }),
        };
      });
    }
    const problem = joinedProblem(stages, index + 1, index === 0 ? [...held, ...migration.requires] : held, wanted);
    const start = problem.stage.timeline.operations.length - stages[index].timeline.operations.length;
    const own = problem.obligations.filter(({ operation, kind }) => operation >= start || kind === 'violation');
    const [findings, failing] = await Promise.all([
      this.decideAll(own, problem),
      this.failingExpression(problem, start),
    ]);
    if (findings.some(({ kind }) => kind === 'abort')) return findings;
    return failing?.kind === 'abort' ? [failing] : [...findings, ...(failing ? [failing] : [])];
  }

  /** The findings of each stage, up to the first that has any. */
  async run(): Promise<PreflightFinding[][]> {
    const all = [] as PreflightFinding[][];
    const [first] = this.stages;
    const rules = first?.given.filter((each) => !first.migration.requires.includes(each)) ?? [];
    const pending = rules.values();
    const holding = new Set<Rule>();
    const checkPending = async (): Promise<void> => {
      for (const rule of pending) {
        this.connection.activity = `checking ${rule.name}`;
        if ((await this.ask(() => this.inspector.offenders(this.inspector.searchesFor(rule)))) === undefined) {
          holding.add(rule);
        }
      }
    };
    // Two at a time: a query uses one core of the server, and the rest are left to its other work.
    await Promise.all([checkPending(), checkPending()]);
    this.held = rules.filter((rule) => holding.has(rule));
    while (all.length < this.stages.length && !all.at(-1)?.length) all.push(await this.findingsFor(all.length));
    return all;
  }
}
