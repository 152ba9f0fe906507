// Assumptions about existing data, under which a migration that fails only in theory is called conditional.
import { coveredBy, holdsKey } from '../graph/constraints';
import type { Update } from '../logic/action';
import { necessaryAtoms } from '../logic/rewrite';
import { conjuncts, subterms } from '../logic/term';
import { type Constraint, demandsExistence } from '../model/constraint';
import { keyIsFree, labelsAreDisjoint } from '../translate/rule';
import type { Value } from '../values/value';
import type { Stage } from './history';
import { constraintPremise, premise, type Premise } from './premises';
import type { Obligation, Problem } from './problem';

const MOST_PAIRS_KEPT = 20_000;

export type Condition = Premise &
  (
    | { kind: 'existing-data'; constraint: Constraint }
    | { kind: 'key-taken'; constraint: Constraint; key: Value[] }
    | { kind: 'label-overlap'; labels: [string, string] }
  );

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
  if (update.kind === 'deleteRelationships')
    return update.types?.includes(label) ?? update.when.free.includes(update.subject);
  const known = subjectLabels(update);
  const mayBeCovered = known.includes(label) || known.every((each) => entity === 'node' && overlap.allows(each, label));
  return mayBeCovered && (update.kind === 'deleteNodes' || meetsKeys(update.properties.keys));
}

/** The conditions on the constraint that an obligation is about. */
export function constraintConditions({ stage, translation }: Problem, obligation: Obligation): Condition[] {
  if (obligation.kind !== 'abort' || !obligation.constraint) return [];
  const { constraint, operation, literalKeys } = obligation;
  if (stage.timeline.operations[operation].kind === 'constrain') {
    const earlier = translation.updates.slice(0, translation.times[operation]);
    if (earlier.some((update) => writesCovered(update, constraint, stage))) return [];
    return [{ ...constraintPremise(constraint), kind: 'existing-data', constraint }];
  }
  return (literalKeys ?? []).map((key) => {
    const isFree: Premise['holdsIn'] = ({ graph }) =>
      !coveredBy(constraint, graph).some((each) => holdsKey(constraint, each, key));
    return { ...premise(constraint.name, keyIsFree(constraint, key), isFree), kind: 'key-taken', constraint, key };
  });
}

const apart = new Map<string, Condition>();

function keepApart(name: string, [a, b]: [string, string]): Condition {
  const areApart: Premise['holdsIn'] = ({ graph }) =>
    ![...graph.nodes].some(({ labels }) => labels.has(a) && labels.has(b));
  const condition: Condition = {
    ...premise(name, labelsAreDisjoint(a, b), areApart),
    kind: 'label-overlap',
    labels: [a, b],
  };
  if (apart.size >= MOST_PAIRS_KEPT) apart.clear();
  apart.set(name, condition);
  return condition;
}

/** For each label of `some` and each of `others`, that no node has both, unless the project suggests one may. */
export function overlapConditions(
  { overlap, hasDlSteps }: Stage,
  some: Iterable<string>,
  others: Iterable<string>,
): Condition[] {
  if (hasDlSteps) return [];
  const pairs = new Map<string, [string, string]>();
  for (const a of some)
    for (const b of others)
      if (!overlap.allows(a, b)) pairs.set(JSON.stringify([a, b].sort()), [a, b].sort() as [string, string]);
  return [...pairs].map(([name, labels]) => apart.get(name) ?? keepApart(name, labels));
}

export const labelsAmong = (symbols: Iterable<string>): string[] =>
  [...symbols].flatMap((symbol) => (/^label:./s.test(symbol) ? [symbol.slice('label:'.length)] : []));
