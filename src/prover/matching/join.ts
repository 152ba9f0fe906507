// Plans how to find the rows that satisfy a formula: from which source each variable is bound, and when to test.
// Each part of the formula is tested as soon as its variables have values, so a source may give too much.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { flatParts } from '../../logic/terms/flatten';
import { conjuncts, type Term } from '../../logic/terms/term';
import { type Indexes, type Source, Sources } from './sources';

/** First the tests. Then a row is complete, or each branch is tried, or each candidate of the source goes on. */
export type Join =
  | { kind: 'row'; tests: Term[] }
  | { kind: 'split'; tests: Term[]; branches: Join[] }
  /** `pending` are the parts that a candidate has yet to satisfy. */
  | { kind: 'bind'; tests: Term[]; source: Source; pending: Term[]; then: Join };

/** What a planner knows of the graph. */
export interface JoinCosts extends Indexes {
  /** Of the tests that can be made once `source` has given a candidate, the cheapest come first. */
  costOf(test: Term, source?: Source): number;
}

const haveSameTerms = (some: readonly Term[], others: readonly Term[]): boolean =>
  some.length === others.length && some.every((each, index) => each === others[index]);

export class JoinPlanner {
  private readonly joins = new Map<Term, { variables: readonly Term[]; join: Join }[]>();
  /** In the join that is being planned. */
  private branches = 0;

  constructor(private readonly costs: JoinCosts) {}

  /** All other free variables of the formula have values. Throws Unsupported. */
  joinFor(variables: readonly Term[], formula: Term): Join {
    const known = this.joins.get(formula) ?? [];
    for (const each of known) if (haveSameTerms(each.variables, variables)) return each.join;
    this.branches = 0;
    const bound = new Set(formula.free.filter((each) => !variables.includes(each)));
    const join = this.plan([formula], bound, variables);
    this.joins.set(formula, [...known, { variables, join }]);
    return join;
  }

  private plan(formulas: Term[], bound: ReadonlySet<Term>, wanted: readonly Term[], latest?: Source): Join {
    const sources = new Sources(bound, this.costs);
    const { tests, pending } = this.sortOut(formulas.flatMap(conjuncts), sources, latest);
    const variable = [...pending.flatMap(({ free }) => free), ...wanted].find((each) => !bound.has(each));
    if (!variable) return { kind: 'row', tests };

    const best = sources.bestOf(pending);
    const others = pending.filter((each) => each !== best);
    if (best?.op.kind === 'or') {
      this.branches += best.args.length;
      if (this.branches > LIMITS.values.joinBranches) throw new Unsupported('a condition with this many alternatives');
      return { kind: 'split', tests, branches: best.args.map((side) => this.plan([side, ...others], bound, wanted)) };
    }

    const offer = best && sources.offeredBy(best);
    const source: Source = offer?.source ?? { kind: 'all', variable };
    const found = source.kind === 'edge' ? source.open : [source.variable];
    // To test a path would be to search it once more for each node that it leads to.
    const rest = source.kind === 'path' ? others : pending;
    const then = this.plan(rest, new Set([...bound, ...found]), wanted, source);
    return { kind: 'bind', tests, source, pending: rest, then };
  }

  /** A quantifier that cannot be tested yet is opened, so that its parts can serve as sources. */
  private sortOut(parts: Term[], { isKnown }: Sources, latest?: Source): { tests: Term[]; pending: Term[] } {
    const ready = parts.filter(isKnown).sort((a, b) => this.costs.costOf(a, latest) - this.costs.costOf(b, latest));
    const inner = parts.filter((each) => !isKnown(each)).flatMap(flatParts);
    return { tests: [...ready, ...inner.filter(isKnown)], pending: inner.filter((each) => !isKnown(each)) };
  }
}
