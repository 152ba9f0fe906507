// The searches for a smallest database on which the obligation fails.
import { LIMITS } from '../../base/limits';
import { Graph } from '../../interpreter/store/graph';
import { PLAIN_SCHEDULE } from '../../interpreter/world';
import { anyMeet, symbolsIn } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import type { Term } from '../../logic/terms/term';
import { passedIn } from '../problem/attempt';
import { labelsAmong, pairsAmong } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { rulePremise } from '../problem/premises';
import { goalIn, type Obligation, type Window } from '../problem/problem';
import { polish, shrink } from '../search/polish';
import { Search } from '../search/search';
import { type Smallest, smallestByTableau } from '../search/tableau-search';
import type { Witness } from '../trial/trial';
import type { Inquiry, Result } from './inquiry';
import type { Strategy } from './strategy';

type Goal = Pick<Obligation, 'fails' | 'time'>;

function byTableau(inquiry: Inquiry, window: Window, goal: Goal): Smallest<Witness> {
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
  return { found: found && !isHasty ? polish(shrink(found, trial), trial) : found, least };
}

export const tableauSearch: Strategy = {
  name: 'tableau search',
  decide(inquiry) {
    const { problem, obligation, shared, smallerThan = Infinity } = inquiry;
    const window = inquiry.isTangled ? shared.windows.aloneAt(obligation.operation) : problem.whole;
    if (!window) return undefined;
    const { found, least } = byTableau(inquiry, window, obligation);
    if (found) return { witness: found };
    if (window === problem.whole) inquiry.leastNodes = least;
    return inquiry.leastNodes >= smallerThan && smallerThan !== Infinity ? 'hopeless' : undefined;
  },
};

/** Seed data with a mistake in it fails on any database, and to run it is far cheaper than to search. */
export const emptyDatabase: Strategy = {
  name: 'empty database',
  isLinear: true,
  appliesTo: ({ problem, obligation, shared }) =>
    problem.bindings.size === 0 && obligation.kind !== 'doubt' && !shared.keptWhenEmpty.has(obligation.rule),
  decide(inquiry) {
    const trial = inquiry.trial.within(LIMITS.work.emptyDatabaseRun + inquiry.linearBudget().work);
    const witness = trial.confirm({ graph: new Graph(), bindings: new Map() }, [PLAIN_SCHEDULE]);
    if (!witness) inquiry.shared.keptWhenEmpty.add(inquiry.obligation.rule);
    return witness && { witness };
  },
};

/** A database that fails a late window often fails the whole migration too, and is far cheaper to find. */
function placesToSearch({ obligation, problem, shared, lastWindow }: Inquiry): [Window, Goal][] {
  const rule = obligation.kind === 'violation' ? rulePremise(obligation.broken, problem.stage.migration) : undefined;
  const loss = rule && shared.windows.lossOf(rule);
  const atLoss = loss
    ? loss.times.map((time): [Window, Goal] => [loss.window, { fails: not(rule.formula), time }])
    : [];
  const isLastUseful = lastWindow && (!loss || loss.window.operation === lastWindow.operation);
  return [...atLoss, ...(isLastUseful ? [[lastWindow, obligation] satisfies [Window, Goal]] : [])];
}

/** The last is of the whole migration. */
export function searchesOf(inquiry: Inquiry): Search[] {
  const { problem, obligation, solver, budget, trial } = inquiry;
  const conditions = inquiry.allConditions;
  const seeds = (goal: Term): Premise[] => {
    const symbols = symbolsIn([goal]);
    const isOwnRule = (each: Premise): boolean => each.name === obligation.rule && anyMeet(each.symbols, symbols);
    return [
      ...problem.whole.premises.filter((each) => each.isGlobal || isOwnRule(each)),
      ...conditions.listed.filter((each) => each.kind !== 'name-in-use' || anyMeet(each.symbols, symbols)),
      ...pairsAmong(conditions, labelsAmong(symbols), labelsAmong(symbols)),
    ];
  };
  inquiry.searches ??= [
    ...placesToSearch(inquiry).map(([window, goal]) => new Search(problem, window, goal, seeds, trial, solver, budget)),
    new Search(problem, problem.whole, obligation, seeds, trial, solver, budget, inquiry.leastNodes),
  ];
  return inquiry.searches;
}

export async function searchUpTo(inquiry: Inquiry, nodes: number): Promise<Result | undefined> {
  for (const search of searchesOf(inquiry)) {
    const witness = await search.upTo(nodes, inquiry.smallerThan);
    if (witness) return { witness };
  }
  return undefined;
}

export const smallSearch: Strategy = {
  name: 'small search',
  asksSolver: true,
  decide(inquiry) {
    for (const [window, goal] of placesToSearch(inquiry)) {
      const { found } = byTableau(inquiry, window, goal);
      if (found) return { witness: found };
    }
    return searchUpTo(inquiry, LIMITS.search.smallNodes);
  },
};

export const largeSearch: Strategy = {
  name: 'large search',
  asksSolver: true,
  needs: 'full',
  decide: (inquiry) => searchUpTo(inquiry, LIMITS.search.largeNodes),
};
