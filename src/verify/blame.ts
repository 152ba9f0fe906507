// Which statement or clause a failure is blamed on.
import { ruleHolds, runMigration } from '../graph/run';
import { anyMeet, symbolsWritten } from '../logic/action';
import type { Rule } from '../model/migration';
import { type Span, spanOf } from '../model/operations';
import { generatedSnippet } from '../source';
import type { Stage } from './history';
import { rulePremise } from './premises';
import type { Obligation, Problem } from './problem';
import { ifConclusive, type Witness } from './trial';

export function startOf({ migration: { steps, file } }: Stage): Span {
  return steps.length > 0
    ? spanOf(steps[0])
    : { source: generatedSnippet('', { file, line: 1, column: 1 }), at: 0, end: 0 };
}

/** The last statement that writes something which the rule reads, or else the first. */
function lastWriterOf(rule: Rule, { stage, translation }: Problem): Span {
  const { symbols } = rulePremise(rule, stage.migration);
  const time = translation.updates.findLastIndex((update) => anyMeet(symbolsWritten(update), symbols));
  const step = stage.timeline.operations[translation.times.findLastIndex((each) => each <= time)]?.step;
  return step ? spanOf(step) : startOf(stage);
}

/** For a violation, the clause after which the rule last turned false, if it ever held. */
export function blameFor(witness: Witness, { timeline }: Stage): Span | undefined {
  if (witness.kind === 'abort') return witness.failure.span;
  const { before, schedule, broken } = witness;
  let held = ifConclusive(() => ruleHolds(broken.body, before));
  let culprit: Span | undefined;
  ifConclusive(() =>
    runMigration(timeline.operations, before, { ...schedule, waits: 'everywhere' }, (world, span) => {
      const holds = ifConclusive(() => ruleHolds(broken.body, world)) ?? held;
      if (held && !holds) culprit = span;
      held = holds;
    }),
  );
  return culprit;
}

export const culpritOf = (witness: Witness, problem: Problem): Span =>
  blameFor(witness, problem.stage) ??
  (witness.kind === 'violation' ? lastWriterOf(witness.broken, problem) : witness.failure.span);

export const placeOf = (obligation: Obligation, problem: Problem): Span =>
  obligation.kind === 'violation' ? lastWriterOf(obligation.broken, problem) : obligation.span;
