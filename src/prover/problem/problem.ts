// A migration as a list of things to prove.
import { memoized } from '../../base/remembering';
import type { ParameterType, Rule } from '../../language/model/migration';
import { Effects, readsOf } from '../../logic/regression/polarity';
import { Regression } from '../../logic/regression/regress';
import { not } from '../../logic/terms/boolean';
import type { Term } from '../../logic/terms/term';
import { translateMigration, type Translation } from '../../logic/translate/migration';
import { LAZY_ROWS } from '../../logic/translate/writes/lazy-rows';
import type { Check } from '../../logic/translate/writes/writer';
import type { Stage } from '../../project/history/stages';
import { type LabelTypes, mayJoinLabels } from './label-types';
import type { Premise } from './premise';
import { PremiseIndex } from './premise-index';
import { bindingTypes, premisesOf, sharedPremises } from './premises';

/** To prove that `fails` cannot hold after `time` updates, which is within or after the given operation. */
export type Obligation = { rule: string; fails: Term; time: number; operation: number } & (
  Check | { kind: 'violation'; broken: Rule }
);

/** The rest of a migration from one operation on, with what is known to hold there. */
export interface Window {
  operation: number;
  time: number;
  regression: Regression;
  premises: Premise[];
}

export interface Problem {
  stage: Stage;
  translation: Translation;
  /** In order. Each may assume that the checks before it pass. */
  obligations: Obligation[];
  whole: Window;
  types?: LabelTypes;
  /** The parameters and DL names. */
  bindings: ReadonlyMap<string, ParameterType>;
}

/** Whether some updates can turn the premise from true to false. */
export function mayFalsify(effects: Effects, premise: Premise, types: LabelTypes | undefined): boolean {
  if (types && premise.disjoint) return mayJoinLabels(effects.updates, premise.disjoint);
  premise.reads ??= readsOf(premise.formula);
  return types
    ? types.mayFalsify(effects, premise.reads, premise.endpoints)
    : premise.reads.some((read) => effects.threaten(read));
}

/** With `types`, it leaves out the obligations that those settle. The problem then rests on the stage's `given`. */
export function problemOf(stage: Stage, types?: LabelTypes): Problem {
  const { migration, timeline, wanted } = stage;
  const premises = premisesOf(stage);
  const goals = sharedPremises([], wanted, migration);
  const known = PremiseIndex.of(premises);
  const rules = memoized(() => [...new Set([...premises, ...goals])].map(({ formula }) => formula));
  const translation = translateMigration(timeline.operations, migration.parameters, rules, types);
  const { updates, checks, isComplete } = translation;
  const effects = new Effects(updates);
  types?.learn(updates);
  const touched = PremiseIndex.of(goals).reading(effects.written);
  const time = updates.length;
  const operation = timeline.operations.length;
  const violations: Obligation[] = [];
  goals.forEach((goal, index) => {
    const isAtRisk = !known.has(goal) || (touched.has(goal) && mayFalsify(effects, goal, types));
    const broken = wanted[index];
    if (isAtRisk && isComplete) {
      violations.push({ kind: 'violation', rule: broken.name, broken, fails: not(goal.formula), time, operation });
    }
  });
  // A copy would build what a check leaves for later.
  const all = [...checks.map((check): Obligation => Object.assign(check, { time })), ...violations];
  // Which rows a procedure meets does not matter if nothing could go wrong for any.
  const obligations = all.every(({ rule }) => rule === LAZY_ROWS) ? [] : all;
  return {
    stage,
    translation,
    obligations,
    types,
    bindings: bindingTypes(stage),
    whole: { operation: 0, time: 0, regression: new Regression(updates), premises },
  };
}

export const goalIn = ({ regression }: Window, { fails, time }: Pick<Obligation, 'fails' | 'time'>): Term =>
  regression.regress(fails, time);

export const factIn = ({ regression, time }: Window, premise: Premise): Term =>
  premise.atStart ?? regression.regress(premise.formula, time);
