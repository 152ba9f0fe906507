// Picks the formulas that Z3 is given for an attempt. Leaving premises out is always sound.
import { byObject } from '../../base/remembering';
import { anyMeet, symbolsIn } from '../../logic/terms/action';
import { FALSE, type Term } from '../../logic/terms/term';
import { passedIn, type SolverAttempt } from './attempt';
import { type Condition, type Conditions, isRelevantTo, labelsAmong, pairsAmong } from './conditions';
import type { Premise } from './premise';
import { narrowedTo } from './premises';
import { factIn, goalIn } from './problem';

type Symbols = ReadonlySet<string>;

export interface ProofInput {
  goal: Term;
  premises: Premise[];
  /** How many layers of details its choices have. */
  layers: number;
  /** The goal, and then everything that is assumed. */
  formulas: Term[];
  /** Those that the proof may assume if it must. */
  conditions: Condition[];
  /** One for each of the `conditions`. */
  conditionFormulas: Term[];
}

const labelsAndTypesAmong = byObject((symbols: Symbols) =>
  [...symbols].filter((symbol) => /^(label|edge):./s.test(symbol)),
);

/** Many rules share a key such as `name`, so one that names labels or types is near only through those. */
function isNear(premise: Symbols, goal: Symbols): boolean {
  const names = labelsAndTypesAmong(premise);
  return names.length > 0 ? names.some((name) => goal.has(name)) : anyMeet(premise, goal);
}

/** What the `disjoint` rules say of the labels in play. */
function disjointRulesFor(inPlay: Symbols, premises: Premise[]): Premise[] {
  const narrowed = premises.filter(({ disjoint }) => disjoint).map((rule) => narrowedTo(inPlay, rule));
  return narrowed.filter(({ symbols }) => symbols.size > 0);
}

function conditionsFor(ofGoal: Symbols, inPlay: Symbols, offered: Conditions): Condition[] {
  const listed = offered.listed.filter((condition) => isRelevantTo(inPlay, condition));
  return [...listed, ...pairsAmong(offered, labelsAmong(ofGoal), labelsAmong(inPlay))];
}

/** `depth` is the number of layers of details that are given about choices. */
export function proofInputOf(attempt: SolverAttempt, depth = Infinity): ProofInput {
  const { window, obligation, reach } = attempt;
  const { regression } = window;
  const goal = goalIn(window, obligation);
  const ofGoal = symbolsIn([goal, ...regression.axiomsFor([goal], 1).axioms]);
  const isInReach = (symbols: Symbols): boolean => reach === 'all' || isNear(symbols, ofGoal);

  const available = goal === FALSE ? [] : window.premises;
  const rules = available.filter((each) => !each.disjoint && (each.isGlobal || isInReach(each.symbols)));
  const facts = [
    ...rules.map((rule) => factIn(window, rule)),
    ...passedIn(attempt).filter((check) => isInReach(symbolsIn([check]))),
  ];
  const { axioms, hints, layers } = regression.axiomsFor([goal, ...facts], depth);

  const inPlay = symbolsIn([goal, ...facts, ...axioms]);
  const disjoint = disjointRulesFor(inPlay, available);
  const conditions = conditionsFor(ofGoal, inPlay, attempt.conditions ?? { listed: [] });
  return {
    goal,
    premises: [...rules, ...disjoint],
    layers,
    formulas: [goal, ...facts, ...disjoint.map((rule) => factIn(window, rule)), ...axioms, ...hints],
    conditions,
    conditionFormulas: conditions.map((condition) => factIn(window, condition)),
  };
}
