// Sets up the searches for a smallest database on which an obligation fails, for the strategies that make them.
import { LIMITS } from '../../base/limits';
import { anyMeet, symbolsIn } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import type { Term } from '../../logic/terms/term';
import { passedIn } from '../problem/attempt';
import { type Conditions, isRelevantTo, labelsAmong, pairsAmong } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { rulePremise } from '../problem/premises';
import { type Goal, goalIn, type Window } from '../problem/problem';
import { polish, shrink } from '../search/polish';
import { type Smallest, smallestByTableau } from '../search/smallest-by-tableau';
import { SolverSearch } from '../search/solver-search';
import type { Witness } from '../trial/trial';
import type { Inquiry } from './inquiry';

/** What to look for, and from where in the migration. */
interface SearchPlace {
  window: Window;
  goal: Goal;
}

export function searchByTableau(inquiry: Inquiry, { window, goal }: SearchPlace): Smallest<Witness> {
  const { problem, budget, trial, smallerThan = Infinity } = inquiry;
  // Whoever is hasty shows nobody the database.
  const isHasty = inquiry.shared.patience === 'hasty';
  const search = (): Smallest<Witness> =>
    smallestByTableau(problem, {
      window,
      conditions: inquiry.allConditions,
      goal: goalIn(window, goal),
      mostNodes: Math.min(LIMITS.search.largeNodes, smallerThan - 1),
      known: window === problem.whole ? inquiry.model : undefined,
      takesAnySize: isHasty,
      confirm: (world) => trial.confirm(world),
      narrowing: () => passedIn(inquiry.attempt(window, 'all')),
    });
  const { found, least } = budget.run(search) ?? { least: 0 };
  if (!found || isHasty) return { found, least };
  return { found: polish(shrink(found, trial), trial), least };
}

/** A database that fails a late window often fails the whole migration too, and is far cheaper to find. */
export function latePlaces({ obligation, problem, shared, lastWindow }: Inquiry): SearchPlace[] {
  const atEnd = lastWindow ? [{ window: lastWindow, goal: obligation }] : [];
  if (obligation.kind !== 'violation') return atEnd;
  const rule = rulePremise(obligation.broken, problem.stage.migration);
  const loss = shared.windows.lossOf(rule);
  if (!loss) return atEnd;
  const atLoss = loss.times.map((time) => ({ window: loss.window, goal: { fails: not(rule.formula), time } }));
  // A window that starts after the loss does not know the rule.
  return loss.window.operation === lastWindow?.operation ? [...atLoss, ...atEnd] : atLoss;
}

/** What a search assumes before any database has shown that it must. */
function firstPremises(goal: Term, { problem, obligation }: Inquiry, conditions: Conditions): Premise[] {
  const symbols = symbolsIn([goal]);
  const labels = labelsAmong(symbols);
  const isOwnRule = (premise: Premise): boolean =>
    premise.name === obligation.rule && anyMeet(premise.symbols, symbols);
  return [
    ...problem.whole.premises.filter((premise) => premise.isGlobal || isOwnRule(premise)),
    ...conditions.listed.filter((condition) => isRelevantTo(symbols, condition)),
    ...pairsAmong(conditions, labels, labels),
  ];
}

function newSearches(inquiry: Inquiry): SolverSearch[] {
  const { problem, obligation, solver, budget, trial, allConditions, leastNodes } = inquiry;
  const common = {
    problem,
    trial,
    solver,
    budget,
    firstPremises: (goal: Term) => firstPremises(goal, inquiry, allConditions),
  };
  return [
    ...latePlaces(inquiry).map((place) => new SolverSearch({ ...common, ...place, leastNodes: 0 })),
    new SolverSearch({ ...common, window: problem.whole, goal: obligation, leastNodes }),
  ];
}

function searchesOf(inquiry: Inquiry): SolverSearch[] {
  inquiry.searches ??= newSearches(inquiry);
  return inquiry.searches;
}

/** Z3's search from the start of the migration. */
export function wholeSearchOf(inquiry: Inquiry): SolverSearch {
  const searches = searchesOf(inquiry);
  return searches[searches.length - 1];
}

/** In the late windows first, and then from the start. */
export async function searchBySolver(inquiry: Inquiry, nodes: number): Promise<Witness | undefined> {
  for (const search of searchesOf(inquiry)) {
    const witness = await search.upTo(nodes, inquiry.smallerThan);
    if (witness) return witness;
  }
  return undefined;
}
