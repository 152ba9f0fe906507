// Regression: rewrites a formula about later states into an equivalent one about the state before the updates.
// An atom is replaced by what its last update made of it. A quantifier splits into the elements that existed before
// and, for each site, the rows that create one; so no created element is left in the result.
import { LIMITS } from '../../base/limits';
import type { Update } from '../terms/action';
import { nowhere, sum, uuid } from '../terms/atoms';
import { anyOf } from '../terms/boolean';
import { bind, type Bindings, count, exists, imagesOf, rebuild, Rewriter } from '../terms/rewrite';
import {
  type BinderOp,
  boundVariables,
  type Choice,
  type ElementSort,
  isBinder,
  NOW,
  subterms,
  type Term,
} from '../terms/term';
import { readUuidSource, writeUuidSource } from '../terms/uuid-source';
import { Candidates, type IsAbsent } from './candidates';
import { ChoiceInstances } from './choice-instances';
import { Meanings } from './meanings';
import { EndlessStretch, type PathState, regressedReach } from './regress-paths';
import { isCreated, leavesOf, sameElement, shapeKey } from './shapes';

/** What is known of some choices. */
interface Axioms {
  axioms: Term[];
  hints: Term[];
  /** The most layers of details that one of the choices has. */
  layers: number;
}

/** Each shape of the row becomes a source of its own, whose row is the leaves. */
function regressedUuid(source: string, row: Term[]): Term {
  const parts = readUuidSource(source);
  const origin = `${parts.origin} ${shapeKey(row)}`;
  return uuid(writeUuidSource({ ...parts, origin }), row.flatMap(leavesOf));
}

/** The variables for old elements that one case of a quantifier brings in, and that are not those of `outer`. */
function ownVariables(variables: readonly Term[], bindings: Bindings, outer: Term[]): Term[] {
  const leaves = variables.flatMap((variable) => (bindings.get(variable) as Term).free);
  return [...new Set(leaves)].filter((leaf) => !outer.some(({ free }) => free.includes(leaf)));
}

export class Regression extends Rewriter {
  readonly candidates: Candidates;
  private readonly meanings: Meanings;
  private readonly choices: ChoiceInstances;
  private now = 0;

  /** The result speaks of the graph after the first `start` updates. */
  constructor(
    updates: readonly Update[],
    private readonly start = 0,
    isAbsent?: IsAbsent,
  ) {
    super();
    this.meanings = new Meanings(updates, start, this);
    this.choices = new ChoiceInstances(updates, start);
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

  /** What is known of the choices in these regressed formulas, with `depth` of the layers of details that they have. */
  axiomsFor(formulas: readonly Term[], depth = Infinity): Axioms {
    const found: Axioms = { axioms: [], hints: [], layers: 0 };
    const seen = new Set<Choice>();
    // An axiom can hold further choices.
    let pending = formulas;
    while (pending.length > 0) {
      const choices = this.takeNewChoices(pending, seen);
      const axioms: Term[] = [];
      for (const { axiom, details = [] } of choices) {
        found.layers = Math.max(found.layers, details.length);
        if (axiom) axioms.push(axiom);
        axioms.push(...details.slice(0, depth));
      }
      pending = axioms.map((axiom) => this.regress(axiom, this.start));
      found.axioms.push(...pending);
      for (const { hints } of choices) {
        if (hints) found.hints.push(this.regress(hints, this.start));
      }
    }
    return found;
  }

  /** The choices that have an instance in the formulas and are not yet `seen`, to which it adds them. */
  private takeNewChoices(formulas: readonly Term[], seen: Set<Choice>): Choice[] {
    const choices: Choice[] = [];
    for (const { op } of subterms(formulas)) {
      const origin = op.kind === 'choice' ? this.choices.originOf(op.choice) : undefined;
      if (!origin || seen.has(origin)) continue;
      seen.add(origin);
      choices.push(origin);
    }
    return choices;
  }

  /** The result for a term that reads NOW depends on when that is. */
  protected override cacheKey(term: Term): string {
    return term.latest === Infinity ? `${term.id}@${this.now}` : String(term.id);
  }

  /** For an atom's `time` or a term's `latest`, which each have their own way to say "now". */
  private timeOf(time: number): number {
    return time === NOW || time === Infinity ? this.now : time;
  }

  protected override visit(term: Term, bindings: Bindings): Term {
    const { op } = term;
    if (op.kind === 'and' || op.kind === 'or' || op.kind === 'ite') return super.visit(term, bindings);
    if (op.kind === 'reach') return this.reach(term, bindings);
    if (isBinder(op)) return this.quantifier(term, op, bindings);
    const args = this.rewriteAll(term.args, bindings);
    switch (op.kind) {
      case 'alive':
      case 'label':
      case 'edge':
      case 'property':
        return this.meanings.of(op, args, this.timeOf(op.time));
      case 'same':
        return sameElement(args[0], args[1]);
      case 'argument':
        return isCreated(args[0]) ? rebuild(term, args) : nowhere(term.sort as ElementSort);
      case 'uuid':
        return regressedUuid(op.source, args);
      case 'choice':
        return this.choices.applied(op.choice, this.timeOf(op.time), args);
      case 'true':
      case 'false':
      case 'not':
      case 'sum':
      case 'equal':
      case 'variable':
      case 'constant':
      case 'element':
      case 'literal':
      case 'compare':
      case 'hasType':
      case 'apply':
      case 'created':
      case 'defined':
        return rebuild(term, args);
    }
  }

  /** One case for each way in which the variables can be old or created. */
  private quantifier(term: Term, op: BinderOp, bindings: Bindings): Term {
    const body = term.args[0];
    const outer = imagesOf(term, bindings);
    const time = Math.max(this.timeOf(term.latest), ...outer.map(({ latest }) => latest));
    const quantify = op.kind === 'exists' ? exists : count;
    const cases: Term[] = [];
    for (const inner of this.candidates.split(op.variables, body, bindings, outer, time)) {
      cases.push(quantify(ownVariables(op.variables, inner, outer), this.rewrite(body, inner)));
    }
    return op.kind === 'exists' ? anyOf(cases) : sum(cases);
  }

  private reach({ args: [step, ...ends] }: Term, bindings: Bindings): Term {
    const [from, to] = this.rewriteAll(ends, bindings);
    const variables = boundVariables(step.op);
    const body = step.args[0];
    const time = this.timeOf(step.latest);
    const state: PathState = {
      hop: (a, b) => {
        this.spend();
        return this.rewrite(body, bind(variables, [a, b], bindings));
      },
      createdAfter: (node) => this.candidates.createdAfter(node, variables, body, time),
    };
    try {
      return regressedReach(from, to, state);
    } catch (error) {
      if (!(error instanceof EndlessStretch)) throw error;
      return this.choices.unknownPath(step, time, [from, to, ...imagesOf(step, bindings)]);
    }
  }
}
