// Warns of a statement that does nothing on any database that satisfies the rules.
import { LIMITS } from '../../../base/limits';
import type { Warning } from '../../../language/model/migration';
import { anyMeet, symbolsIn, symbolsWritten } from '../../../logic/terms/action';
import { FALSE, subterms, type Term } from '../../../logic/terms/term';
import { PremiseIndex } from '../../../prover/problem/premise-index';
import { sharedPremises } from '../../../prover/problem/premises';
import type { Problem } from '../../../prover/problem/problem';
import { proveBySolver } from '../../../prover/proofs/solver-proof';
import { proveByTableau } from '../../../prover/proofs/tableau-proof';
import { Budget, type Clock } from '../../../prover/solver/budget';
import type { SmtSolver } from '../../../prover/solver/questions';

const comparesWithLiteral = (some: Term): boolean =>
  subterms([some]).some(({ op, args }) => op.kind === 'compare' && args.some((arg) => arg.op.kind === 'literal'));

/** Whether one property is tested in more than one way. */
function testsTwice(some: Term): boolean {
  const tested = subterms([some]).flatMap(({ sort, args }) =>
    sort === 'bool' ? args.filter(({ op }) => op.kind === 'property') : [],
  );
  return new Set(tested).size < tested.length;
}

/** A match can be ruled out by itself, by an earlier statement, or by rules that speak of more than one of its parts. */
function isSuspect({ stage, translation }: Problem, some: Term, operation: number): boolean {
  const symbols = [...symbolsIn([some])];
  const earlier = translation.updates.slice(0, translation.times[operation]).filter(({ kind }) => kind !== 'create');
  if (testsTwice(some) || anyMeet(symbols, earlier.flatMap(symbolsWritten))) return true;
  const rules = PremiseIndex.of(sharedPremises([], stage.given, stage.migration));
  const readers = symbols.map((symbol) => rules.reading([symbol])).filter(({ size }) => size > 0);
  return readers.length > 1 || [...(readers.at(0) ?? [])].some((rule) => rule.symbols.size === 1);
}

/** Z3 is asked only about the order of values, which the tableau does not know. */
async function cannotMatch(problem: Problem, some: Term, solver: SmtSolver, budget: Budget): Promise<boolean> {
  const attempt = { window: problem.whole, obligation: { fails: some, time: 0 }, passed: [], reach: 'near' as const };
  const outcome = proveByTableau(problem, attempt, budget);
  if (outcome.proved || outcome.hasModel || !comparesWithLiteral(some)) return outcome.proved;
  return (await proveBySolver(attempt, 'glance', solver, budget)).proved;
}

export async function neverMatching(problem: Problem, solver: SmtSolver, clock: Clock): Promise<Warning[]> {
  const { stage, translation } = problem;
  const warnings: Warning[] = [];
  for (const [index, { span, operation, some }] of (stage.startsEmpty ? [] : translation.reaches).entries()) {
    if (stage.timeline.operations[operation].step.kind === 'if') continue;
    if (
      some === FALSE ||
      (index < LIMITS.advice.statementsProvedIdle &&
        isSuspect(problem, some, operation) &&
        (await cannotMatch(problem, some, solver, new Budget(clock, LIMITS.work.warning))))
    ) {
      warnings.push({
        kind: 'never-matches',
        message: 'this can never match, so the statement does nothing',
        location: span.source.locate(span.at),
      });
    }
  }
  return warnings;
}
