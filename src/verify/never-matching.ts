// Warns of a statement that does nothing on any database that satisfies the rules.
import { anyMeet, symbolOf, symbolsIn, symbolsWritten } from '../logic/action';
import { FALSE, subterms, type Term } from '../logic/term';
import type { Warning } from '../model/migration';
import type { Solver } from '../solver/solver';
import { Budget } from './budget';
import { rulePremise } from './premises';
import type { Problem } from './problem';
import { prove } from './prover';

/** A warning is not worth much time, so only the first statements of a long migration get the solver. */
const MOST_TRIED = 6;

/** Whether one property is tested in more than one way, not counting tests for null. */
function testsTwice(some: Term): boolean {
  const tests = subterms([some]).filter(
    ({ op, args }) => (op.kind === 'equal' || op.kind === 'compare') && args.some((arg) => arg.op.kind === 'literal'),
  );
  const tested = tests.flatMap(({ args }) => args.filter(symbolOf));
  return new Set(tested).size < tested.length;
}

export async function neverMatching(
  { stage, translation, whole }: Problem,
  solver: Solver,
  seconds: number,
): Promise<Warning[]> {
  const ruled = stage.given.flatMap((rule) => [...rulePremise(rule, stage.migration).symbols]);
  const warnings: Warning[] = [];
  for (const [index, { span, operation, some }] of translation.reaches.entries()) {
    const isInBranch = stage.timeline.operations[operation].step.kind === 'if';
    const earlier =
      index < MOST_TRIED
        ? translation.updates.slice(0, translation.times[operation]).filter(({ kind }) => kind !== 'create')
        : [];
    const symbols = symbolsIn([some]);
    const isSuspect =
      index < MOST_TRIED &&
      (testsTwice(some) ||
        (symbols.size > 1 && anyMeet(symbols, ruled)) ||
        anyMeet(symbols, earlier.flatMap(symbolsWritten)));
    const attempt = { window: whole, obligation: { fails: some, time: 0 }, passed: [], reach: 'near' as const };
    if (
      isInBranch ||
      stage.startsEmpty ||
      !(some === FALSE || (isSuspect && (await prove(attempt, 'glance', solver, new Budget(seconds))).proved))
    )
      continue;
    warnings.push({
      kind: 'never-matches',
      message: 'this can never match, so the statement does nothing',
      location: span.source.locate(span.at),
    });
  }
  return warnings;
}
