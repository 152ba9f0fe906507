// Turns decisions into findings: what went wrong, and which statement is to blame.
import type { Location } from '../errors';
import type { Span } from '../model/operations';
import { linesOf } from '../source';
import { culpritOf, placeOf } from './blame';
import type { Condition } from './conditions';
import { counterexampleOf } from './counterexample';
import type { Decision } from './decide';
import { describeConditions } from './describe-conditions';
import type { Obligation, Problem } from './problem';
import type { Excerpt, Finding } from './result';
import type { Trial, Witness } from './trial';

export type Draft = Omit<Finding, 'fingerprint'>;

const LONGEST_EXCERPT = 6;

export class FindingWriter {
  constructor(
    private readonly problem: Problem,
    private readonly sources: ReadonlyMap<string, string>,
  ) {}

  private place({ source, at, end }: Span): Location & { excerpt: Excerpt } {
    const start = source.locate(at);
    const last = source.locate(Math.max(at, at + source.text.slice(at, end).trimEnd().length - 1));
    const all = linesOf(this.sources, start.file).slice(start.line - 1, Math.max(last.line, start.line));
    const lines = all.slice(0, LONGEST_EXCERPT);
    const isWhole = lines.length === all.length && (last.line > start.line || last.column > start.column);
    return { ...start, excerpt: { lines, endColumn: isWhole ? last.column : (lines.at(-1)?.length ?? 0) } };
  }

  private ruleLocation(name: string): Location | undefined {
    const { wanted, schema, timeline } = this.problem.stage;
    return [...wanted, ...schema.constraints, ...timeline.schemaAfter.constraints].find((each) => each.name === name)
      ?.location;
  }

  unsafe(witness: Witness, trial: Trial): Draft {
    const { kind, rule } = witness;
    const [message, ruleLocation] =
      witness.kind === 'abort'
        ? [witness.failure.message, this.ruleLocation(rule)]
        : [witness.broken.complaint, witness.broken.location];
    return {
      kind,
      rule,
      message,
      ...this.place(culpritOf(witness, this.problem)),
      ruleLocation,
      counterexample: counterexampleOf(witness, trial),
    };
  }

  conditional(obligation: Obligation, conditions: Condition[]): Draft {
    const { rule } = obligation;
    return {
      kind: conditions[0].kind,
      rule,
      ...describeConditions(conditions),
      ...this.place(placeOf(obligation, this.problem)),
      ruleLocation: this.ruleLocation(rule),
    };
  }

  unknown(obligation: Obligation, { budget, approximations, beyond = [] }: Decision & { kind: 'open' }): Draft {
    const place = this.place(placeOf(obligation, this.problem));
    if (obligation.kind === 'doubt')
      return { kind: 'unsupported', message: `graphmig has no model of ${obligation.rule}`, ...place };
    const { rule } = obligation;
    const limits =
      approximations.length > 0 ? `graphmig has only a partial model of ${approximations.join(', ')}` : undefined;
    const causes = [
      budget.crash && `the solver failed (${budget.crash})`,
      limits,
      beyond.length > 0 && `no method can always answer where paths meet ${beyond.join(', and ')}`,
      budget.timedOut && `time ran out after ${budget.seconds} s; --timeout allows more`,
      budget.outgrown && !limits && 'the problem grew too large',
    ].filter((cause) => typeof cause === 'string');
    const message = `neither a proof nor a failing database was found${causes.length > 0 ? `: ${causes.join('; ')}` : ''}`;
    const kind = budget.crash || (budget.timedOut && !limits) ? 'timeout' : 'unsupported';
    return { kind, rule, message, ...place, ruleLocation: this.ruleLocation(rule) };
  }
}
