// One try at a proof, and the formulas that it comes to. Leaving premises out is always sound.
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import { anyMeet, symbolsIn } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import { FALSE, type Term } from '../../logic/terms/term';
import { type Condition, type Conditions, labelsAmong, pairsAmong } from './conditions';
import type { Premise } from './premise';
import { among } from './premises';
import { factIn, goalIn, type Obligation, type Window } from './problem';

export interface Attempt {
  window: Window;
  obligation: Pick<Obligation, 'fails' | 'time'>;
  /** Earlier checks that were not proved, and are assumed to pass. */
  passed: Obligation[];
  /** 'near' gives Z3 only the premises that share a label or type with the goal. */
  reach: 'near' | 'all';
  conditions?: Conditions;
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

/** With the premises that it was given, and the conditions that it needs. */
export interface Proof {
  proved: true;
  needed: Condition[];
  premises: Premise[];
}

/** `isFinal` says that more effort would not find a proof. */
export type Outcome = Proof | { proved: false; isFinal: boolean };

const namesAmong = byObject((symbols: ReadonlySet<string>) =>
  [...symbols].filter((symbol) => /^(label|edge):./s.test(symbol)),
);

/** Many rules share a key such as `name`, so one that names labels or types is near only through those. */
export function isNear(premise: ReadonlySet<string>, goal: ReadonlySet<string>): boolean {
  const names = namesAmong(premise);
  return names.length > 0 ? names.some((name) => goal.has(name)) : anyMeet(premise, goal);
}

/** That the earlier checks pass. */
export const passedIn = ({ window, passed }: Pick<Attempt, 'window' | 'passed'>): Term[] =>
  passed
    .slice(-LIMITS.proofs.checksAssumed)
    .filter(({ operation }) => operation >= window.operation)
    .map((each) => not(goalIn(window, each)));

/** `depth` is the number of layers of details that are given about choices. */
export function queryFor(attempt: Attempt, depth = Infinity): Query {
  const { window, obligation, reach, conditions: offered = { listed: [] } } = attempt;
  const { regression } = window;
  const goal = goalIn(window, obligation);
  const symbols = symbolsIn([goal, ...regression.axiomsFor([goal], 1).axioms]);
  const isWanted = (own: ReadonlySet<string>): boolean => reach === 'all' || isNear(own, symbols);
  const available = goal === FALSE ? [] : window.premises;
  const rules = available.filter((each) => !each.disjoint && (each.isGlobal || isWanted(each.symbols)));
  const facts = [
    ...rules.map((each) => factIn(window, each)),
    ...passedIn(attempt).filter((each) => isWanted(symbolsIn([each]))),
  ];
  const { axioms, hints, layers } = regression.axiomsFor([goal, ...facts], depth);
  const inPlay = symbolsIn([goal, ...facts, ...axioms]);
  const disjoint = available
    .flatMap((each) => (each.disjoint ? among(inPlay, each) : []))
    .filter(({ symbols }) => symbols.size > 0);
  const listed = offered.listed.filter(({ kind, symbols: own }) => kind !== 'name-in-use' || anyMeet(own, inPlay));
  const conditions = [...listed, ...pairsAmong(offered, labelsAmong(symbols), labelsAmong(inPlay))];
  return {
    goal,
    premises: [...rules, ...disjoint],
    layers,
    formulas: [goal, ...facts, ...disjoint.map((each) => factIn(window, each)), ...axioms, ...hints],
    conditions,
    optional: conditions.map((each) => factIn(window, each)),
  };
}
