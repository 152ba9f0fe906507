// Warns of a statement that does nothing on any database that satisfies the rules.
// It takes a proof, so it is no WarningCheck: it runs with the proofs of its stage, and is cached with them.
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

const MESSAGE = 'this can never match, so the statement does nothing';

const comparesWithLiteral = (matches: Term): boolean =>
  subterms([matches]).some(({ op, args }) => op.kind === 'compare' && args.some((arg) => arg.op.kind === 'literal'));

/** Whether one property is tested in more than one way. */
function testsTwice(matches: Term): boolean {
  const tests = subterms([matches]).filter(({ sort }) => sort === 'bool');
  const tested = tests.flatMap(({ args }) => args.filter(({ op }) => op.kind === 'property'));
  return new Set(tested).size < tested.length;
}

/** A match can be ruled out by itself, by an earlier statement, or by rules that speak of more than one of its parts. */
function isSuspect({ stage, translation }: Problem, matches: Term, operation: number): boolean {
  const symbols = [...symbolsIn([matches])];
  const earlier = translation.updates.slice(0, translation.times[operation]).filter(({ kind }) => kind !== 'create');
  if (testsTwice(matches) || anyMeet(symbols, earlier.flatMap(symbolsWritten))) return true;
  const rules = PremiseIndex.of(sharedPremises([], stage.given, stage.migration));
  const rulesBySymbol = symbols.map((symbol) => rules.reading([symbol])).filter(({ size }) => size > 0);
  if (rulesBySymbol.length > 1) return true;
  // A rule about one symbol alone may forbid it.
  return [...(rulesBySymbol.at(0) ?? [])].some((rule) => rule.symbols.size === 1);
}

/** Z3 is asked only about the order of values, which the tableau does not know. */
async function cannotMatch(problem: Problem, matches: Term, solver: SmtSolver, budget: Budget): Promise<boolean> {
  const obligation = { fails: matches, time: 0 };
  const attempt = { window: problem.whole, obligation, passed: [], reach: 'near' as const };
  const outcome = proveByTableau(problem, attempt, budget);
  if (outcome.proved) return true;
  if (outcome.hasModel || !comparesWithLiteral(matches)) return false;
  return (await proveBySolver(attempt, 'glance', solver, budget)).proved;
}

export async function neverMatching(problem: Problem, solver: SmtSolver, clock: Clock): Promise<Warning[]> {
  const { stage, translation } = problem;
  if (stage.startsEmpty) return [];
  const warnings: Warning[] = [];
  for (const [index, { span, operation, some: matches }] of translation.reaches.entries()) {
    if (stage.timeline.operations[operation].step.kind === 'if') continue;
    if (matches !== FALSE) {
      if (index >= LIMITS.advice.statementsProvedIdle || !isSuspect(problem, matches, operation)) continue;
      const budget = new Budget(clock, LIMITS.work.warning);
      if (!(await cannotMatch(problem, matches, solver, budget))) continue;
    }
    warnings.push({ kind: 'never-matches', message: MESSAGE, location: span.source.locate(span.at) });
  }
  return warnings;
}
