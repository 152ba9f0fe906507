// Why a formula has its value after a plan: the facts of which an inserted step must change one, to change that value.
// Each fact is followed back through the plan's own updates, whose conditions it then depends on too.
import { type Entity, type GraphNode, Relationship } from '../../../interpreter/store/graph';
import { printValue } from '../../../language/values/print';
import type { Value } from '../../../language/values/value';
import { symbolOf, type Update } from '../../../logic/terms/action';
import { edge, equal, same } from '../../../logic/terms/atoms';
import { allOf } from '../../../logic/terms/boolean';
import { freshVariable, NOW, type StateOp, type Term } from '../../../logic/terms/term';
import {
  bodyOf,
  type Evaluator,
  fitsEdge,
  isBirthOf,
  momentOf,
  type Scope,
  scopeAt,
  scopeFor,
  withRow,
} from './evaluate';
import type { JoinPlanner, Source } from './join';
import { type Moment, origins, sortOf, truthAfter, valueWritten } from './moment';

/** A change. Without a subject it is a gain for anything: one that has these ends, or gets this value. */
export interface Need {
  op: StateOp;
  sort: string;
  subject?: Entity;
  /** What an atom must become. */
  becomes?: boolean;
  from?: GraphNode;
  to?: GraphNode;
  value?: Value;
  /** Only a node with these labels would count. */
  labels?: string[];
}

export const [FROM, TO, VALUE] = [freshVariable('node'), freshVariable('node'), freshVariable('value')];

const keyOfNeed = ({ op, sort, subject, becomes, from, to, value, labels }: Need): string =>
  `${op.kind} ${'key' in op ? op.key : 'label' in op ? op.label : 'type' in op ? op.type : ''}|${sort} ${subject?.id} ${becomes} ${from?.id} ${to?.id} ${value === undefined ? '' : printValue(value)} ${labels?.join()}`;

/** The variables and the condition of the rows that an update applies to. */
export function rowsOf(update: Update, time: number): [readonly Term[], Term] {
  if (update.kind === 'create') return [update.site.parameters, update.site.when];
  if (update.kind !== 'deleteRelationships') return [[update.subject], update.when];
  const type = update.types?.length === 1 ? update.types[0] : undefined;
  return [[update.subject, ...update.ends], allOf([update.when, edge(type, ...update.ends, update.subject, time)])];
}

/** What a row of the update must satisfy besides, over FROM, TO and VALUE, to make the change; undefined if none can. */
export function conditionFor(update: Update, need: Need): Term[] | undefined {
  const { op, sort, subject, from, to, value } = need;
  if (subject && update.kind === 'create') return undefined;
  if (op.kind === 'property') {
    const written = valueWritten(update, sort, op.key);
    return written && (value !== undefined && update.kind === 'create' ? [equal(written, VALUE)] : []);
  }
  if (truthAfter(update, op, subject instanceof Relationship ? subject.type : undefined) !== need.becomes) {
    return undefined;
  }
  const ends = update.kind === 'create' ? update.site.ends : undefined;
  return ends ? [...(from ? [same(ends[0], FROM)] : []), ...(to ? [same(ends[1], TO)] : [])] : [];
}

/** Of a number: that it may not fall, may not rise, or neither. */
type Bound = 'atLeast' | 'atMost' | undefined;

export class Explainer {
  /** With the gaps of the plan in which the change would help, as bits. */
  readonly needs = new Map<string, { need: Need; gaps: number }>();
  private readonly followed = new Map<string, Set<Moment>>();

  constructor(
    private readonly evaluator: Evaluator,
    private readonly planner: JoinPlanner,
  ) {}

  explain(term: Term, scope: Scope, bound?: Bound): void {
    const { op, args } = term;
    if (!this.planner.mayChange(term)) return;
    const valueOf = (part: Term): Value => this.evaluator.value(part, scope);
    switch (op.kind) {
      case 'and':
      case 'or': {
        const deciding = this.planner.bestFirst(args).find((arg) => valueOf(arg) === (op.kind === 'or'));
        return (deciding ? [deciding] : args).forEach((arg) => this.explain(arg, scope));
      }
      case 'ite':
        this.explain(args[0], scope);
        return this.explain(args[valueOf(args[0]) ? 1 : 2], scope, bound);
      case 'exists':
        if (!this.explainFirstRow(...bodyOf(term), scope)) this.explainRows(...bodyOf(term), scope, 'atMost');
        return;
      case 'count':
        return this.explainRows(...bodyOf(term), scope, bound);
      case 'sum':
        return args.forEach((arg) => this.explain(arg, scope, bound));
      case 'choice': {
        const { variables, guard, value, inner } = this.evaluator.optionsOf(term, scope);
        this.explainRows(variables, guard, inner);
        for (const row of this.evaluator.rows(variables, guard, inner)) {
          this.explain(value, { ...inner, values: withRow(inner, variables, row) });
        }
        return;
      }
      default: {
        const values = args.map(valueOf);
        const isApart = op.kind === 'compare' || (op.kind === 'equal' && values[0] !== values[1]);
        const isOrdered = isApart && values.every((each) => typeof each === 'bigint') && values[0] !== values[1];
        args.forEach((arg, side) =>
          this.explain(
            arg,
            scope,
            isOrdered ? (values[side] < values[1 - side] ? 'atMost' : 'atLeast') : this.boundOfTie(term, side, values),
          ),
        );
        const subject = values.at(-1) as Entity | null;
        if (!symbolOf(term) || subject === null || (op.kind === 'edge' && !fitsEdge(op, values))) return;
        const becomes = op.kind === 'property' ? undefined : !valueOf(term);
        this.follow({ op: op as StateOp, sort: sortOf(subject), subject, becomes }, momentOf(op as StateOp, scope));
      }
    }
  }

  /** Between equal numbers, `a <= b` changes only if a rises or b falls, and `a < b` only the other way round. */
  private boundOfTie({ op }: Term, side: number, values: Value[]): Bound {
    if (op.kind !== 'compare' || values.some((each) => typeof each !== 'bigint')) return undefined;
    return op.operator.endsWith('=') === (side === 0) ? 'atMost' : 'atLeast';
  }

  private explainFirstRow(variables: readonly Term[], formula: Term, scope: Scope): boolean {
    const isFound = this.evaluator.search(this.planner.joinFor(variables, formula), scope, () => true);
    if (isFound) this.explain(formula, scope);
    return isFound;
  }

  private explainRows(variables: readonly Term[], formula: Term, scope: Scope, bound?: Bound): void {
    const observer = {
      failed: (test: Term) => this.explain(test, scope),
      scanned: (source: Source) => this.explainScan(source, scope),
    };
    const rows = this.evaluator.rows(variables, formula, scope, bound === 'atLeast' ? undefined : observer);
    for (const row of bound === 'atMost' ? [] : rows) {
      this.explain(formula, { ...scope, values: withRow(scope, variables, row) });
    }
  }

  /** That there is no other candidate. */
  private explainScan(source: Source, scope: Scope): void {
    if ('other' in source) this.explain(source.other, scope);
    if (source.kind === 'same') return;
    if (
      source.kind === 'value' &&
      !this.planner.mayChange(source.atom) &&
      this.evaluator.value(source.other, scope) !== null
    ) {
      return;
    }
    if (source.kind === 'atom') {
      const op = source.atom.op as StateOp;
      const [from, to, relationship] = (
        op.kind === 'edge' ? this.evaluator.knownArguments(source, scope) : []
      ) as (GraphNode | null)[];
      for (const arg of source.atom.args) if (!source.open.includes(arg)) this.explain(arg, scope);
      if (relationship !== undefined || from === null || to === null || !this.planner.mayChange(source.atom)) return;
      return this.follow(
        { op, sort: op.kind === 'edge' ? 'relationship' : 'node', becomes: true, from, to },
        momentOf(op, scope),
      );
    }
    const { sort } = source.variable;
    const value = source.kind === 'value' ? this.evaluator.value(source.other, scope) : null;
    if (source.kind === 'value' && value !== null) {
      return this.follow(
        { op: source.atom.op as StateOp, sort, value, labels: source.labels },
        momentOf(source.atom.op as StateOp, scope),
      );
    }
    const op: StateOp = { kind: sort === 'node' ? 'alive' : 'edge', time: NOW };
    this.follow({ op, sort, becomes: true }, scope.run.moments.at(-1) as Moment);
  }

  explainBirth(entity: Entity): void {
    const { run, site, row } = origins.get(entity) ?? {};
    if (run && site) this.explain(site.when, scopeAt(run, run.moments[0], site.parameters, row));
  }

  private follow(need: Need, moment: Moment): void {
    const key = keyOfNeed(need);
    const seen = this.followed.get(key) ?? new Set<Moment>();
    this.followed.set(key, seen);
    for (let at: Moment | undefined = moment; at && seen.size < seen.add(at).size; at = at.previous) {
      if (!at.update) {
        this.needs.set(key, { need, gaps: (this.needs.get(key)?.gaps ?? 0) | (1 << at.run.index) });
      } else if (need.subject) {
        if (this.isSettledAt(at, at.update, need, need.subject)) return;
      } else this.explainNoMoreRows(at, at.update, need);
    }
  }

  private explainNoMoreRows(at: Moment, update: Update, need: Need): void {
    const more = conditionFor(update, need);
    if (!more) return;
    const [variables, guard] = rowsOf(update, at.run.moments.indexOf(at) - 1);
    const scope = scopeAt(
      at.run,
      at.previous as Moment,
      [FROM, TO, VALUE],
      [need.from ?? null, need.to ?? null, need.value ?? null],
    );
    this.explainRows(variables, allOf([guard, ...more]), scope, 'atMost');
  }

  /** Whether this update decides the fact, so that nothing before it matters. */
  private isSettledAt(at: Moment, update: Update, { op, becomes }: Need, subject: Entity): boolean {
    const isBirth = isBirthOf(at, subject);
    if (update.kind === 'create' && !isBirth) return false;
    const applies = at.subjects.has(subject);
    const when = update.kind === 'create' ? update.site.when : update.when;
    if (op.kind === 'property') {
      const written = valueWritten(update, sortOf(subject), op.key);
      if (written && !isBirth) this.explain(when, scopeFor(at, subject));
      if (written && (applies || isBirth)) this.explain(written, scopeFor(at, subject));
      return isBirth || (written !== undefined && applies);
    }
    const truth = truthAfter(update, op, subject instanceof Relationship ? subject.type : undefined);
    if (truth !== undefined && (applies || truth === becomes)) this.explain(when, scopeFor(at, subject));
    return isBirth || (truth !== undefined && applies);
  }
}
