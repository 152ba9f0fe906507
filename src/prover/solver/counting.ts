// Z3 cannot count. A comparison with a small number is spelt out with distinct witnesses. Any other count becomes an
// unknown integer, tied by lemmas to the witnesses and to the other counts.
import { LIMITS } from '../../base/limits';
import { chosen, compare, hasType, literal, newChoice, sum, valueOf } from '../../logic/terms/atoms';
import { and, anyOf, iff, implies, ite, not, truth } from '../../logic/terms/boolean';
import { existsDistinct, forall, opened, substitute } from '../../logic/terms/rewrite';
import { type Choice, numberedVariable, type Op, subterms, type Term } from '../../logic/terms/term';
import { DeepRewriter } from './deep-rewriter';

const isWholeNumber = (term: Term): boolean => typeof valueOf(term) === 'bigint';

/** Whether the term is an integer by its very form. */
export function isCounting(term: Term): boolean {
  const { op, args } = term;
  if (op.kind === 'ite') return args.slice(1).every(isWholeNumber);
  return op.kind === 'sum' || op.kind === 'count' || isWholeNumber(term);
}

/** Whether the term is made of counts and of whole numbers that are not negative. */
function isNatural(term: Term): boolean {
  const { op, args } = term;
  if (op.kind === 'sum') return args.every(isNatural);
  if (op.kind === 'ite') return args.slice(1).every(isNatural);
  const value = valueOf(term);
  return op.kind === 'count' || (typeof value === 'bigint' && value >= 0n);
}

/** For a term that `isNatural`. */
function atLeast(amount: number, term: Term): Term {
  const value = valueOf(term);
  if (amount <= 0 || typeof value === 'bigint') return truth(amount <= Number(value ?? 0));
  if (term.op.kind === 'count') return existsDistinct(amount, ...opened(term));
  if (term.op.kind === 'ite') return ite(term.args[0], atLeast(amount, term.args[1]), atLeast(amount, term.args[2]));
  return addUpTo(amount, term.args);
}

function addUpTo(amount: number, parts: readonly Term[]): Term {
  const amounts = Array.from({ length: amount + 1 }, (_, index) => index);
  // reached[k] says that the parts so far add up to at least k.
  let reached = amounts.map((needed) => truth(needed === 0));
  for (const part of parts) {
    const before = reached;
    const own = amounts.map((share) => atLeast(share, part));
    reached = amounts.map((needed) => {
      const shares = amounts.slice(0, needed + 1);
      return anyOf(shares.map((share) => and(own[share], before[needed - share])));
    });
  }
  return reached[amount];
}

/** A comparison of a count with a small number, said with distinct witnesses. Any other term is returned as it is. */
export function withSmallCountsSpeltOut(term: Term): Term {
  const { op, args } = term;
  if (op.kind !== 'compare' && op.kind !== 'equal') return term;
  const isBoundFirst = isWholeNumber(args[0]);
  const [number, counted] = isBoundFirst ? args : args.toReversed();
  if (!isWholeNumber(number) || !isNatural(counted)) return term;
  const bound = Number(valueOf(number));
  if (bound >= LIMITS.solver.countWitnesses) return term;
  const reachesBound = (): Term => atLeast(bound, counted);
  const exceedsBound = (): Term => atLeast(bound + 1, counted);
  if (op.kind !== 'compare') return and(reachesBound(), not(exceedsBound()));
  const less = (): Term => (isBoundFirst ? exceedsBound() : not(reachesBound()));
  const atMost = (): Term => (isBoundFirst ? reachesBound() : not(exceedsBound()));
  switch (op.operator) {
    case '<':
      return less();
    case '<=':
      return atMost();
    case '!<':
      return not(less());
    case '!<=':
      return not(atMost());
  }
}

class SmallCounts extends DeepRewriter {
  protected lower(term: Term): Term {
    return withSmallCountsSpeltOut(term);
  }
}

/** A count, and the unknown integer that stands in for it. */
interface StandIn {
  count: Term;
  amount: Term;
}

/** It is a natural number, and is at least 1, or 2, exactly if there are so many witnesses. */
function lemmaAbout({ count, amount }: StandIn): Term {
  const witnessed = [1, 2].map((least) => iff(compare('<=', literal(BigInt(least)), amount), atLeast(least, count)));
  return forall(count.free, and(hasType(amount, 'INTEGER'), compare('<=', literal(0n), amount), ...witnessed));
}

/** How two counts compare, where the first has at most one thing that the second lacks. */
function lemmaBetween(a: StandIn, b: StandIn): Term {
  const [variables, inA] = opened(a.count);
  const [, inB] = opened(b.count, variables);
  const onlyInA = (least: number): Term => existsDistinct(least, variables, and(inA, not(inB)));
  const onlyInB = (least: number): Term => existsDistinct(least, variables, and(inB, not(inA)));
  const bounds = and(
    implies(not(onlyInA(1)), compare('<=', a.amount, b.amount)),
    implies(and(not(onlyInA(1)), onlyInB(1)), compare('<', a.amount, b.amount)),
    implies(not(onlyInA(2)), compare('<=', a.amount, sum([b.amount, literal(1n)]))),
    implies(and(not(onlyInA(2)), onlyInB(1)), compare('<=', a.amount, b.amount)),
  );
  return forall(bounds.free, bounds);
}

const sortsCounted = ({ count: { op } }: StandIn): string =>
  'variables' in op ? op.variables.map(({ sort }) => sort).join() : '';

class LargeCounts extends DeepRewriter {
  /** Counts that differ only in their free variables share one function. */
  private readonly functions = new Map<Term, Choice>();

  protected lower(term: Term): Term {
    if (term.op.kind !== 'count') return term;
    const parameters = term.free.map(({ sort }, index) => numberedVariable('parameter', index, sort));
    const generic = substitute(term, term.free, parameters);
    const choice = this.functions.get(generic) ?? newChoice('value', 'count');
    this.functions.set(generic, choice);
    return substitute(chosen(choice, generic.free), parameters, term.free);
  }

  lemmas(): Term[] {
    const standIns = [...this.functions].map(([count, choice]) => ({ count, amount: chosen(choice, count.free) }));
    const lemmas = standIns.map(lemmaAbout);
    const compared = standIns.slice(0, LIMITS.solver.comparedCounts);
    for (const a of compared) {
      for (const b of compared) {
        if (a !== b && sortsCounted(a) === sortsCounted(b)) lemmas.push(lemmaBetween(a, b));
      }
    }
    return lemmas;
  }
}

const mentions = (formula: Term, kinds: Op['kind'][]): boolean =>
  subterms([formula]).some(({ op }) => kinds.includes(op.kind));

/** The same formulas without counting, and lemmas about the integers that stand in for it. */
export function withoutCounting(formulas: Term[]): { formulas: Term[]; lemmas: Term[] } {
  const small = new SmallCounts();
  const large = new LargeCounts();
  const lowered = formulas.map((formula) => {
    const spelt = mentions(formula, ['count', 'sum']) ? small.rewrite(formula) : formula;
    return mentions(spelt, ['count', 'defined']) ? large.rewrite(spelt) : spelt;
  });
  return { formulas: lowered, lemmas: large.lemmas() };
}
