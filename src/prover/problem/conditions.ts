// Assumptions about existing data, under which a migration that fails only in theory is called conditional.
import { memoized } from '../../base/remembering';
import { coveredBy, keyValues } from '../../interpreter/store/constraints';
import { type Constraint, demandsExistence } from '../../language/model/constraint';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import type { Update } from '../../logic/terms/action';
import { literal } from '../../logic/terms/atoms';
import type { LiteralKeys } from '../../logic/terms/literal-keys';
import { necessaryAtoms } from '../../logic/terms/rewrite';
import { conjuncts, subterms } from '../../logic/terms/term';
import { keysAreFree, labelIsUnused, labelsAreDisjoint, typeIsUnused } from '../../logic/translate/rule';
import type { Name } from '../../project/history/first-writes';
import type { Stage } from '../../project/history/stages';
import type { Premise } from './premise';
import { constraintPremise, premise } from './premises';
import type { Obligation, Problem } from './problem';

export type Condition = Premise &
  (
    | { kind: 'existing-data'; constraint: Constraint }
    | { kind: 'key-taken'; constraint: Constraint; written: LiteralKeys }
    | { kind: 'label-overlap'; labels: [string, string] }
    | { kind: 'name-in-use'; unused: Name }
  ) & {
    /** Set on what is left of a condition after some statements: the condition as it was at the start. */
    original?: Condition;
  };

/** What a proof may assume beyond its premises. */
export interface Conditions {
  listed: Condition[];
  /** That no node has both labels, if that may be assumed. The pairs are too many to list. */
  apart?(this: void, a: string, b: string): Condition | undefined;
}

/** The labels or types that everything an update applies to is known to have. */
function subjectLabels({ subject, when }: Exclude<Update, { kind: 'create' }>): string[] {
  const made = subterms(conjuncts(when).filter(({ free }) => free.includes(subject))).flatMap(({ op, args }) =>
    op.kind === 'same' && args.includes(subject)
      ? args.flatMap((arg) => (arg.op.kind === 'created' ? arg.op.site.labels : []))
      : [],
  );
  const matched = necessaryAtoms(when).flatMap(({ op, args }) => {
    if (args.at(-1) !== subject) return [];
    return op.kind === 'label' ? [op.label] : op.kind === 'edge' && op.type ? [op.type] : [];
  });
  return [...matched, ...made];
}

function writesCovered(update: Update, constraint: Constraint, { overlap }: Stage): boolean {
  const { entity, label, keys } = constraint;
  const meetsKeys = (written: string[] | undefined): boolean => written?.some((key) => keys.includes(key)) ?? true;
  if (update.kind === 'label' && update.label === constraint.enforced) return true;
  if (update.kind === 'create') {
    const { sort, labels, properties } = update.site;
    return (
      sort === entity &&
      labels.includes(label) &&
      (demandsExistence(constraint) || keys.length === 0 || meetsKeys(properties.keys))
    );
  }
  if (update.subject.sort !== entity) return false;
  if (update.kind === 'label') return update.label === label;
  if (update.kind === 'deleteRelationships') {
    return update.types?.includes(label) ?? update.when.free.includes(update.subject);
  }
  const known = subjectLabels(update);
  const mayBeCovered = known.includes(label) || known.every((each) => entity === 'node' && overlap.allows(each, label));
  return mayBeCovered && (update.kind === 'deleteNodes' || meetsKeys(update.properties.keys));
}

function keysCondition(constraint: Constraint, written: LiteralKeys): Condition {
  const taken = memoized(() => new Set(written.keys.map(groupingKey)));
  const areFree: Premise['holdsIn'] = ({ graph }) =>
    !coveredBy(constraint, graph).some((each) => taken().has(groupingKey(keyValues(constraint, each))));
  const assumption = premise(constraint.name, keysAreFree(constraint, written), areFree);
  return { ...assumption, kind: 'key-taken', constraint, written };
}

/** That nothing has this key. */
export const keyCondition = (constraint: Constraint, key: Value[]): Condition =>
  keysCondition(constraint, { positions: [], terms: key.map(literal), keys: [key] });

/** The conditions on the constraint that an obligation is about. */
export function constraintConditions({ stage, translation }: Problem, obligation: Obligation): Condition[] {
  if (obligation.kind !== 'abort' || !obligation.constraint) return [];
  const { constraint, operation, literalKeys } = obligation;
  if (stage.timeline.operations[operation].kind === 'constrain') {
    const earlier = translation.updates.slice(0, translation.times[operation]);
    if (earlier.some((update) => writesCovered(update, constraint, stage))) return [];
    return [{ ...constraintPremise(constraint), kind: 'existing-data', constraint }];
  }
  return (literalKeys ?? []).map((written) => keysCondition(constraint, written));
}

/** That no node has two labels, unless the project suggests that one may. It gives one object for each pair. */
export function labelsApart({ overlap, hasDlSteps }: Stage): Conditions['apart'] {
  const known = new Map<string, Condition>();
  const keepApart = (a: string, b: string): Condition | undefined => {
    if (overlap.allows(a, b)) return undefined;
    const labels: [string, string] = a < b ? [a, b] : [b, a];
    const name = JSON.stringify(labels);
    const areApart: Premise['holdsIn'] = ({ graph }) =>
      ![...graph.nodes].some((node) => node.labels.has(a) && node.labels.has(b));
    if (!known.has(name)) {
      known.set(name, { ...premise(name, labelsAreDisjoint(labels), areApart), kind: 'label-overlap', labels });
    }
    return known.get(name);
  };
  return hasDlSteps ? undefined : keepApart;
}

/** Those that keep a label of `some` apart from one of `others`. */
export const pairsAmong = ({ apart }: Conditions, some: string[], others: string[]): Condition[] =>
  apart ? [...new Set(some.flatMap((a) => others.flatMap((b) => apart(a, b) ?? [])))] : [];

/** That the database has none yet of each label and type that the migration is the first to write. */
export function namesUnused({ firstWrites = [], hasDlSteps }: Stage): Condition[] {
  return (hasDlSteps ? [] : firstWrites).map((unused) => {
    const { kind, name } = unused;
    const isUnused: Premise['holdsIn'] = ({ graph }) =>
      ![...(kind === 'label' ? graph.nodes : graph.relationships)].some(({ labels }) => labels.has(name));
    const formula = kind === 'label' ? labelIsUnused(name) : typeIsUnused(name);
    return { ...premise(`${kind} ${name}`, formula, isUnused), kind: 'name-in-use', unused };
  });
}

export const labelsAmong = (symbols: Iterable<string>): string[] =>
  [...symbols].flatMap((symbol) => (/^label:./s.test(symbol) ? [symbol.slice('label:'.length)] : []));
