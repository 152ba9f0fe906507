// Paths are not first-order. Each closure becomes an unknown relation, tied to its step by lemmas.
import { chosen, newChoice, same } from '../../logic/terms/atoms';
import { allOf, and, not, or } from '../../logic/terms/boolean';
import { exists, forall, opened, stepping, substitute } from '../../logic/terms/rewrite';
import { type Choice, conjuncts, freshVariable, numberedVariable, subterms, type Term } from '../../logic/terms/term';
import { basics, type Closure } from './closure-lemmas';
import { DeepRewriter } from './deep-rewriter';
import { type Induction, inductions } from './inductions';

const closed = (lemma: Term): Term => forall(lemma.free, lemma);

export const hasPaths = (formulas: Term[]): boolean => subterms(formulas).some(({ op }) => op.kind === 'reach');

/** Whether the formula says somewhere that there is a path, or with `isPositive` false that there is none. */
function claimsPath(formula: Term, isPositive: boolean, ignored: Set<Term>): boolean {
  const seen = new Set<number>();
  const visit = ({ id, op, args }: Term, isClaimed: boolean): boolean => {
    if (op.kind === 'reach') return isClaimed && !ignored.has(args[0]);
    const key = isClaimed ? id : -id;
    if (seen.has(key)) return false;
    seen.add(key);
    return args.some((arg) => visit(arg, op.kind === 'not' ? !isClaimed : isClaimed));
  };
  return visit(formula, isPositive);
}

function likeliest(claimsSome: boolean, claimsNone: boolean): Induction[] {
  if (claimsSome && claimsNone) return ['inclusion'];
  if (claimsSome) return ['cycles'];
  if (claimsNone) return ['nearest', 'nearestTwice'];
  return ['none'];
}

/** The kinds of induction that are likeliest to refute this goal, and the others. */
export function inductionsFor(goal: Term, known: Term[]): { likely: Induction[]; others: Induction[] } {
  const stepsIn = (formulas: Term[]): Term[] => subterms(formulas).filter(({ op }) => op.kind === 'step');
  // A guard speaks of the paths before the migration. The proof is about those after it.
  const old = new Set(stepsIn(known));
  const ignored = stepsIn([goal]).every((step) => old.has(step)) ? new Set<Term>() : old;
  const claimsSome = claimsPath(goal, true, ignored);
  const claimsNone = claimsPath(goal, false, ignored);
  const likely = likeliest(claimsSome, claimsNone);
  const againstPaths: Induction[] = claimsSome ? ['cycles', 'mirror'] : [];
  const all: Induction[] = ['finite', 'inclusion', 'sets', 'nearestTwice', ...againstPaths, 'exits'];
  return { likely, others: all.filter((each) => !likely.includes(each)) };
}

class Closures extends DeepRewriter {
  /** The relation for the closure of each step. Steps that differ only in their free variables share one. */
  private readonly relations = new Map<Term, Choice>();

  /** A path of at least one step joins two different nodes as soon as any path does. That spares Z3 an induction. */
  private withoutFirstStep(term: Term): Term {
    const [variables, body] = opened(term);
    const path = conjuncts(body).find(({ op, args }) => op.kind === 'choice' && variables.includes(args[0]));
    if (path?.op.kind !== 'choice' || path.args.length > 2) return term;
    const { choice } = path.op;
    const step = this.stepOf(choice);
    const [next, end] = path.args;
    if (!step || end.free.some((each) => variables.includes(each))) return term;
    const otherVariables = variables.filter((each) => each !== next);
    const firstStep = exists(otherVariables, allOf(conjuncts(body).filter((each) => each !== path)));
    const start = term.free.find((each) => each.sort === 'node' && firstStep === stepping(step, each, next));
    if (!start) return term;
    return or(term, and(not(same(start, end)), chosen(choice, [start, end])));
  }

  private stepOf(relation: Choice): Term | undefined {
    for (const [step, choice] of this.relations) if (choice === relation) return step;
    return undefined;
  }

  protected lower(term: Term): Term {
    if (term.op.kind === 'exists') return this.withoutFirstStep(term);
    if (term.op.kind !== 'reach') return term;
    const [step, from, to] = term.args;
    const parameters = step.free.map(({ sort }, index) => numberedVariable('parameter', index, sort));
    const generic = substitute(step, step.free, parameters);
    const relation = this.relations.get(generic) ?? newChoice('bool', 'path');
    this.relations.set(generic, relation);
    return chosen(relation, [from, to, ...step.free]);
  }

  /** The closures so far, by the relation that stands for each. */
  found(): Map<Choice, Closure> {
    const closures = new Map<Choice, Closure>();
    for (const [generic, relation] of this.relations) {
      const own = generic.free.map(({ sort }) => freshVariable(sort));
      const step = substitute(generic, generic.free, own);
      closures.set(relation, {
        step: (a, b) => stepping(step, a, b),
        reaches: (a, b) => chosen(relation, [a, b, ...own]),
      });
    }
    return closures;
  }
}

/** The same formulas without paths, and lemmas about the relations that stand in for them. */
export function withoutPaths(
  formulas: Term[],
  induction: Induction,
  goalAt: number,
): { formulas: Term[]; lemmas: Term[] } {
  if (!hasPaths(formulas)) return { formulas, lemmas: [] };
  const rewriter = new Closures();
  const lowered = formulas.map((formula) => rewriter.rewrite(formula));
  const closures = rewriter.found();
  const goalFirst = [...lowered.slice(goalAt), ...lowered.slice(0, goalAt)];
  const lemmas = [...[...closures.values()].flatMap(basics), ...inductions(induction, closures, goalFirst)];
  return { formulas: lowered, lemmas: lemmas.map(closed) };
}
