// Assumptions about existing data, under which a migration that fails only in theory is called conditional.
import { memoized } from '../../base/remembering';
import { coveredBy, keyValues } from '../../interpreter/store/constraints';
import type { World } from '../../interpreter/world';
import type { Constraint } from '../../language/model/constraint';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { anyMeet } from '../../logic/terms/action';
import { literal } from '../../logic/terms/atoms';
import type { LiteralKeys } from '../../logic/terms/literal-keys';
import { keysAreFree, labelIsUnused, labelsAreDisjoint, typeIsUnused } from '../../logic/translate/rule';
import type { Name } from '../../project/history/first-writes';
import type { Stage } from '../../project/history/stages';
import { writesCovered } from './covered-writes';
import type { Premise } from './premise';
import { constraintPremise, premise } from './premises';
import type { Obligation, Problem } from './problem';

/** Each kind is named after the trouble that it assumes away. */
type Assumption =
  /** The stored data satisfies a new constraint. */
  | { kind: 'existing-data'; constraint: Constraint }
  /** Nothing has a key that the migration writes as a literal. */
  | { kind: 'key-taken'; constraint: Constraint; written: LiteralKeys }
  /** No node has both labels. */
  | { kind: 'label-overlap'; labels: [string, string] }
  /** Nothing has a label or type that the migration is the first to write. */
  | { kind: 'name-in-use'; unused: Name };

export type Condition = Premise &
  Assumption & {
    /** Set on what is left of a condition after some statements: the condition as it was at the start. */
    original?: Condition;
  };

/** The condition that no node has both labels, if that may be assumed. */
export type KeepApart = (a: string, b: string) => Condition | undefined;

/** What a proof may assume beyond its premises. */
export interface Conditions {
  listed: Condition[];
  /** The pairs of labels are too many to list. */
  apart?: KeepApart;
}

function keysCondition(constraint: Constraint, written: LiteralKeys): Condition {
  const writtenKeys = memoized(() => new Set(written.keys.map(groupingKey)));
  const areFree = ({ graph }: World): boolean =>
    !coveredBy(constraint, graph).some((each) => writtenKeys().has(groupingKey(keyValues(constraint, each))));
  const assumption = premise(constraint.name, keysAreFree(constraint, written), areFree);
  return { ...assumption, kind: 'key-taken', constraint, written };
}

/** That nothing has this key. */
export const keyCondition = (constraint: Constraint, key: Value[]): Condition =>
  keysCondition(constraint, { positions: [], terms: key.map(literal), keys: [key] });

/** The conditions on the constraint that an obligation is about. */
export function constraintConditions({ stage, translation }: Problem, obligation: Obligation): Condition[] {
  if (obligation.kind !== 'abort' || !obligation.constraint) return [];
  const { constraint, operation, literalKeys = [] } = obligation;
  const isNewConstraint = stage.timeline.operations[operation].kind === 'constrain';
  if (!isNewConstraint) return literalKeys.map((written) => keysCondition(constraint, written));
  const earlier = translation.updates.slice(0, translation.times[operation]);
  if (earlier.some((update) => writesCovered(update, constraint, stage))) return [];
  return [{ ...constraintPremise(constraint), kind: 'existing-data', constraint }];
}

function overlapCondition(name: string, labels: [string, string]): Condition {
  const [a, b] = labels;
  const areApart = ({ graph }: World): boolean =>
    ![...graph.nodes].some((node) => node.labels.has(a) && node.labels.has(b));
  return { ...premise(name, labelsAreDisjoint(labels), areApart), kind: 'label-overlap', labels };
}

/** That no node has two labels, unless the project suggests that one may. It gives one object for each pair. */
export function overlapConditions({ overlap, hasDlSteps }: Stage): KeepApart | undefined {
  if (hasDlSteps) return undefined;
  const known = new Map<string, Condition>();
  return (a, b) => {
    if (overlap.allows(a, b)) return undefined;
    const labels: [string, string] = a < b ? [a, b] : [b, a];
    const name = JSON.stringify(labels);
    if (!known.has(name)) known.set(name, overlapCondition(name, labels));
    return known.get(name);
  };
}

/** Those that keep a label of `some` apart from one of `others`. */
export function pairsAmong({ apart }: Conditions, some: string[], others: string[]): Condition[] {
  if (!apart) return [];
  const pairs = new Set<Condition>();
  for (const a of some) {
    for (const b of others) {
      const pair = apart(a, b);
      if (pair) pairs.add(pair);
    }
  }
  return [...pairs];
}

function unusedNameCondition(unused: Name): Condition {
  const { kind, name } = unused;
  const isUnused = ({ graph }: World): boolean => {
    const entities = kind === 'label' ? graph.nodes : graph.relationships;
    return ![...entities].some(({ labels }) => labels.has(name));
  };
  const formula = kind === 'label' ? labelIsUnused(name) : typeIsUnused(name);
  return { ...premise(`${kind} ${name}`, formula, isUnused), kind: 'name-in-use', unused };
}

/** That the database has none yet of each label and type that the migration is the first to write. */
export const unusedNameConditions = ({ firstWrites = [], hasDlSteps }: Stage): Condition[] =>
  hasDlSteps ? [] : firstWrites.map(unusedNameCondition);

/** That a name is unused is offered only to formulas that speak of it. */
export const isRelevantTo = (symbols: ReadonlySet<string>, condition: Condition): boolean =>
  condition.kind !== 'name-in-use' || anyMeet(condition.symbols, symbols);

export const labelsAmong = (symbols: Iterable<string>): string[] =>
  [...symbols].filter((symbol) => /^label:./s.test(symbol)).map((symbol) => symbol.slice('label:'.length));
