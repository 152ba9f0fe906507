// Why a formula has its value after a plan: the facts of which an inserted step must change one, to change that value.
// Each fact is followed back through the plan's own updates, whose conditions it then depends on too.
import type { Entity } from '../../../interpreter/store/graph';
import type { Value } from '../../../language/values/value';
import type { Update } from '../../../logic/terms/action';
import { allOf } from '../../../logic/terms/boolean';
import { NOW, type Op, type StateOp, type Term } from '../../../logic/terms/term';
import { type EdgeArguments, fitsEdge } from '../../../prover/matching/matcher';
import type { Source } from '../../../prover/matching/sources';
import type { Changeable } from './changeable';
import { type MomentEvaluator, rowsUnder } from './evaluate';
import {
  births,
  isBirthOf,
  lastMomentOf,
  type Moment,
  momentOf,
  type MomentScope,
  scopeAt,
  scopeFor,
  sortOf,
  withRow,
} from './moment';
import { conditionsFor, FROM, keyOfNeed, labelsOn, type Need, TO, truthFor, VALUE } from './need';
import { type RowSet, rowsUpdatedBy, valueWritten } from './updates';

/** By `keyOfNeed`, each with the gaps of the plan in which the change would help, as bits. */
export type Needs = Map<string, { need: Need; gaps: number }>;

/** What is to be explained of a number: why it is no lower, why it is no higher, or both. */
type Bound = 'atLeast' | 'atMost' | undefined;

const isStateOp = (op: Op): op is StateOp =>
  op.kind === 'alive' || op.kind === 'label' || op.kind === 'edge' || op.kind === 'property';

/** A comparison of integers changes only if they move towards each other, or apart in one direction. */
function boundOfSide({ op }: Term, side: number, values: Value[]): Bound {
  if (op.kind !== 'compare' && op.kind !== 'equal') return undefined;
  const own = values[side];
  const other = values[1 - side];
  if (typeof own !== 'bigint' || typeof other !== 'bigint') return undefined;
  if (own !== other) return own < other ? 'atMost' : 'atLeast';
  if (op.kind !== 'compare') return undefined;
  // Between equal numbers, `a <= b` changes only if a rises or b falls, and `a < b` only the other way round.
  return op.operator.endsWith('=') === (side === 0) ? 'atMost' : 'atLeast';
}

export class NeedFinder {
  readonly needs: Needs = new Map();
  private readonly followed = new Map<string, Set<Moment>>();

  constructor(
    private readonly evaluator: MomentEvaluator,
    private readonly changeable: Changeable,
  ) {}

  explain(term: Term, scope: MomentScope, bound?: Bound): void {
    const { op, args } = term;
    if (!this.changeable.mayChange(term)) return;
    switch (op.kind) {
      case 'and':
      case 'or':
        return this.explainJunction(args, op.kind === 'or', scope);
      case 'ite':
        this.explain(args[0], scope);
        return this.explain(this.evaluator.value(args[0], scope) ? args[1] : args[2], scope, bound);
      case 'exists':
        return this.explainExistence(rowsUnder(term), scope);
      case 'count':
        return this.explainRows(rowsUnder(term), scope, bound);
      case 'sum':
        return args.forEach((arg) => this.explain(arg, scope, bound));
      case 'choice':
        return this.explainChoice(term, scope);
      default:
        return this.explainByArguments(term, scope);
    }
  }

  /** Why the site's condition holds for the row that creates this. */
  explainBirth(entity: Entity): void {
    const birth = births.get(entity);
    if (!birth) return;
    const { run, site, row } = birth;
    this.explain(site.when, scopeAt(run, run.moments[0], site.parameters, row));
  }

  /** One member with the `decisive` value is reason enough. */
  private explainJunction(members: readonly Term[], decisive: boolean, scope: MomentScope): void {
    const deciding = this.changeable.bestFirst(members).find((each) => this.evaluator.value(each, scope) === decisive);
    for (const each of deciding ? [deciding] : members) this.explain(each, scope);
  }

  private explainExistence(rows: RowSet, scope: MomentScope): void {
    if (this.evaluator.findRow(rows, scope)) this.explain(rows.formula, scope);
    else this.explainRows(rows, scope, 'atMost');
  }

  private explainChoice(term: Term, scope: MomentScope): void {
    const { writers, value, inner } = this.evaluator.optionsOf(term, scope);
    this.explainRows(writers, inner);
    for (const row of this.evaluator.rows(writers, inner)) this.explain(value, withRow(inner, writers.variables, row));
  }

  /** An atom that reads the graph is, besides, a fact of its own. */
  private explainByArguments(term: Term, scope: MomentScope): void {
    const { op, args } = term;
    const values = args.map((arg) => this.evaluator.value(arg, scope));
    args.forEach((arg, side) => this.explain(arg, scope, boundOfSide(term, side, values)));
    if (!isStateOp(op)) return;
    const subject = values.at(-1) as Entity | null;
    if (subject === null) return;
    // No update can change a relationship's type or ends.
    if (op.kind === 'edge' && !fitsEdge(op, values[0], values[1], subject)) return;
    const becomes = op.kind === 'property' ? undefined : !this.evaluator.value(term, scope);
    this.follow({ op, sort: sortOf(subject), subject, becomes }, momentOf(op, scope));
  }

  /** There are no more rows because of how the search went, and no fewer because each satisfies the formula. */
  private explainRows(rowSet: RowSet, scope: MomentScope, bound?: Bound): void {
    const observer = {
      failed: (test: Term) => this.explain(test, scope),
      scanned: (source: Source, pending: readonly Term[]) => this.explainScan(source, pending, scope),
    };
    const rows = this.evaluator.rows(rowSet, scope, bound === 'atLeast' ? undefined : observer);
    if (bound === 'atMost') return;
    for (const row of rows) this.explain(rowSet.formula, withRow(scope, rowSet.variables, row));
  }

  /** That there is no other candidate. */
  private explainScan(source: Source, pending: readonly Term[], scope: MomentScope): void {
    switch (source.kind) {
      case 'same':
        return this.explain(source.other, scope);
      case 'label':
        if (!this.changeable.mayChange(source.atom)) return;
        return this.follow({ op: source.op, sort: 'node', becomes: true }, momentOf(source.op, scope));
      case 'edge':
        return this.explainNoOtherEdge(source, this.evaluator.matcher.knownArguments(source, scope), scope);
      case 'value':
        return this.explainNoOtherHolder(source, pending, scope);
      case 'path':
      case 'all':
        return this.explainNothingNew(source.variable, scope);
    }
  }

  private explainNoOtherEdge(source: Source & { kind: 'edge' }, known: EdgeArguments, scope: MomentScope): void {
    const { atom, op, open } = source;
    const { from, to, relationship } = known;
    for (const arg of atom.args) if (!open.includes(arg)) this.explain(arg, scope);
    if (relationship !== undefined || from === null || to === null || !this.changeable.mayChange(atom)) return;
    this.follow({ op, sort: 'relationship', becomes: true, from, to }, momentOf(op, scope));
  }

  private explainNoOtherHolder(source: Source & { kind: 'value' }, pending: readonly Term[], scope: MomentScope): void {
    const { variable, atom, op, other } = source;
    this.explain(other, scope);
    if (!this.changeable.mayChange(atom) && this.evaluator.value(other, scope) !== null) return;
    const value = this.evaluator.value(other, scope);
    if (value === null) this.explainNothingNew(variable, scope);
    else this.follow({ op, sort: variable.sort, value, labels: labelsOn(variable, pending) }, momentOf(op, scope));
  }

  private explainNothingNew({ sort }: Term, { run }: MomentScope): void {
    const op: StateOp = { kind: sort === 'node' ? 'alive' : 'edge', time: NOW };
    this.follow({ op, sort, becomes: true }, lastMomentOf(run));
  }

  /** Goes back from the moment, and notes each gap in which the change would last until then. */
  private follow(need: Need, moment: Moment): void {
    const key = keyOfNeed(need);
    const seen = this.followed.get(key) ?? new Set<Moment>();
    this.followed.set(key, seen);
    for (let at: Moment | undefined = moment; at && !seen.has(at); at = at.previous) {
      seen.add(at);
      if (!at.update) {
        const gaps = this.needs.get(key)?.gaps ?? 0;
        this.needs.set(key, { need, gaps: gaps | (1 << at.run.index) });
      } else if (!need.subject) {
        this.explainNoMoreRows(at, at.update, need);
      } else if (this.explainUpdate(at, at.update, need, need.subject)) {
        return;
      }
    }
  }

  private explainNoMoreRows(at: Moment, update: Update, need: Need): void {
    const conditions = conditionsFor(update, need);
    if (!conditions) return;
    const { variables, formula } = rowsUpdatedBy(update, at.run.moments.indexOf(at) - 1);
    const given = [need.from ?? null, need.to ?? null, need.value ?? null];
    const scope = scopeAt(at.run, at.previous as Moment, [FROM, TO, VALUE], given);
    this.explainRows({ variables, formula: allOf([formula, ...conditions]) }, scope, 'atMost');
  }

  /** Explains the update's part in the fact. Says whether it decides the fact, so that nothing before it matters. */
  private explainUpdate(at: Moment, update: Update, need: Need, subject: Entity): boolean {
    const isBirth = isBirthOf(at, subject);
    if (update.kind === 'create' && !isBirth) return false;
    const applies = at.subjects.has(subject);
    const when = update.kind === 'create' ? update.site.when : update.when;
    if (need.op.kind === 'property') {
      const written = valueWritten(update, sortOf(subject), need.op.key);
      if (!written) return isBirth;
      if (!isBirth) this.explain(when, scopeFor(at, update, subject));
      if (applies || isBirth) this.explain(written, scopeFor(at, update, subject));
    } else {
      const truth = truthFor(update, need);
      if (truth === undefined) return isBirth;
      if (applies || truth === need.becomes) this.explain(when, scopeFor(at, update, subject));
    }
    return isBirth || applies;
  }
}
