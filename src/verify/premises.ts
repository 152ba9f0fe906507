// What may be taken for granted about the database before a migration.
import { bindingName, individualsIn } from '../dl/names';
import { findBreach } from '../graph/constraints';
import { GraphNode } from '../graph/graph';
import { ruleHolds, type World } from '../graph/run';
import { symbolsIn } from '../logic/action';
import { alive, constant } from '../logic/atoms';
import { not } from '../logic/boolean';
import type { Exposure } from '../logic/polarity';
import { exists } from '../logic/rewrite';
import { freshVariable, NOW, type Term } from '../logic/term';
import type { Constraint } from '../model/constraint';
import { conditionsIn, leafSteps, type Migration, type ParameterType, type Rule, treeOf } from '../model/migration';
import { fitsType } from '../translate/predicates';
import { translateConstraint, translateRule } from '../translate/rule';
import { hasType } from '../values/types';
import type { Stage } from './history';

/** A fact in both its forms: for the prover, and for the interpreter. */
export interface Premise {
  name: string;
  formula: Term;
  symbols: ReadonlySet<string>;
  holdsIn(world: World): boolean;
  /** It can matter to a goal with which it shares no symbol. */
  isGlobal?: boolean;
  /** Computed when first needed. */
  exposure?: Exposure;
  atStart?: Term;
  holdsWhenEmpty?: boolean;
}

export function premise(name: string, formula: Term, holdsIn: Premise['holdsIn'], isGlobal?: boolean): Premise {
  return { name, formula, symbols: symbolsIn([formula]), holdsIn, isGlobal };
}

/** A rule is translated once, so that its unmodelled parts are the same unknowns before and after a migration. */
const translated = new WeakMap<object, Premise>();

function cached(key: object, build: () => Premise): Premise {
  if (!translated.has(key)) translated.set(key, build());
  return translated.get(key) as Premise;
}

export const rulePremise = (rule: Rule, { parameters }: Migration): Premise =>
  cached(rule, () => premise(rule.name, translateRule(rule.body, parameters), (world) => ruleHolds(rule.body, world)));

export const constraintPremise = (constraint: Constraint): Premise =>
  cached(constraint, () =>
    premise(constraint.name, translateConstraint(constraint), ({ graph }) => !findBreach(constraint, graph)),
  );

/** The parameters and DL names of a stage, under the names that a database binds them by. */
export function bindingTypes({ migration, given, wanted }: Stage): Map<string, ParameterType> {
  const bodies = [...given, ...wanted, ...conditionsIn(migration.steps)].map(({ body }) => body);
  const named = individualsIn(
    [...bodies, ...leafSteps(migration.steps)].filter(({ kind }) => kind === 'dl').map(treeOf),
  );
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

export function premisesOf(stage: Stage): Premise[] {
  const node = freshVariable('node');
  const empty = premise(
    '--from-empty',
    not(exists([node], alive(node, NOW))),
    ({ graph }) => graph.nodes.size === 0,
    true,
  );
  return [
    ...(stage.startsEmpty ? [empty] : []),
    ...[...bindingTypes(stage)].map(bindingPremise),
    ...stage.schema.constraints.filter(({ uncertain }) => !uncertain).map(constraintPremise),
    ...stage.given.map((rule) => rulePremise(rule, stage.migration)),
  ];
}
