// Seed data often creates its nodes first, and finds them again by their keys to link them. If the database has none
// of those keys, each MATCH finds only the new node, and regression works out the rules on the new nodes outright.
import { type Constraint, demandsUniqueness } from '../../language/model/constraint';
import { groupingKey } from '../../language/values/compare';
import type { Value } from '../../language/values/value';
import { Regression } from '../../logic/regression/regress';
import { type Mark, marksOfSite } from '../../logic/terms/marks';
import { withScratchTerms } from '../../logic/terms/term-table';
import type { Inquiry } from '../inquiry/inquiry';
import { type Condition, keyCondition } from '../problem/conditions';
import { nodeSitesOf, type Problem } from '../problem/problem';
import { proveCheaply } from '../proofs/tableau-proof';
import { provedIn, type Strategy, type StrategyResult } from './strategy';

/** The key that a node with these marks has under the constraint, if they tell. */
function keyAmong(marks: Mark[], { label, keys }: Constraint): Value[] | undefined {
  if (!marks.some((mark) => 'label' in mark && mark.label === label)) return undefined;
  const values: Value[] = [];
  for (const key of keys) {
    const mark = marks.find((each) => 'key' in each && each.key === key);
    if (!mark || !('value' in mark) || mark.value === null) return undefined;
    values.push(mark.value);
  }
  return values;
}

/** The literal keys with which a migration creates nodes, and those that a proof has taken to be free. */
class NewKeys {
  readonly assumed = new Map<string, Condition>();
  private readonly created: { constraint: Constraint; keys: Set<string> }[];

  constructor(problem: Problem, constraints: Constraint[]) {
    const nodes = nodeSitesOf(problem).map((site) => marksOfSite(site));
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

/** Those on nodes that are in force at the last write. */
function uniqueConstraints({ stage }: Problem): Constraint[] {
  const lastWrite = stage.timeline.operations.findLast((operation) => operation.kind === 'write');
  if (lastWrite?.kind !== 'write') return [];
  return lastWrite.constraints.filter((each) => each.entity === 'node' && demandsUniqueness(each));
}

async function proveWithFreeKeys(inquiry: Inquiry, constraints: Constraint[]): Promise<StrategyResult | undefined> {
  const { problem, solver, obligation } = inquiry;
  const keys = new NewKeys(problem, constraints);
  if (keys.isEmpty) return undefined;
  const budget = inquiry.linearBudget();
  const regression = new Regression(problem.translation.updates, 0, (marks) => keys.rulesOut(marks));
  // Only the budget bounds this regression. The proof finds the result remembered.
  const goal = budget.run(() => regression.regress(obligation.fails, obligation.time, Infinity));
  if (!goal) return undefined;
  const window = { ...problem.whole, regression };
  const attempt = { ...inquiry.attempt(window, 'near', inquiry.usualConditions), passed: [] };
  const outcome = await proveCheaply(problem, attempt, 'quick', solver, budget);
  if (!outcome.proved) return undefined;
  return provedIn(window, { ...outcome, needed: [...outcome.needed, ...keys.assumed.values()] });
}

const appliesTo = ({ isFar, isLenient, obligation }: Inquiry): boolean =>
  isFar && isLenient && obligation.kind === 'violation';

const isNeeded = ({ shared }: Inquiry, { name }: Constraint): boolean =>
  shared.isKnownToNeed(name, { kind: 'key-taken', name });

/** It assumes only the kinds of key that the checks of constraints have needed anyway. */
export const knownNewKeys: Strategy = {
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
    const untried = all.filter((each) => !isNeeded(inquiry, each));
    if (new NewKeys(inquiry.problem, untried).isEmpty) return undefined;
    return withScratchTerms(() => proveWithFreeKeys(inquiry, all));
  },
};
