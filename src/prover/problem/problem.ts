// A migration as a list of things to prove.
import { memoized } from '../../base/remembering';
import type { ParameterType, Rule } from '../../language/model/migration';
import { Effects, readsOf } from '../../logic/regression/polarity';
import { Regression } from '../../logic/regression/regress';
import { not } from '../../logic/terms/boolean';
import type { Site, Term } from '../../logic/terms/term';
import { translateMigration, type Translation } from '../../logic/translate/migration';
import { LAZY_ROWS } from '../../logic/translate/writes/lazy-rows';
import type { Check } from '../../logic/translate/writes/writer';
import type { Stage } from '../../project/history/stages';
import { type LabelTypes, mayJoinLabels } from './label-types';
import type { Premise } from './premise';
import { PremiseIndex } from './premise-index';
import { bindingTypes, premisesOf, sharedPremises } from './premises';

/** To prove that `fails` cannot hold after `time` updates. */
export interface Goal {
  fails: Term;
  time: number;
}

/** One way in which a migration could fail, within or after the given operation: a check of Neo4j's, or a broken rule. */
export type Obligation = Goal & { rule: string; operation: number } & (Check | { kind: 'violation'; broken: Rule });

/** The rest of a migration from one operation on, with what is known to hold there. */
export interface Window {
  operation: number;
  /** The number of updates before it. */
  time: number;
  regression: Regression;
  premises: Premise[];
}

export interface Problem {
  stage: Stage;
  translation: Translation;
  /** In order. Each may assume that the checks before it pass. */
  obligations: Obligation[];
  /** The window that starts with the migration. */
  whole: Window;
  types?: LabelTypes;
  /** The parameters and DL names. */
  bindings: ReadonlyMap<string, ParameterType>;
}

/** Whether some updates can turn the premise from true to false. */
export function mayFalsify(effects: Effects, premise: Premise, types: LabelTypes | undefined): boolean {
  if (types && premise.disjoint) return mayJoinLabels(effects.updates, premise.disjoint);
  premise.reads ??= readsOf(premise.formula);
  if (types) return types.mayFalsify(effects, premise.reads, premise.endpoints);
  return premise.reads.some((read) => effects.threaten(read));
}

/** One obligation for each wanted rule that is not known to hold at the start, or that the updates may turn false. */
function violationsOf(
  { wanted, timeline }: Stage,
  { updates, isComplete }: Translation,
  { before, after }: { before: Premise[]; after: Premise[] },
  types: LabelTypes | undefined,
): Obligation[] {
  const effects = new Effects(updates);
  const known = PremiseIndex.of(before);
  const touched = PremiseIndex.of(after).reading(effects.written);
  const atEnd = { time: updates.length, operation: timeline.operations.length };
  const violations: Obligation[] = [];
  after.forEach((premise, index) => {
    const isAtRisk = !known.has(premise) || (touched.has(premise) && mayFalsify(effects, premise, types));
    if (!isAtRisk || !isComplete) return;
    const broken = wanted[index];
    violations.push({ kind: 'violation', rule: broken.name, broken, fails: not(premise.formula), ...atEnd });
  });
  return violations;
}

/** With `types`, it leaves out the obligations that those settle. The problem then rests on the stage's `given`. */
export function problemOf(stage: Stage, types?: LabelTypes): Problem {
  const { migration, timeline, wanted } = stage;
  const before = premisesOf(stage);
  const after = sharedPremises([], wanted, migration);
  const rules = memoized(() => [...new Set([...before, ...after])].map(({ formula }) => formula));
  const translation = translateMigration(timeline.operations, migration.parameters, rules, types);
  const { updates } = translation;
  types?.learn(updates);
  const violations = violationsOf(stage, translation, { before, after }, types);
  // A copy would build what a check leaves for later.
  const checks = translation.checks.map((check): Obligation => Object.assign(check, { time: updates.length }));
  const all = [...checks, ...violations];
  // Which rows a procedure meets does not matter if nothing could go wrong for any.
  const obligations = all.every(({ rule }) => rule === LAZY_ROWS) ? [] : all;
  return {
    stage,
    translation,
    obligations,
    types,
    bindings: bindingTypes(stage),
    whole: { operation: 0, time: 0, regression: new Regression(updates), premises: before },
  };
}

/** The parameters and DL names that stand for nodes. */
export const nodeNamesOf = ({ bindings }: Problem): string[] =>
  [...bindings.keys()].filter((name) => bindings.get(name) === 'NODE');

/** The places at which the migration creates nodes. */
export const nodeSitesOf = ({ translation }: Problem): Site[] =>
  translation.updates.flatMap((update) => (update.kind === 'create' && update.site.sort === 'node' ? update.site : []));

/** What must hold at the start of the window for the failure to come about. */
export const goalIn = ({ regression }: Window, { fails, time }: Goal): Term => regression.regress(fails, time);

/** That the premise holds at the start of the window. */
export const factIn = ({ regression, time }: Window, premise: Premise): Term =>
  premise.atStart ?? regression.regress(premise.formula, time);

/** Regressed formulas, with what is known of the choices in them. `depth` is the number of layers of details. */
export const withAxioms = ({ regression }: Window, formulas: Term[], depth: number): Term[] => [
  ...formulas,
  ...regression.axiomsFor(formulas, depth).axioms,
];
