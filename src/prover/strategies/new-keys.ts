// Seed data often creates its nodes first, and finds them again by their keys to link them. If the database has none
// of those keys, each MATCH finds only the new node, and regression works out the rules on the new nodes outright.
import { type Constraint, demandsUniqueness } from '../../language/model/constraint';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { Regression } from '../../logic/regression/regress';
import { type Mark, marksOfSite } from '../../logic/terms/marks';
import { withScratchTerms } from '../../logic/terms/term-table';
import { type Condition, keyCondition } from '../problem/conditions';
import type { Problem } from '../problem/problem';
import { proveCheaply } from '../proofs/tableau-proof';
import type { Inquiry, Result } from './inquiry';
import type { Strategy } from './strategy';

/** The key that a node with these marks has under the constraint, if they tell. */
function keyAmong(marks: Mark[], { label, keys }: Constraint): Value[] | undefined {
  if (!marks.some((mark) => 'label' in mark && mark.label === label)) return undefined;
  const values = keys.map((key) => marks.find((mark) => 'key' in mark && mark.key === key));
  const key = values.flatMap((mark) => (mark && 'value' in mark && mark.value !== null ? [mark.value] : []));
  return key.length === keys.length ? key : undefined;
}

/** The literal keys with which a migration creates nodes, and those that a proof has taken to be free. */
class NewKeys {
  readonly assumed = new Map<string, Condition>();
  private readonly created: { constraint: Constraint; keys: Set<string> }[];

  constructor({ translation }: Problem, constraints: Constraint[]) {
    const nodes = translation.updates.flatMap((update) =>
      update.kind === 'create' && update.site.sort === 'node' ? [marksOfSite(update.site)] : [],
    );
    this.created = constraints.map((constraint) => {
      const keys = nodes.map((marks) => keyAmong(marks, constraint)).filter((key) => key !== undefined);
      return { constraint, keys: new Set(keys.map(groupingKey)) };
    });
  }

  get isEmpty(): boolean {
    return this.created.every(({ keys }) => keys.size === 0);
  }

  /** Whether no node has these marks at the start, if its key is free. */
  rulesOut(marks: Mark[]): boolean {
    for (const { constraint, keys } of this.created) {
      const key = keyAmong(marks, constraint);
      if (!key || !keys.has(groupingKey(key))) continue;
      const name = groupingKey([constraint.name, ...key]);
      if (!this.assumed.has(name)) this.assumed.set(name, keyCondition(constraint, key));
      return true;
    }
    return false;
  }
}

function uniqueConstraints({ stage }: Problem): Constraint[] {
  const lastWrite = stage.timeline.operations.findLast((operation) => operation.kind === 'write');
  return (lastWrite?.kind === 'write' ? lastWrite.constraints : []).filter(
    (each) => each.entity === 'node' && demandsUniqueness(each),
  );
}

async function proveWithFreeKeys(inquiry: Inquiry, constraints: Constraint[]): Promise<Result | undefined> {
  const { problem, solver, obligation } = inquiry;
  const { updates } = problem.translation;
  const keys = new NewKeys(problem, constraints);
  if (keys.isEmpty) return undefined;
  const budget = inquiry.linearBudget();
  const regression = new Regression(updates, 0, (marks) => keys.rulesOut(marks));
  const window = { ...problem.whole, regression };
  if (!budget.run(() => regression.regress(obligation.fails, obligation.time, Infinity))) return undefined;
  const attempt = { ...inquiry.attempt(window, 'near', inquiry.usualConditions), passed: [] };
  const outcome = await proveCheaply(problem, attempt, 'quick', solver, budget);
  return outcome.proved
    ? { proof: { ...outcome, needed: [...outcome.needed, ...keys.assumed.values()] }, window }
    : undefined;
}

const appliesTo = ({ isFar, isLenient, obligation }: Inquiry): boolean =>
  isFar && isLenient && obligation.kind === 'violation';

const isNeeded = ({ shared }: Inquiry, { name }: Constraint): boolean =>
  shared.isKnownToNeed(name, { kind: 'key-taken', name });

/** It assumes only the kinds of key that the checks of constraints have needed anyway. */
export const keysKnownToBeNew: Strategy = {
  name: 'known new keys',
  asksSolver: true,
  isLinear: true,
  appliesTo,
  decide(inquiry) {
    const needed = uniqueConstraints(inquiry.problem).filter((each) => isNeeded(inquiry, each));
    return withScratchTerms(() => proveWithFreeKeys(inquiry, needed));
  },
};

/** It assumes that even the keys of MERGE are new, so it comes after the search for a failure on old ones. */
export const allKeysNew: Strategy = {
  name: 'all keys new',
  asksSolver: true,
  isLinear: true,
  appliesTo,
  decide(inquiry) {
    const all = uniqueConstraints(inquiry.problem);
    const further = new NewKeys(
      inquiry.problem,
      all.filter((each) => !isNeeded(inquiry, each)),
    );
    return further.isEmpty ? undefined : withScratchTerms(() => proveWithFreeKeys(inquiry, all));
  },
};
