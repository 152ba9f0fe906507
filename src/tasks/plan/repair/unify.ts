// Which arguments an action needs to make a change. It goes by what no action can alter, such as names that are never
// written, and takes everything else to be possible; so it may keep too many moves, and never too few.
import { LIMITS } from '../../../base/limits';
import { type Entity, GraphNode, Relationship } from '../../../interpreter/store/graph';
import type { Value, ValueMap } from '../../../language/values/value';
import { symbolsIn, type Update } from '../../../logic/terms/action';
import { constant } from '../../../logic/terms/atoms';
import { allOf } from '../../../logic/terms/boolean';
import type { Term } from '../../../logic/terms/term';
import type { Translation } from '../../../logic/translate/migration';
import type { OpenMove } from '../moves/arguments';
import { type Action, fitted } from '../task/file';
import { areEqual, type Evaluator, scopeAt, UUID_MARK } from './evaluate';
import { flattened } from './join';
import { origins, sortOf, type StartIndex, valueWritten } from './moment';
import { conditionFor, FROM, type Need, rowsOf, TO, VALUE } from './needs';

type Known = ReadonlyMap<Term, Value>;

/** A move, and the update by which it may help. */
export interface Lead extends OpenMove {
  update: Update;
}

/** Lists of conjuncts, of which one holds if the formula does. */
function alternativesOf(formula: Term): Term[][] {
  return flattened(formula).reduce<Term[][]>(
    (lists, part) => {
      const branches = part.op.kind === 'or' ? part.args.flatMap(alternativesOf) : [[part]];
      return lists.length * branches.length > LIMITS.plans.alternatives
        ? lists
        : lists.flatMap((list) => branches.map((branch) => [...list, ...branch]));
    },
    [[]],
  );
}

const constantsOf = ({ parameters }: Action): Term[] =>
  [...parameters].map(([name, type]) => constant(`$${name}`, type === 'NODE' ? 'node' : 'value'));

export class Unifier {
  private readonly updates: Update[];
  private readonly alternatives = new Map<Term, Term[][]>();
  private readonly guards = new Map<Update, Term>();
  private readonly leads = new Map<string, Lead[]>();

  constructor(
    private readonly translations: Map<Action, Translation>,
    private readonly names: ValueMap,
    private readonly start: StartIndex,
    private readonly evaluator: Evaluator,
  ) {
    this.updates = [...translations.values()].flatMap(({ updates }) => updates);
    for (const { updates } of translations.values()) {
      updates.forEach((update, time) => this.guards.set(update, rowsOf(update, time)[1]));
    }
  }

  private isWritten(sort: string, key: string): boolean {
    return this.updates.some((update) => update.kind === 'properties' && valueWritten(update, sort, key));
  }

  private mayBecome(label: string, present: boolean): boolean {
    return this.updates.some((each) =>
      each.kind === 'label'
        ? each.label === label && each.present === present
        : each.kind === 'deleteNodes' && !present,
    );
  }

  private mayHave(labels: Iterable<string>, wanted: string[]): boolean {
    return wanted.every((label) => [...labels].includes(label) || this.mayBecome(label, true));
  }

  /** Undefined if it is not known, or may change. */
  private valueOf(term: Term, known: Known): Value | undefined {
    const { op, args } = term;
    if (op.kind === 'literal') return op.value;
    if (op.kind === 'constant' && !op.name.startsWith('$')) return this.names.get(op.name);
    if (op.kind !== 'property') return known.get(term);
    const entity = this.valueOf(args[0], known) as Entity | undefined;
    if (!entity || this.isWritten(args[0].sort, op.key)) return undefined;
    const origin = origins.get(entity);
    if (!origin) return entity.properties.get(op.key) ?? null;
    const written = valueWritten({ kind: 'create', site: origin.site }, sortOf(entity), op.key);
    if (!written) return null;
    const isFixed = written.free.length === 0 && symbolsIn([written]).size === 0;
    return isFixed ? this.evaluator.value(written, scopeAt(origin.run, origin.run.moments[0])) : undefined;
  }

  /** The ways to go on from one conjunct; undefined if it tells nothing yet. */
  private consequences(part: Term, known: Known, all: Term[]): Known[] | undefined {
    const isPositive = part.op.kind !== 'not';
    const { op, args } = isPositive ? part : part.args[0];
    const values = /^(same|equal|label|edge)$/.test(op.kind) ? args.map((arg) => this.valueOf(arg, known)) : [];
    const unless = (isImpossible: boolean): Known[] => (isImpossible ? [] : [known]);
    if (op.kind === 'label' && values[0] instanceof GraphNode) {
      const labels = origins.get(values[0])?.site.labels ?? [...values[0].labels];
      return unless(labels.includes(op.label) !== isPositive && !this.mayBecome(op.label, isPositive));
    }
    if (op.kind === 'edge') return isPositive ? this.along(op.type, args, values, known) : undefined;
    if (op.kind !== 'same' && op.kind !== 'equal') return undefined;
    const [a, b] = values;
    if (a !== undefined && b !== undefined) return unless(isPositive ? !areEqual(a, b) : a === b);
    const [open, value] = a === undefined ? [args[0], b] : [args[1], a];
    if (!isPositive || value === undefined) return undefined;
    // What an inserted step creates is none of the things that the plan already knows.
    if (open.op.kind === 'created') return [];
    if (open.op.kind === 'variable' || open.op.kind === 'constant') return [new Map(known).set(open, value)];
    const [holder] = open.args;
    if (open.op.kind !== 'property' || holder.op.kind !== 'variable' || known.has(holder) || value === null) {
      return undefined;
    }
    const { key } = open.op;
    const labels = all.flatMap((each) => (each.op.kind === 'label' && each.args[0] === holder ? [each.op.label] : []));
    const mayBeNew = this.updates.some(
      (each) =>
        valueWritten(each, holder.sort, key) && (each.kind !== 'create' || this.mayHave(each.site.labels, labels)),
    );
    const holders = mayBeNew ? undefined : this.start.holding(holder.sort, key, value);
    return holders && holders.length <= LIMITS.plans.holders
      ? holders.map((each) => new Map(known).set(holder, each))
      : undefined;
  }

  private along(
    type: string | undefined,
    args: readonly Term[],
    [from, to, own]: (Value | undefined)[],
    known: Known,
  ): Known[] | undefined {
    const end = from ?? to;
    const isFixed = !this.updates.some(
      (each) => each.kind === 'create' && each.site.ends && (type ?? each.site.labels[0]) === each.site.labels[0],
    );
    const candidates =
      own instanceof Relationship ? [own] : end instanceof GraphNode && isFixed ? [...end.relationships] : undefined;
    const fitting = candidates?.filter(
      (each) =>
        (type ?? each.type) === each.type && (from ?? each.start) === each.start && (to ?? each.end) === each.end,
    );
    if (!fitting || fitting.length > LIMITS.plans.holders) return undefined;
    return fitting.map((each) => new Map([...known, [args[0], each.start], [args[1], each.end], [args[2], each]]));
  }

  private solutions(parts: Term[], known: Known, all: Term[]): Known[] {
    for (const part of parts) {
      const ways = this.consequences(part, known, all);
      if (ways) {
        return ways.flatMap((way) =>
          this.solutions(
            parts.filter((each) => each !== part),
            way,
            all,
          ),
        );
      }
    }
    return [known];
  }

  private solve(formula: Term, known: Known): Known[] {
    if (!this.alternatives.has(formula)) this.alternatives.set(formula, alternativesOf(formula));
    return (this.alternatives.get(formula) as Term[][]).flatMap((parts) => this.solutions(parts, known, parts));
  }

  /** Whether the update may ever apply to anything, with the arguments that are chosen so far. */
  mayApply(update: Update, { action, args }: OpenMove): boolean {
    const known = constantsOf(action).flatMap((each, index) =>
      args[index] === undefined ? [] : [[each, args[index]] as const],
    );
    return this.solve(this.guards.get(update) as Term, new Map(known)).length > 0;
  }

  private leadsBy(action: Action, update: Update, need: Need): Lead[] {
    const more = conditionFor(update, need);
    if (!more || (update.kind === 'create' && !this.mayHave(update.site.labels, need.labels ?? []))) return [];
    const given = [
      [FROM, need.from],
      [TO, need.to],
      [VALUE, need.value],
      ['subject' in update ? update.subject : FROM, need.subject],
    ] as const;
    const known = new Map(given.flatMap(([term, value]) => (value === undefined ? [] : [[term, value] as const])));
    const types = [...action.parameters.values()];
    return this.solve(allOf([this.guards.get(update) as Term, ...more]), known).flatMap((solution) => {
      const values = constantsOf(action).map((each) => solution.get(each));
      const args = values.map((value, index) =>
        value === undefined || types[index] === 'NODE' ? value : (fitted(value, types[index]) ?? null),
      );
      const isImpossible = args.some((arg) => arg === null || (typeof arg === 'string' && arg.startsWith(UUID_MARK)));
      return isImpossible ? [] : [{ action, args, update }];
    });
  }

  leadsFor(need: Need, key: string): Lead[] {
    if (this.leads.size > LIMITS.caches.planLeads) this.leads.clear();
    if (!this.leads.has(key)) {
      this.leads.set(
        key,
        [...this.translations].flatMap(([action, { updates }]) =>
          updates.flatMap((update) => this.leadsBy(action, update, need)),
        ),
      );
    }
    return this.leads.get(key) as Lead[];
  }
}
