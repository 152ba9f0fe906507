// Which statement or clause a failure is blamed on.
import { LIMITS } from '../../base/limits';
import { generatedSnippet } from '../../base/source';
import { ruleHolds } from '../../interpreter/rules';
import { runMigration } from '../../interpreter/run';
import type { Rule } from '../../language/model/migration';
import { type Span, spanOf } from '../../language/model/operations';
import { ifConclusive } from '../../language/values/conclusive';
import { anyMeet, symbolsWritten } from '../../logic/terms/action';
import type { Stage } from '../../project/history/stages';
import { rulePremise } from '../problem/premises';
import type { Obligation, Problem } from '../problem/problem';
import type { Budget } from '../solver/budget';
import type { Witness } from './trial';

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

/** The clause after which a rule last turned false, among those that `isWatched` picks by their number. */
function lastBreak(
  { before, schedule, broken }: Witness & { kind: 'violation' },
  { timeline }: Stage,
  isWatched: (clause: number) => boolean,
): { span?: Span; clause: number } {
  let held = ifConclusive(() => ruleHolds(broken.body, before));
  let clause = 0;
  const found: ReturnType<typeof lastBreak> = { clause };
  ifConclusive(() =>
    runMigration(timeline.operations, before, { ...schedule, waits: 'everywhere' }, (world, span) => {
      if (!isWatched(++clause)) return;
      const holds = ifConclusive(() => ruleHolds(broken.body, world)) ?? held;
      if (held && !holds) Object.assign(found, { span, clause });
      held = holds;
    }),
  );
  // Then it turned false after the last clause that was watched.
  return held ? { ...found, clause } : found;
}

/** For a violation, the clause after which the rule last turned false, if it ever held. */
export function blameFor(witness: Witness, stage: Stage): Span | undefined {
  if (witness.kind === 'abort') return witness.failure.span;
  const { length } = stage.timeline.operations;
  if (length <= LIMITS.search.operationsInAllOrders) return lastBreak(witness, stage, () => true).span;
  // To test the rule after each clause would take quadratic time, so a first run finds the stretch.
  const stride = Math.ceil(Math.sqrt(length));
  const { clause: end } = lastBreak(witness, stage, (clause) => clause % stride === 0);
  return lastBreak(witness, stage, (clause) => clause >= end - stride && clause <= end).span;
}

export const culpritOf = (witness: Witness, problem: Problem, budget: Budget): Span =>
  budget.run(() => blameFor(witness, problem.stage)) ??
  (witness.kind === 'violation' ? lastWriterOf(witness.broken, problem) : witness.failure.span);

export const placeOf = (obligation: Obligation, problem: Problem): Span =>
  obligation.kind === 'violation' ? lastWriterOf(obligation.broken, problem) : obligation.span;
