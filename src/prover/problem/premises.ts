// What may be taken for granted about the database before a migration.
import { LIMITS } from '../../base/limits';
import { byItems } from '../../base/remembering';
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

/** A rule is translated once, so that its unmodelled parts are the same unknowns before and after a migration. */
const translated = new WeakMap<object, WeakMap<object, Premise>>();

/** Whoever asks first is not charged, or the work of one migration would depend on the others. */
function shared(key: object, build: () => Premise): Premise {
  const known = translated.get(currentEra())?.get(key);
  if (known) return known;
  const built = metered(undefined, () => {
    const own = build();
    // Only parts of a `disjoint` rule are ever needed.
    if (own.disjoint) return own;
    const fact = new Regression([]).regress(own.formula, 0, Infinity);
    // Each regression has its own copies of the choices.
    return subterms([fact]).some(({ op }) => op.kind === 'choice') ? own : { ...own, atStart: fact };
  });
  translated.set(currentEra(), (translated.get(currentEra()) ?? new WeakMap<object, Premise>()).set(key, built));
  return built;
}

function premiseFor({ name, body }: Rule, { parameters }: Migration): Premise {
  const { disjoint, endpoints } = body.kind === 'pattern' ? body : {};
  const isLong = disjoint && disjoint.size > LIMITS.translation.disjointLabels;
  const formula = isLong ? labelsAreDisjoint([...disjoint]) : translateRule(body, parameters);
  return { ...premise(name, formula, (world) => ruleHolds(body, world)), disjoint, endpoints };
}

export const rulePremise = (rule: Rule, migration: Migration): Premise =>
  shared(rule, () => premiseFor(rule, migration));

export const constraintPremise = (constraint: Constraint): Premise =>
  shared(constraint, () =>
    premise(constraint.name, translateConstraint(constraint), ({ graph }) => !findBreach(constraint, graph)),
  );

/** A `disjoint` rule as far as it speaks of the labels among these symbols. Any other premise stays as it is. */
export function among(symbols: ReadonlySet<string>, whole: Premise): Premise {
  const labels = [...(whole.disjoint ?? [])].filter((name) => symbols.has(`label:${name}`));
  if (!whole.disjoint || labels.length === whole.disjoint.size) return whole;
  return premise(whole.name, labelsAreDisjoint(labels), whole.holdsIn);
}

/** The parameters and DL names of a stage, under the names that a database binds them by. */
export function bindingTypes({ migration, given, wanted }: Stage): Map<string, ParameterType> {
  const rules = [given, wanted, conditionsIn(migration.steps)].flatMap((some) =>
    some.filter(({ body }) => body.kind === 'dl'),
  );
  const steps = leafSteps(migration.steps).filter(({ kind }) => kind === 'dl');
  const named = individualsIn([...rules.map(({ body }) => body), ...steps].map(treeOf));
  return new Map([
    ...[...migration.parameters].map(([name, type]): [string, ParameterType] => [`$${name}`, type]),
    ...named.map((individual): [string, ParameterType] => [bindingName(individual), 'NODE']),
  ]);
}

function bindingPremise([name, type]: [string, ParameterType]): Premise {
  const formula = type === 'NODE' ? alive(constant(name, 'node'), NOW) : fitsType(constant(name, 'value'), type);
  const holdsIn = ({ graph, bindings }: World): boolean => {
    const value = bindings.get(name) ?? null;
    return type === 'NODE' ? value instanceof GraphNode && graph.nodes.has(value) : hasType(value, type);
  };
  return premise(type === 'NODE' ? `the node ${name}` : `the type of ${name}`, formula, holdsIn, true);
}

function emptinessPremise(): Premise {
  const node = freshVariable('node');
  return premise('--from-empty', not(exists([node], alive(node, NOW))), ({ graph }) => graph.nodes.size === 0, true);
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
  const own = [...(stage.startsEmpty ? [emptinessPremise()] : []), ...[...bindingTypes(stage)].map(bindingPremise)];
  const common = sharedPremises(stage.schema.constraints, stage.given, stage.migration);
  return own.length > 0 ? [...own, ...common] : common;
}
