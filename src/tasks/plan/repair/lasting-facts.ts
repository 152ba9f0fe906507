// Solves a formula for its variables and parameters, by what no action can alter, such as names that are never written.
// It takes everything else to be possible; so it may leave values open, and never misses a solution.
import { LIMITS } from '../../../base/limits';
import { type Entity, GraphNode, Relationship } from '../../../interpreter/store/graph';
import type { Value, ValueMap } from '../../../language/values/value';
import { symbolsIn, type Update } from '../../../logic/terms/action';
import { type Conjunction, conjunctionOf, flatten } from '../../../logic/terms/flatten';
import type { Term } from '../../../logic/terms/term';
import { fitsEdge } from '../../../prover/matching/matcher';
import type { EdgeOp } from '../../../prover/matching/sources';
import { areEqual, type MomentEvaluator } from './evaluate';
import { births, scopeAt, sortOf } from './moment';
import { labelsOn } from './need';
import type { StartIndex } from './start-index';
import { valueWritten } from './updates';

/** The values of some variables and parameters. */
export type KnownValues = ReadonlyMap<Term, Value>;

/** The ways to go on from one conjunct; undefined if it tells nothing yet. */
type Consequences = KnownValues[] | undefined;

/** An `or` that would make too many stays whole, and then tells nothing. */
function alternativesOf(formula: Term): Conjunction[] {
  return flatten(conjunctionOf([], formula), {
    choose: ({ parts }, { ways }) =>
      parts.find(
        ({ op, args }) => op.kind === 'exists' || (op.kind === 'or' && ways * args.length <= LIMITS.plans.alternatives),
      ),
  });
}

export class LastingFacts {
  private readonly alternatives = new Map<Term, Conjunction[]>();

  /** `updates` are those of all actions. */
  constructor(
    private readonly updates: Update[],
    private readonly names: ValueMap,
    private readonly start: StartIndex,
    private readonly evaluator: MomentEvaluator,
  ) {}

  /** Wherever a plan makes the formula hold with the `known` values, it does so with those of one of these. */
  solve(formula: Term, known: KnownValues): KnownValues[] {
    const alternatives = this.alternatives.get(formula) ?? alternativesOf(formula);
    this.alternatives.set(formula, alternatives);
    return alternatives.flatMap(({ parts }) => this.solutions(parts, known, parts));
  }

  /** Whether something with these labels may come to have the `wanted` ones. */
  mayHave(labels: string[], wanted: string[]): boolean {
    return wanted.every((label) => labels.includes(label) || this.mayBecome(label, true));
  }

  private mayBecome(label: string, present: boolean): boolean {
    return this.updates.some((update) => {
      if (update.kind === 'label') return update.label === label && update.present === present;
      return update.kind === 'deleteNodes' && !present;
    });
  }

  private isWritten(sort: string, key: string): boolean {
    return this.updates.some((update) => update.kind === 'properties' && valueWritten(update, sort, key));
  }

  private mayBeCreated({ type }: EdgeOp): boolean {
    return this.updates.some(
      (update) =>
        update.kind === 'create' && update.site.ends && (type === undefined || type === update.site.labels[0]),
    );
  }

  /** Undefined if it is not known, or may change. */
  private valueOf(term: Term, known: KnownValues): Value | undefined {
    const { op, args } = term;
    if (op.kind === 'literal') return op.value;
    if (op.kind === 'constant' && !op.name.startsWith('$')) return this.names.get(op.name);
    if (op.kind !== 'property') return known.get(term);
    const entity = this.valueOf(args[0], known) as Entity | undefined;
    if (!entity || this.isWritten(args[0].sort, op.key)) return undefined;
    return this.firstValue(entity, op.key);
  }

  /** What is stored, or what it is created with. Undefined if that depends on the row or the graph. */
  private firstValue(entity: Entity, key: string): Value | undefined {
    const birth = births.get(entity);
    if (!birth) return entity.properties.get(key) ?? null;
    const { site, run } = birth;
    const written = valueWritten({ kind: 'create', site }, sortOf(entity), key);
    if (!written) return null;
    const isFixed = written.free.length === 0 && symbolsIn([written]).size === 0;
    return isFixed ? this.evaluator.value(written, scopeAt(run, run.moments[0])) : undefined;
  }

  /** `pending` are those of `all` the conjuncts that have told nothing yet. */
  private solutions(pending: readonly Term[], known: KnownValues, all: readonly Term[]): KnownValues[] {
    for (const part of pending) {
      const ways = this.consequences(part, known, all);
      if (!ways) continue;
      const others = pending.filter((each) => each !== part);
      return ways.flatMap((way) => this.solutions(others, way, all));
    }
    return [known];
  }

  private consequences(part: Term, known: KnownValues, all: readonly Term[]): Consequences {
    const isPositive = part.op.kind !== 'not';
    const { op, args } = isPositive ? part : part.args[0];
    if (op.kind !== 'label' && op.kind !== 'edge' && op.kind !== 'same' && op.kind !== 'equal') return undefined;
    const values = args.map((arg) => this.valueOf(arg, known));
    const [a, b] = values;
    if (op.kind === 'label') {
      if (!(a instanceof GraphNode)) return undefined;
      const hasLabel = births.get(a)?.site.labels.includes(op.label) ?? a.labels.has(op.label);
      return hasLabel === isPositive || this.mayBecome(op.label, isPositive) ? [known] : [];
    }
    if (op.kind === 'edge') return isPositive ? this.alongEdge(op, args, values, known) : undefined;
    if (a !== undefined && b !== undefined) {
      const isPossible = isPositive ? areEqual(a, b) : a !== b;
      return isPossible ? [known] : [];
    }
    if (!isPositive) return undefined;
    if (a !== undefined) return this.equating(args[1], a, known, all);
    return b === undefined ? undefined : this.equating(args[0], b, known, all);
  }

  private equating(open: Term, value: Value, known: KnownValues, all: readonly Term[]): Consequences {
    const { op, args } = open;
    // What an inserted step creates is none of the things that the plan already knows.
    if (op.kind === 'created') return [];
    if (op.kind === 'variable' || op.kind === 'constant') return [new Map(known).set(open, value)];
    if (op.kind !== 'property' || value === null) return undefined;
    const [holder] = args;
    if (holder.op.kind !== 'variable' || known.has(holder)) return undefined;
    if (this.mayGetValue(holder.sort, op.key, labelsOn(holder, all))) return undefined;
    const holders = this.start.holding(holder.sort, op.key, value);
    if (holders.length > LIMITS.plans.holders) return undefined;
    return holders.map((each) => new Map(known).set(holder, each));
  }

  /** Whether an action may write this key of something that has these labels. */
  private mayGetValue(sort: string, key: string, labels: string[]): boolean {
    return this.updates.some(
      (update) =>
        valueWritten(update, sort, key) && (update.kind !== 'create' || this.mayHave(update.site.labels, labels)),
    );
  }

  private alongEdge(
    op: EdgeOp,
    args: readonly Term[],
    values: (Value | undefined)[],
    known: KnownValues,
  ): Consequences {
    const [from, to, relationship] = values;
    const end = from ?? to;
    let candidates: Relationship[];
    if (relationship instanceof Relationship) candidates = [relationship];
    else if (end instanceof GraphNode && !this.mayBeCreated(op)) candidates = [...end.relationships];
    else return undefined;
    const fitting = candidates.filter((each) => fitsEdge(op, from ?? undefined, to ?? undefined, each));
    if (fitting.length > LIMITS.plans.holders) return undefined;
    return fitting.map((each) => new Map(known).set(args[0], each.start).set(args[1], each.end).set(args[2], each));
  }
}
