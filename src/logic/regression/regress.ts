// Regression: rewrites a formula about later states into an equivalent one about the state before the updates.
// An atom is replaced by what its last update made of it. A quantifier splits into the elements that existed before
// and, for each site, the rows that create one; so no created element is left in the result.
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { anyMeet, symbolOf, symbolsIn, symbolsWritten, type Update } from '../terms/action';
import { chosen, created, literal, newChoice, nowhere, same, stateAtom, sum, uuid } from '../terms/atoms';
import { and, anyOf, ite, not, or } from '../terms/boolean';
import { bind, type Bindings, count, exists, imagesOf, rebuild, Rewriter, substitute } from '../terms/rewrite';
import {
  type Choice,
  type ElementSort,
  FALSE,
  nextId,
  NOW,
  numberedVariable,
  type Site,
  type Sort,
  type StateOp,
  subterms,
  type Term,
} from '../terms/term';
import { make } from '../terms/term-table';
import { Candidates, type IsAbsent, isAmong } from './candidates';
import { EndlessStretch, regressedReach } from './regress-paths';
import { UpdateIndex } from './update-index';

const leavesOf = (term: Term): readonly Term[] => (term.op.kind === 'created' ? term.args.flatMap(leavesOf) : [term]);

const shapeOf = (term: Term): string =>
  term.op.kind === 'created' ? `${term.op.site.id}(${term.args.map(shapeOf).join()})` : '_';

function withLeaves(term: Term, next: (sort: Sort) => Term): Term {
  if (term.op.kind !== 'created') return next(term.sort);
  return created(
    term.op.site,
    term.args.map((arg) => withLeaves(arg, next)),
  );
}

export class Regression extends Rewriter {
  private now = 0;
  private readonly index: UpdateIndex;
  private readonly meanings = new Map<string, Term>();
  readonly candidates: Candidates;
  private readonly instances = new Map<string, Choice>();
  private readonly origins = new Map<Choice, Choice>();

  /** The result speaks of the graph after the first `start` updates. */
  constructor(
    private readonly updates: readonly Update[],
    private readonly start = 0,
    isAbsent?: IsAbsent,
  ) {
    super();
    this.index = UpdateIndex.of(updates);
    this.candidates = new Candidates({
      updates,
      start,
      isAbsent,
      rewrite: (term, bindings) => this.rewrite(term, bindings),
      spend: () => this.spend(),
    });
  }

  /** `now` is the time of the atoms that have none. */
  regress(formula: Term, now: number, steps = LIMITS.work.regression): Term {
    this.now = now;
    this.budget = steps;
    return this.rewrite(formula);
  }

  /** What is known of the choices in these regressed formulas, with `depth` of the `layers` of details that they have. */
  axiomsFor(formulas: readonly Term[], depth = Infinity): { axioms: Term[]; hints: Term[]; layers: number } {
    const found = { axioms: [] as Term[], hints: [] as Term[], layers: 0 };
    const seen = new Set<Choice>();
    for (let pending = formulas; pending.length > 0;) {
      const choices = subterms(pending).flatMap(({ op }) =>
        op.kind === 'choice' ? (this.origins.get(op.choice) ?? []) : [],
      );
      const unseen = choices.filter((choice) => seen.size < seen.add(choice).size);
      for (const { details = [] } of unseen) found.layers = Math.max(found.layers, details.length);
      pending = unseen
        .flatMap(({ axiom, details = [] }) => [axiom ?? [], details.slice(0, depth)].flat())
        .map((each) => this.regress(each, this.start));
      found.axioms.push(...pending);
      found.hints.push(...unseen.flatMap(({ hints }) => (hints ? [this.regress(hints, this.start)] : [])));
    }
    return found;
  }

  protected override cacheKey(term: Term): string {
    return term.latest === Infinity ? `${term.id}@${this.now}` : String(term.id);
  }

  private timeOf(time: number): number {
    return time === NOW || time === Infinity ? this.now : time;
  }

  protected override visit(term: Term, bindings: Bindings): Term {
    const { op } = term;
    if (op.kind === 'and' || op.kind === 'or' || op.kind === 'ite') return super.visit(term, bindings);
    if (op.kind === 'reach') return this.reach(term, bindings);
    if ('variables' in op) {
      const outer = imagesOf(term, bindings);
      const time = Math.max(this.timeOf(term.latest), ...outer.map(({ latest }) => latest));
      const parts = this.candidates.split(op.variables, term.args[0], bindings, outer, time).map((inner) => {
        const leaves = op.variables.flatMap((variable) => (inner.get(variable) as Term).free);
        const own = [...new Set(leaves)].filter((leaf) => !outer.some(({ free }) => free.includes(leaf)));
        return (op.kind === 'exists' ? exists : count)(own, this.rewrite(term.args[0], inner));
      });
      return op.kind === 'exists' ? anyOf(parts) : sum(parts);
    }
    const args = term.args.map((arg) => this.rewrite(arg, bindings));
    switch (op.kind) {
      case 'alive':
      case 'label':
      case 'edge':
      case 'property':
        return this.atom(op, symbolOf(term) as string, args);
      case 'same':
        return this.same(args[0], args[1]);
      case 'argument':
        return args[0].op.kind === 'created' ? rebuild(term, args) : nowhere(term.sort as ElementSort);
      case 'uuid': {
        const [before, origin, after] = JSON.parse(op.source) as string[];
        return uuid(JSON.stringify([before, `${origin} ${args.map(shapeOf).join()}`, after]), args.flatMap(leavesOf));
      }
      case 'choice':
        return chosen(this.instance(op.choice, this.timeOf(op.time), args), args.flatMap(leavesOf));
      default:
        return rebuild(term, args);
    }
  }

  private reach({ args: [step, ...ends] }: Term, bindings: Bindings): Term {
    const [from, to] = ends.map((end) => this.rewrite(end, bindings));
    const outer = imagesOf(step, bindings);
    const variables = 'variables' in step.op ? step.op.variables : [];
    const time = this.timeOf(step.latest);
    try {
      return regressedReach(from, to, {
        hop: (a, b) => (this.spend(), this.rewrite(step.args[0], bind(variables, [a, b], bindings))),
        same: (a, b) => this.same(a, b),
        createdAfter: (node) => this.candidates.createdAfter(node, variables, step.args[0], time),
      });
    } catch (error) {
      if (!(error instanceof EndlessStretch)) throw error;
      const row = [from, to, ...outer];
      const key = `path ${step.id}@${time} ${row.map(shapeOf).join()}`;
      if (!this.instances.has(key)) {
        this.instances.set(
          key,
          newChoice('bool', 'path', {
            approximates: 'a path through nodes that one clause creates',
            reads: symbolsIn([step]),
          }),
        );
      }
      return chosen(this.instances.get(key) as Choice, row.flatMap(leavesOf));
    }
  }

  /** In a result, a variable stands for something that existed before. */
  private same(a: Term, b: Term): Term {
    if (a.op.kind !== 'created' && b.op.kind !== 'created') return same(a, b);
    if (shapeOf(a) !== shapeOf(b)) return FALSE;
    const others = leavesOf(b);
    return and(...leavesOf(a).map((leaf, index) => same(leaf, others[index])));
  }

  /** A choice becomes one function for each way its arguments were created, and each state that it can tell apart. */
  private instance(choice: Choice, time: number, args: Term[]): Choice {
    const { reads } = choice;
    const changes = (update: Update, index: number): boolean =>
      index >= this.start && index < time && anyMeet(symbolsWritten(update), reads ?? []);
    const version = reads ? this.updates.findLastIndex(changes) : -1;
    const key = `${choice.id}@${version} ${args.map(shapeOf).join()}`;
    let instance = this.instances.get(key);
    if (!instance) {
      const name = version < 0 ? choice.name : `${choice.name}′`;
      const isOnOld = args.every(({ op }) => op.kind !== 'created');
      instance = newChoice(choice.sort, name, {
        approximates: choice.approximates,
        column: choice.column,
        reads,
        ...(isOnOld && { call: choice.call, options: choice.options, settled: choice.settled }),
      });
      this.instances.set(key, instance);
      this.origins.set(instance, choice);
    }
    return instance;
  }

  private atom(op: StateOp, symbol: string, args: Term[]): Term {
    const time = this.timeOf(op.time);
    const subject = args[args.length - 1];
    const site = subject.op.kind === 'created' ? subject.op.site : undefined;
    const absent = op.kind === 'property' ? literal(null) : FALSE;
    if (site ? site.time >= time : args.some((arg) => arg.op.kind === 'created')) return absent;
    if (stateAtom(op, args).op.kind !== op.kind) return absent;
    if (site && op.kind === 'edge' && !isAmong(op.type, site.labels)) return absent;
    const times = this.index.writersOf(symbol, Math.max(this.start, (site?.time ?? -1) + 1), time, site);
    if (!site && times.length === 0) return stateAtom({ ...op, time: 0 }, args);

    // What one row creates from what another created nests as deep as the chain is long.
    spend(subject.size >> 1);
    const parameters: Term[] = [];
    const generic = args.map((arg) =>
      withLeaves(
        arg,
        (sort) => parameters[parameters.push(numberedVariable('parameter', parameters.length, sort)) - 1],
      ),
    );
    const keyAt = (steps: number): string => `${symbol} ${args.map(shapeOf).join()} ${times[steps - 1]}`;
    // Going forward from the last known meaning keeps the stack shallow on long migrations.
    let steps = times.length;
    while (steps > 0 && !this.meanings.has(keyAt(steps))) steps--;
    let meaning = this.meanings.get(keyAt(steps)) ?? this.initially(op, generic, site);
    for (;;) {
      meaning = this.named(meaning, `${symbol.replace(/^\w+:/, '') || 'edge'}_${(times[steps - 1] ?? site?.time) + 1}`);
      this.meanings.set(keyAt(steps), meaning);
      if (steps === times.length) return substitute(meaning, parameters, args.flatMap(leavesOf));
      meaning = this.after(this.updates[times[steps++]], op, generic, meaning);
    }
  }

  private named(body: Term, name: string): Term {
    if (body.size <= LIMITS.regression.inlinedSize) return body;
    const definition = { id: nextId(), name, parameters: [...body.free], body };
    return make({ kind: 'defined', definition }, body.sort, body.free);
  }

  private initially(op: StateOp, args: Term[], site: Site | undefined): Term {
    if (!site) return stateAtom({ ...op, time: 0 }, args);
    const row = bind(site.parameters, args[args.length - 1].args);
    if (op.kind === 'property') return this.rewrite(site.properties.valueOf(op.key) ?? literal(null), row);
    if (op.kind === 'label' && !site.labels.includes(op.label)) return FALSE;
    const ends = and(...(site.ends ?? []).map((end, index) => this.same(args[index], this.rewrite(end, row))));
    return ends === FALSE ? FALSE : and(this.rewrite(site.when, row), ends);
  }

  private after(update: Update, op: StateOp, args: Term[], before: Term): Term {
    if (update.kind === 'create') return before;
    if (update.kind === 'deleteRelationships' && op.kind === 'edge' && update.except?.includes(op.type ?? '')) {
      return before;
    }
    const subjects = update.kind === 'deleteRelationships' ? [...update.ends, update.subject] : [update.subject];
    const bindings = bind(subjects, args);
    const adds = update.kind === 'label' && update.present;
    if (before === FALSE && !adds) return FALSE;
    const applies = this.rewrite(update.when, bindings);
    if (applies === FALSE) return before;
    if (update.kind !== 'properties') return adds ? or(before, applies) : and(before, not(applies));
    const value = op.kind === 'property' ? update.properties.valueOf(op.key) : undefined;
    return value ? ite(applies, this.rewrite(value, bindings), before) : before;
  }
}
