// What may be taken for granted about the database before a migration.
import { LIMITS } from '../../base/limits';
import { byItems, byObject } from '../../base/remembering';
import { metered } from '../../base/work';
import { ruleHolds } from '../../interpreter/rules';
import { findBreach } from '../../interpreter/store/constraints';
import { GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { bindingName, individualsIn } from '../../language/dl/names';
import type { Constraint } from '../../language/model/constraint';
import {
  conditionsIn,
  leafSteps,
  type Migration,
  type ParameterType,
  type Rule,
  treeOf,
} from '../../language/model/migration';
import { hasType } from '../../language/values/types';
import { Regression } from '../../logic/regression/regress';
import { symbolsIn } from '../../logic/terms/action';
import { alive, constant } from '../../logic/terms/atoms';
import { not } from '../../logic/terms/boolean';
import { exists } from '../../logic/terms/rewrite';
import { freshVariable, NOW, subterms, type Term } from '../../logic/terms/term';
import { currentEra } from '../../logic/terms/term-table';
import { labelsAreDisjoint, translateConstraint, translateRule } from '../../logic/translate/rule';
import { fitsType } from '../../logic/translate/symbolic/predicates';
import type { Stage } from '../../project/history/stages';
import type { Premise } from './premise';
import { triggersOf } from './premise-index';

export function premise(name: string, formula: Term, holdsIn: Premise['holdsIn'], isGlobal?: boolean): Premise {
  return { name, formula, symbols: symbolsIn([formula]), holdsIn, isGlobal, triggers: triggersOf(formula) };
}

/** A rule is translated once in each era, so that its unmodelled parts are the same unknowns before and after a migration. */
const translatedIn = byObject<object, WeakMap<Rule | Constraint, Premise>>(() => new WeakMap());

function withFactAtStart(plain: Premise): Premise {
  // Only parts of a `disjoint` rule are ever needed.
  if (plain.disjoint) return plain;
  const atStart = new Regression([]).regress(plain.formula, 0, Infinity);
  // Each regression has its own copies of the choices.
  const hasChoices = subterms([atStart]).some(({ op }) => op.kind === 'choice');
  return hasChoices ? plain : { ...plain, atStart };
}

/** Whoever asks first is not charged, or the work of one migration would depend on the others. */
function translatedOnce(source: Rule | Constraint, translate: () => Premise): Premise {
  const known = translatedIn(currentEra()).get(source);
  if (known) return known;
  const translated = metered(undefined, () => withFactAtStart(translate()));
  translatedIn(currentEra()).set(source, translated);
  return translated;
}

function newRulePremise({ name, body }: Rule, { parameters }: Migration): Premise {
  const { disjoint, endpoints } = body.kind === 'pattern' ? body : {};
  const isLong = disjoint && disjoint.size > LIMITS.translation.disjointLabels;
  const formula = isLong ? labelsAreDisjoint([...disjoint]) : translateRule(body, parameters);
  return { ...premise(name, formula, (world) => ruleHolds(body, world)), disjoint, endpoints };
}

const newConstraintPremise = (constraint: Constraint): Premise =>
  premise(constraint.name, translateConstraint(constraint), ({ graph }) => !findBreach(constraint, graph));

/** The same object for the same rule. */
export const rulePremise = (rule: Rule, migration: Migration): Premise =>
  translatedOnce(rule, () => newRulePremise(rule, migration));

/** The same object for the same constraint. */
export const constraintPremise = (constraint: Constraint): Premise =>
  translatedOnce(constraint, () => newConstraintPremise(constraint));

/** A `disjoint` rule as far as it speaks of the labels among these symbols. Any other premise stays as it is. */
export function narrowedTo(symbols: ReadonlySet<string>, whole: Premise): Premise {
  if (!whole.disjoint) return whole;
  const labels = [...whole.disjoint].filter((name) => symbols.has(`label:${name}`));
  if (labels.length === whole.disjoint.size) return whole;
  return premise(whole.name, labelsAreDisjoint(labels), whole.holdsIn);
}

/** The parameters and DL names of a stage, under the names that a database binds them by. */
export function bindingTypes({ migration, given, wanted }: Stage): Map<string, ParameterType> {
  const bodies = [...given, ...wanted, ...conditionsIn(migration.steps)].map(({ body }) => body);
  const inDl = [...bodies, ...leafSteps(migration.steps)].filter(({ kind }) => kind === 'dl');
  const types = new Map<string, ParameterType>();
  for (const [name, type] of migration.parameters) types.set(`$${name}`, type);
  for (const individual of individualsIn(inDl.map(treeOf))) types.set(bindingName(individual), 'NODE');
  return types;
}

const globalPremise = (name: string, formula: Term, holdsIn: Premise['holdsIn']): Premise =>
  premise(name, formula, holdsIn, true);

function bindingPremise(name: string, type: ParameterType): Premise {
  if (type === 'NODE') {
    const isInGraph = ({ graph, bindings }: World): boolean => {
      const value = bindings.get(name);
      return value instanceof GraphNode && graph.nodes.has(value);
    };
    return globalPremise(`the node ${name}`, alive(constant(name, 'node'), NOW), isInGraph);
  }
  const fits = ({ bindings }: World): boolean => hasType(bindings.get(name) ?? null, type);
  return globalPremise(`the type of ${name}`, fitsType(constant(name, 'value'), type), fits);
}

function emptinessPremise(): Premise {
  const node = freshVariable('node');
  const hasNoNodes = not(exists([node], alive(node, NOW)));
  return globalPremise('--from-empty', hasNoNodes, ({ graph }) => graph.nodes.size === 0);
}

/** The era comes first in the list, so that premises of forgotten terms are not given again. */
const sharedList = byItems<object, { premises?: Premise[] }>(() => ({}));

/** One list for all the stages that have the same rules and constraints. */
export function sharedPremises(constraints: Constraint[], rules: Rule[], migration: Migration): Premise[] {
  const list = sharedList([currentEra(), ...constraints, ...rules]);
  list.premises ??= [
    ...constraints.filter(({ uncertain }) => !uncertain).map(constraintPremise),
    ...rules.map((rule) => rulePremise(rule, migration)),
  ];
  return list.premises;
}

export function premisesOf(stage: Stage): Premise[] {
  const own = stage.startsEmpty ? [emptinessPremise()] : [];
  for (const [name, type] of bindingTypes(stage)) own.push(bindingPremise(name, type));
  const common = sharedPremises(stage.schema.constraints, stage.given, stage.migration);
  // The shared list is indexed only once, so it is not copied without need.
  return own.length > 0 ? [...own, ...common] : common;
}
