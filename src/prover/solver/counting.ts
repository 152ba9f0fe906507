// Z3 cannot count. A comparison with a small number is spelt out with distinct witnesses. Any other count becomes an
// unknown integer, tied by lemmas to the witnesses and to the other counts.
import { LIMITS } from '../../base/limits';
import { chosen, compare, hasType, literal, newChoice, sum, valueOf } from '../../logic/terms/atoms';
import { and, anyOf, iff, implies, ite, not, truth } from '../../logic/terms/boolean';
import { type Bindings, existsDistinct, forall, opened, Rewriter, substitute } from '../../logic/terms/rewrite';
import { type Choice, type Definition, nextId, numberedVariable, subterms, type Term } from '../../logic/terms/term';
import { make } from '../../logic/terms/term-table';
import { isCounting } from './smt';

function atLeast(amount: number, term: Term): Term {
  const value = valueOf(term);
  if (amount <= 0 || typeof value === 'bigint') return truth(amount <= Number(value ?? 0));
  if (term.op.kind === 'count') return existsDistinct(amount, ...opened(term));
  if (term.op.kind === 'ite') return ite(term.args[0], atLeast(amount, term.args[1]), atLeast(amount, term.args[2]));
  // reached[k] says that the parts so far add up to at least k.
  let reached = Array.from({ length: amount + 1 }, (_, needed) => truth(needed === 0));
  for (const part of term.args) {
    const before = reached;
    const own = reached.map((_, needed) => atLeast(needed, part));
    reached = before.map((_, needed) =>
      anyOf(own.slice(0, needed + 1).map((share, index) => and(share, before[needed - index]))),
    );
  }
  return reached[amount];
}

const isNatural = (term: Term): boolean => {
  const parts = term.op.kind === 'sum' ? term.args : term.op.kind === 'ite' ? term.args.slice(1) : [];
  return (isCounting(term) || term.op.kind === 'ite') && Number(valueOf(term) ?? 0) >= 0 && parts.every(isNatural);
};

/** Rewrites the bodies of definitions too. */
export abstract class DeepRewriter extends Rewriter {
  private readonly definitions = new Map<Definition, Definition>();

  protected abstract lower(term: Term): Term;

  protected override visit(term: Term, bindings: Bindings): Term {
    if (term.op.kind !== 'defined') return this.lower(super.visit(term, bindings));
    const original = term.op.definition;
    const definition = this.definitions.get(original) ?? {
      ...original,
      id: nextId(),
      body: this.rewrite(original.body),
    };
    this.definitions.set(original, definition);
    return make(
      { kind: 'defined', definition },
      term.sort,
      term.args.map((arg) => this.rewrite(arg, bindings)),
    );
  }
}

/** A comparison of a count with a small number, said with distinct witnesses. Any other term is returned as it is. */
export function withSmallCountsSpeltOut(term: Term): Term {
  const { op, args } = term;
  if (op.kind !== 'compare' && op.kind !== 'equal') return term;
  const side = args.findIndex((arg) => typeof valueOf(arg) === 'bigint');
  if (side < 0 || !isNatural(args[1 - side])) return term;
  const bound = Number(valueOf(args[side]));
  const counted = args[1 - side];
  if (bound >= LIMITS.solver.countWitnesses) return term;
  if (op.kind !== 'compare') return and(atLeast(bound, counted), not(atLeast(bound + 1, counted)));
  const isStrict = !op.operator.endsWith('=');
  const holds =
    side === 0 ? atLeast(isStrict ? bound + 1 : bound, counted) : not(atLeast(isStrict ? bound : bound + 1, counted));
  return op.operator.startsWith('!') ? not(holds) : holds;
}

class SmallCounts extends DeepRewriter {
  protected lower(term: Term): Term {
    return withSmallCountsSpeltOut(term);
  }
}

class LargeCounts extends DeepRewriter {
  readonly counts = new Map<Term, Choice>();

  protected lower(term: Term): Term {
    if (term.op.kind !== 'count') return term;
    const parameters = term.free.map(({ sort }, index) => numberedVariable('parameter', index, sort));
    const generic = substitute(term, term.free, parameters);
    if (!this.counts.has(generic)) this.counts.set(generic, newChoice('value', 'count'));
    return substitute(chosen(this.counts.get(generic) as Choice, generic.free), parameters, term.free);
  }

  get lemmas(): Term[] {
    const counts = [...this.counts].map(([term, choice]) => ({ term, amount: chosen(choice, term.free) }));
    const own = counts.map(({ term, amount }) => {
      const witnessed = [1, 2].map((least) => iff(compare('<=', literal(BigInt(least)), amount), atLeast(least, term)));
      return forall(term.free, and(hasType(amount, 'INTEGER'), compare('<=', literal(0n), amount), ...witnessed));
    });
    const signature = ({ op }: Term): string => ('variables' in op ? op.variables.map(({ sort }) => sort).join() : '');
    const compared = counts.slice(0, LIMITS.solver.comparedCounts);
    const pairs = compared.flatMap((a) =>
      compared.filter((b) => a !== b && signature(a.term) === signature(b.term)).map((b) => [a, b]),
    );
    const between = pairs.map(([a, b]) => {
      const [variables, inA] = opened(a.term);
      const [, inB] = opened(b.term, variables);
      const surplus = (least: number, more = inA, fewer = inB): Term =>
        existsDistinct(least, variables, and(more, not(fewer)));
      const bounds = and(
        implies(not(surplus(1)), compare('<=', a.amount, b.amount)),
        implies(and(not(surplus(1)), surplus(1, inB, inA)), compare('<', a.amount, b.amount)),
        implies(not(surplus(2)), compare('<=', a.amount, sum([b.amount, literal(1n)]))),
        implies(and(not(surplus(2)), surplus(1, inB, inA)), compare('<=', a.amount, b.amount)),
      );
      return forall(bounds.free, bounds);
    });
    return [...own, ...between];
  }
}

const mentions = (formula: Term, kinds: RegExp): boolean => subterms([formula]).some(({ op }) => kinds.test(op.kind));

/** The same formulas without counting, and lemmas about the integers that stand in for it. */
export function withoutCounting(formulas: Term[]): { formulas: Term[]; lemmas: Term[] } {
  const small = new SmallCounts();
  const large = new LargeCounts();
  const lower = (formula: Term): Term => {
    const spelt = mentions(formula, /^(count|sum)$/) ? small.rewrite(formula) : formula;
    return mentions(spelt, /^(count|defined)$/) ? large.rewrite(spelt) : spelt;
  };
  return { formulas: formulas.map(lower), lemmas: large.lemmas };
}
