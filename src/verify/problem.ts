// A migration as a list of things to prove.
import { not } from '../logic/boolean';
import { effectsOf, exposureOf, mayFalsify } from '../logic/polarity';
import { Regression } from '../logic/regress';
import { subterms, type Term } from '../logic/term';
import type { Rule } from '../model/migration';
import { LAZY_ROWS } from '../translate/lazy-rows';
import { type Translation, translateMigration } from '../translate/migration';
import type { Check } from '../translate/writer';
import type { Stage } from './history';
import { type Premise, premisesOf, rulePremise } from './premises';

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
}

export function problemOf(stage: Stage): Problem {
  const { migration, timeline, wanted } = stage;
  const premises = premisesOf(stage);
  const goals = wanted.map((rule) => rulePremise(rule, migration));
  const translation = translateMigration(
    timeline.operations,
    migration.parameters,
    [...premises, ...goals].map(({ formula }) => formula),
  );
  const { updates, checks, isComplete } = translation;
  const [effects, known] = [effectsOf(updates), new Set(premises)];
  const [time, operation] = [updates.length, timeline.operations.length];
  const violations = wanted.flatMap((broken, index): Obligation[] => {
    const goal = goals[index];
    const isUntouched = known.has(goal) && !mayFalsify(effects, (goal.exposure ??= exposureOf(goal.formula)));
    return isUntouched || !isComplete
      ? []
      : [{ kind: 'violation', rule: broken.name, broken, fails: not(goal.formula), time, operation }];
  });
  const all = [...checks.map((check): Obligation => ({ ...check, time })), ...violations];
  // Which rows a procedure meets does not matter if nothing could go wrong for any.
  const obligations = all.every(({ rule }) => rule === LAZY_ROWS) ? [] : all;
  return {
    stage,
    translation,
    obligations,
    whole: { operation: 0, time: 0, regression: new Regression(updates), premises },
  };
}

export const goalIn = ({ regression }: Window, { fails, time }: Pick<Obligation, 'fails' | 'time'>): Term =>
  regression.regress(fails, time);

export function factIn({ regression, time }: Window, premise: Premise): Term {
  if (time === 0 && premise.atStart) return premise.atStart;
  const fact = regression.regress(premise.formula, time);
  // Each regression has its own copies of the choices.
  if (time === 0 && !subterms([fact]).some(({ op }) => op.kind === 'choice')) premise.atStart = fact;
  return fact;
}
