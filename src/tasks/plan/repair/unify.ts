// Which arguments an action needs to make a change. It may keep too many moves, and never too few.
import { LIMITS } from '../../../base/limits';
import type { Value } from '../../../language/values/value';
import type { Update } from '../../../logic/terms/action';
import { constant } from '../../../logic/terms/atoms';
import { allOf } from '../../../logic/terms/boolean';
import type { Term } from '../../../logic/terms/term';
import type { Translation } from '../../../logic/translate/migration';
import type { OpenMove } from '../moves/arguments';
import { type Action, fitted } from '../task/file';
import { isNewUuid } from './evaluate';
import type { KnownValues, LastingFacts } from './lasting-facts';
import { conditionsFor, FROM, type Need, TO, VALUE } from './need';
import { rowsUpdatedBy } from './updates';

/** A move, and the update by which it may help. */
export interface Lead extends OpenMove {
  update: Update;
}

const constantsOf = ({ parameters }: Action): Term[] =>
  [...parameters].map(([name, type]) => constant(`$${name}`, type === 'NODE' ? 'node' : 'value'));

function valuesGivenBy({ from, to, value, subject }: Need, update: Update): KnownValues {
  const known = new Map<Term, Value>();
  if (from) known.set(FROM, from);
  if (to) known.set(TO, to);
  if (value !== undefined) known.set(VALUE, value);
  if (subject && update.kind !== 'create') known.set(update.subject, subject);
  return known;
}

/** Undefined if the solution has a value that cannot be passed. */
function argumentsIn(solution: KnownValues, action: Action): OpenMove['args'] | undefined {
  const types = [...action.parameters.values()];
  const args = constantsOf(action).map((parameter, index) => {
    const value = solution.get(parameter);
    const type = types[index];
    if (value === undefined || type === 'NODE') return value;
    return fitted(value, type) ?? null;
  });
  return args.some((arg) => arg === null || isNewUuid(arg)) ? undefined : args;
}

export class Unifier {
  private readonly guards = new Map<Update, Term>();
  private readonly leads = new Map<string, Lead[]>();

  constructor(
    private readonly translations: Map<Action, Translation>,
    private readonly facts: LastingFacts,
  ) {
    for (const { updates } of translations.values()) {
      updates.forEach((update, time) => this.guards.set(update, rowsUpdatedBy(update, time).formula));
    }
  }

  /** Whether the update may ever apply to anything, with the arguments that are chosen so far. */
  mayApply(update: Update, { action, args }: OpenMove): boolean {
    const known = new Map<Term, Value>();
    for (const [index, parameter] of constantsOf(action).entries()) {
      const arg = args[index];
      if (arg !== undefined) known.set(parameter, arg);
    }
    return this.facts.solve(this.guards.get(update) as Term, known).length > 0;
  }

  /** `key` is the need's `keyOfNeed`. */
  leadsFor(need: Need, key: string): Lead[] {
    if (this.leads.size > LIMITS.caches.planLeads) this.leads.clear();
    const known = this.leads.get(key);
    if (known) return known;
    const leads = [...this.translations].flatMap(([action, { updates }]) =>
      updates.flatMap((update) => this.leadsBy(action, update, need)),
    );
    this.leads.set(key, leads);
    return leads;
  }

  private leadsBy(action: Action, update: Update, need: Need): Lead[] {
    const conditions = conditionsFor(update, need);
    if (!conditions) return [];
    if (update.kind === 'create' && !this.facts.mayHave(update.site.labels, need.labels ?? [])) return [];
    const formula = allOf([this.guards.get(update) as Term, ...conditions]);
    return this.facts.solve(formula, valuesGivenBy(need, update)).flatMap((solution) => {
      const args = argumentsIn(solution, action);
      return args ? [{ action, args, update }] : [];
    });
  }
}
