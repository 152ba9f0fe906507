// Proves one obligation from the premises of a window. Leaving premises out is always sound, so it starts with few.
import { anyMeet, symbolsIn } from '../logic/action';
import { allOf, and, not } from '../logic/boolean';
import { FALSE, type Term } from '../logic/term';
import type { Induction } from '../solver/inductions';
import { hasPaths, inductionsFor } from '../solver/paths';
import { refute } from '../solver/problems';
import type { Solver } from '../solver/solver';
import type { Budget, Effort } from './budget';
import type { Condition } from './conditions';
import { factIn, goalIn, type Obligation, type Window } from './problem';
import type { Premise } from './premises';

export interface Attempt {
  window: Window;
  obligation: Pick<Obligation, 'fails' | 'time'>;
  /** Earlier checks that were not proved, and are assumed to pass. */
  passed: Obligation[];
  /** 'near' uses only the premises that share a label or type with the goal. */
  reach: 'near' | 'all';
  /** Gets the symbols of the goal, and of the premises. */
  conditions?(goal: ReadonlySet<string>, all: ReadonlySet<string>): Condition[];
}

export interface Query {
  goal: Term;
  premises: Premise[];
  layers: number;
  /** The goal with everything that is assumed. */
  formulas: Term[];
  conditions: Condition[];
  optional: Term[];
}

/** Gives a proof, with the conditions that it needs, or says whether more effort could find one. */
export type Outcome = { proved: true; needed: Condition[]; premises: Premise[] } | { proved: false; isFinal: boolean };

const namesAmong = new WeakMap<ReadonlySet<string>, string[]>();

/** Many rules share a key such as `name`, so one that names labels or types is near only through those. */
export function isNear(premise: ReadonlySet<string>, goal: ReadonlySet<string>): boolean {
  if (!namesAmong.has(premise))
    namesAmong.set(
      premise,
      [...premise].filter((symbol) => /^(label|edge):./s.test(symbol)),
    );
  const names = namesAmong.get(premise) as string[];
  return names.length > 0 ? names.some((name) => goal.has(name)) : anyMeet(premise, goal);
}

export function queryFor(
  { window, obligation, passed, reach, conditions: conditionsFor }: Attempt,
  depth = Infinity,
): Query {
  const { regression } = window;
  const goal = goalIn(window, obligation);
  const symbols = symbolsIn([goal, ...regression.axiomsFor([goal], 1).axioms]);
  const isWanted = (own: ReadonlySet<string>): boolean => reach === 'all' || isNear(own, symbols);
  const premises = goal === FALSE ? [] : window.premises.filter((each) => each.isGlobal || isWanted(each.symbols));
  const checks = passed
    .filter(({ operation }) => operation >= window.operation)
    .map((each) => not(goalIn(window, each)));
  const assumed = [
    ...premises.map((each) => factIn(window, each)),
    ...checks.filter((each) => isWanted(symbolsIn([each]))),
  ];
  const { axioms, hints, layers } = regression.axiomsFor([goal, ...assumed], depth);
  // Until a list's values are spelt out, it cannot help that they are free.
  const conditions = (conditionsFor?.(symbols, symbolsIn([goal, ...assumed, ...axioms])) ?? []).filter(
    ({ kind }) => depth > 0 || kind !== 'key-taken',
  );
  return {
    goal,
    premises,
    layers,
    formulas: [goal, ...assumed, ...axioms, ...hints],
    conditions,
    optional: conditions.map((each) => factIn(window, each)),
  };
}

/** What simplification alone can prove. */
function proveBySimplifying({ formulas, conditions, optional, premises }: Query): Outcome | undefined {
  const all = allOf(formulas);
  if (all === FALSE) return { proved: true, needed: [], premises };
  const enough = optional.findIndex((each) => and(all, each) === FALSE);
  return enough < 0 ? undefined : { proved: true, needed: [conditions[enough]], premises };
}

/** The ways to try at each level of effort. Z3's two ways with quantifiers fail on different problems. */
const TRIES: Record<Effort, [Effort, avoidsMatching: boolean][]> = {
  glance: [['glance', false]],
  short: [['short', false]],
  quick: [['quick', false]],
  steady: [['steady', false]],
  patient: [
    ['quick', true],
    ['quick', false],
    ['patient', false],
    ['patient', true],
  ],
  unlimited: [['unlimited', false]],
};

type Try = [Effort, avoidsMatching: boolean, Induction];

function triesFor({ goal, formulas }: Query, effort: Effort): Try[] {
  const plain = TRIES[effort].map(([amount, avoidsMatching]): Try => [amount, avoidsMatching, 'none']);
  if (effort === 'glance' || !hasPaths(formulas)) return plain;
  const { likely, others } = inductionsFor(goal, formulas.slice(1));
  const at = (amount: Effort, some: Induction[]): Try[] => some.map((induction) => [amount, false, induction]);
  if (effort === 'short') return at('short', likely.slice(0, 1));
  if (effort === 'quick') return at('quick', likely);
  if (effort === 'patient')
    return likely[0] === 'none'
      ? [...at('quick', others), ...plain]
      : [...at('steady', likely), ...at('quick', others)];
  return [...at('patient', [...likely, ...others]), ...at('unlimited', ['exits'])];
}

async function solve(query: Query, effort: Effort, solver: Solver, budget: Budget): Promise<Outcome> {
  const [tries, tooWeak] = [triesFor(query, effort), new Set<Induction>()];
  for (const [amount, avoidsMatching, induction] of tries) {
    if (tooWeak.has(induction)) continue;
    if (budget.isSpent) return { proved: false, isFinal: true };
    const answer = await refute(
      solver,
      query.formulas,
      query.optional,
      { ...budget.limits(amount), avoidsMatching },
      induction,
    );
    if (answer.status === 'unsat')
      return { proved: true, needed: answer.needed.map((index) => query.conditions[index]), premises: query.premises };
    if (answer.status === 'sat') tooWeak.add(induction);
    else budget.note(answer);
    if (answer.status === 'failed') return { proved: false, isFinal: true };
  }
  return { proved: false, isFinal: tooWeak.size > 0 && !hasPaths(query.formulas) };
}

export async function prove(attempt: Attempt, effort: Effort, solver: Solver, budget: Budget): Promise<Outcome> {
  const outcome = await budget.unlessTooLarge(async (): Promise<Outcome> => {
    const query = queryFor(attempt);
    const simple = proveBySimplifying(query);
    if (simple) return simple;
    for (let depth = 0; depth < query.layers && effort !== 'unlimited'; depth++) {
      const rough = await solve(queryFor(attempt, depth), effort, solver, budget);
      if (rough.proved) return rough;
    }
    const result = await solve(query, effort, solver, budget);
    const hasAllPremises = query.premises.length === attempt.window.premises.length;
    return result.proved
      ? result
      : { proved: false, isFinal: result.isFinal && (hasAllPremises || budget.crash !== undefined) };
  });
  return outcome ?? { proved: false, isFinal: true };
}
