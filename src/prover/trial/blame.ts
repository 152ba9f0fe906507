// Which statement or clause a failure is blamed on.
import { LIMITS } from '../../base/limits';
import { generatedSnippet } from '../../base/source';
import { ruleHolds } from '../../interpreter/rules';
import { runMigration } from '../../interpreter/run';
import type { World } from '../../interpreter/world';
import type { Rule } from '../../language/model/migration';
import { type Span, spanOf } from '../../language/model/operations';
import { ifConclusive } from '../../language/values/conclusive';
import { anyMeet, symbolsWritten } from '../../logic/terms/action';
import type { Stage } from '../../project/history/stages';
import { rulePremise } from '../problem/premises';
import type { Obligation, Problem } from '../problem/problem';
import type { Budget } from '../solver/budget';
import type { Violation, Witness } from './trial';

/** The first step, or the top of a file that has none. */
export function startOf({ migration: { steps, file } }: Stage): Span {
  if (steps.length > 0) return spanOf(steps[0]);
  return { source: generatedSnippet('', { file, line: 1, column: 1 }), at: 0, end: 0 };
}

/** The last statement that writes something which the rule reads, or else the first. */
function lastWriterOf(rule: Rule, { stage, translation }: Problem): Span {
  const { symbols } = rulePremise(rule, stage.migration);
  const time = translation.updates.findLastIndex((update) => anyMeet(symbolsWritten(update), symbols));
  const operation = translation.times.findLastIndex((start) => start <= time);
  const step = stage.timeline.operations[operation]?.step;
  return step ? spanOf(step) : startOf(stage);
}

interface Break {
  span?: Span;
  /** Clauses are numbered from 1, as they run. */
  clause: number;
}

/** The clause after which a rule last turned false, among those that `isWatched` picks by their number. */
function lastBreak(witness: Violation, { timeline }: Stage, isWatched: (clause: number) => boolean): Break {
  const { before, schedule, broken } = witness;
  const holdsIn = (world: World): boolean | undefined => ifConclusive(() => ruleHolds(broken.body, world));
  let held = holdsIn(before);
  let clause = 0;
  let found: Break = { clause };
  const afterClause = (world: World, span: Span): void => {
    clause++;
    if (!isWatched(clause)) return;
    const holds = holdsIn(world) ?? held;
    if (held && !holds) found = { span, clause };
    held = holds;
  };
  ifConclusive(() => runMigration(timeline.operations, before, { ...schedule, waits: 'everywhere' }, afterClause));
  // If it still held, it turned false after the last clause that was watched.
  return held ? { ...found, clause } : found;
}

/** For a violation, the clause after which the rule last turned false, if it ever held. */
export function blameFor(witness: Witness, stage: Stage): Span | undefined {
  if (witness.kind === 'abort') return witness.failure.span;
  const { length } = stage.timeline.operations;
  if (length <= LIMITS.search.operationsInAllOrders) return lastBreak(witness, stage, () => true).span;
  // To test the rule after each clause would take quadratic time, so a first run finds the stretch.
  const stride = Math.ceil(Math.sqrt(length));
  const end = lastBreak(witness, stage, (clause) => clause % stride === 0).clause;
  return lastBreak(witness, stage, (clause) => clause >= end - stride && clause <= end).span;
}

/** As `blameFor`, with a guess where that has no answer or runs out of work. */
export function culpritOf(witness: Witness, problem: Problem, budget: Budget): Span {
  const blamed = budget.run(() => blameFor(witness, problem.stage));
  if (blamed) return blamed;
  return witness.kind === 'violation' ? lastWriterOf(witness.broken, problem) : witness.failure.span;
}

/** Where an obligation is reported when there is no failed run to watch. */
export const placeOf = (obligation: Obligation, problem: Problem): Span =>
  obligation.kind === 'violation' ? lastWriterOf(obligation.broken, problem) : obligation.span;
