// Turns decisions into findings: what went wrong, and which statement is to blame.
import type { Location } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { linesOf } from '../../base/source';
import { type Span, spanOf, type Timeline } from '../../language/model/operations';
import type { Stage } from '../../project/history/stages';
import type { Decision } from '../../prover/inquiry/decision';
import type { Condition } from '../../prover/problem/conditions';
import type { Obligation, Problem } from '../../prover/problem/problem';
import { Budget } from '../../prover/solver/budget';
import { culpritOf, placeOf, startOf } from '../../prover/trial/blame';
import type { Trial, Witness } from '../../prover/trial/trial';
import { counterexampleOf } from './counterexample';
import { describeConditions, describePriorSchema } from './describe-conditions';
import type { Excerpt, Finding } from './result';

/** A finding before it has its fingerprint. */
export type Draft = Omit<Finding, 'fingerprint'>;

type Sources = ReadonlyMap<string, string>;

type OpenDecision = Decision & { kind: 'open' };

function placeIn(sources: Sources, { source, at, end }: Span): Location & { excerpt: Excerpt } {
  const { length } = source.text.slice(at, end).trimEnd();
  const start = source.locate(at);
  const last = source.locate(at + Math.max(length - 1, 0));
  const all = linesOf(sources, start.file).slice(start.line - 1, Math.max(last.line, start.line));
  const lines = all.slice(0, LIMITS.shown.excerptLines);
  const showsEnd = lines.length === all.length && (last.line > start.line || last.column > start.column);
  const endColumn = showsEnd ? last.column : (lines.at(-1)?.length ?? 0);
  return { ...start, excerpt: { lines, endColumn } };
}

const ranOut = (budget: Budget): boolean => budget.clock.timedOut || budget.met.has('work');

function whyOpen({ budget, approximations, beyond = [] }: OpenDecision): string {
  const causes: string[] = [];
  const isPartial = approximations.length > 0;
  if (isPartial) causes.push(`graphmig has only a partial model of ${approximations.join(', ')}`);
  if (beyond.length > 0) causes.push(`no method can always answer where paths meet ${beyond.join(', and ')}`);
  // More work seldom makes up for a partial model.
  if (!isPartial || budget.wasCutShort) causes.push(...budget.causes);
  const outcome = 'neither a proof nor a failing database was found';
  return causes.length > 0 ? `${outcome}: ${causes.join('; ')}` : outcome;
}

function kindOfOpen({ budget, approximations }: OpenDecision): 'timeout' | 'unsupported' {
  if (budget.clock.crash) return 'timeout';
  return ranOut(budget) && approximations.length === 0 ? 'timeout' : 'unsupported';
}

export class FindingWriter {
  constructor(
    private readonly problem: Problem,
    private readonly sources: Sources,
    /** For finding the statement to blame. */
    private readonly budget = new Budget(Infinity),
  ) {}

  private place(span: Span): Location & { excerpt: Excerpt } {
    return placeIn(this.sources, span);
  }

  private ruleLocation(name: string): Location | undefined {
    const { wanted, schema, timeline } = this.problem.stage;
    const rules = [...wanted, ...schema.constraints, ...timeline.schemaAfter.constraints];
    return rules.find((each) => each.name === name)?.location;
  }

  unsafe(witness: Witness, trial: Trial): Draft {
    const { kind, rule } = witness;
    return {
      kind,
      rule,
      message: witness.kind === 'abort' ? witness.failure.message : witness.broken.complaint,
      ...this.place(culpritOf(witness, this.problem, this.budget)),
      ruleLocation: witness.kind === 'abort' ? this.ruleLocation(rule) : witness.broken.location,
      counterexample: counterexampleOf(witness, trial),
    };
  }

  conditional(rule: string, obligation: Obligation, conditions: Condition[]): Draft {
    return {
      kind: conditions[0].kind,
      rule,
      ...describeConditions(conditions),
      ...this.place(placeOf(obligation, this.problem)),
      ruleLocation: this.ruleLocation(rule),
    };
  }

  unknown(obligation: Obligation, decision: OpenDecision): Draft {
    const place = this.place(placeOf(obligation, this.problem));
    if (obligation.kind === 'doubt') {
      const operation = this.problem.stage.timeline.operations.at(obligation.operation);
      const fault = operation?.kind === 'unsupported' ? operation.fault : undefined;
      if (fault !== undefined) return { kind: 'unsupported', message: fault, isInvalid: true, ...place };
      return { kind: 'unsupported', message: `graphmig has no model of ${obligation.rule}`, ...place };
    }
    const { rule } = obligation;
    const kind = kindOfOpen(decision);
    const message = whyOpen(decision);
    return { kind, rule, message, ...place, ruleLocation: this.ruleLocation(rule) };
  }
}

export const priorSchemaFindings = ({ priorSchema }: Timeline, sources: Sources): Draft[] =>
  priorSchema.map((prior) => ({
    kind: 'prior-schema',
    rule: prior.name,
    ...describePriorSchema(prior),
    expectsRow: true,
    ...placeIn(sources, spanOf(prior.step)),
  }));

/** For a migration that met a limit as a whole, and not in the proof of one rule. */
export function outgrownFinding(stage: Stage, budget: Budget, sources: Sources): Draft {
  return {
    kind: ranOut(budget) ? 'timeout' : 'unsupported',
    message: `graphmig could not finish with it: ${budget.causes.join('; ')}`,
    ...placeIn(sources, startOf(stage)),
  };
}
