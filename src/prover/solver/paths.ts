// Paths are not first-order. Each closure becomes an unknown relation, tied to its step by lemmas.
import { chosen, newChoice, same } from '../../logic/terms/atoms';
import { allOf, and, not, or } from '../../logic/terms/boolean';
import { exists, forall, opened, stepping, substitute } from '../../logic/terms/rewrite';
import { type Choice, conjuncts, freshVariable, numberedVariable, subterms, type Term } from '../../logic/terms/term';
import { DeepRewriter } from './counting';
import { basics, type Closure, type Induction, inductions } from './inductions';

const closed = (lemma: Term): Term => forall(lemma.free, lemma);

export const hasPaths = (formulas: Term[]): boolean => subterms(formulas).some(({ op }) => op.kind === 'reach');

/** Whether the formula says somewhere that there is a path, or with `isPositive` false that there is none. */
function claimsPath(formula: Term, isPositive: boolean, ignored: Set<Term>): boolean {
  const seen = new Set<number>();
  const visit = ({ id, op, args }: Term, sign: boolean): boolean =>
    op.kind === 'reach'
      ? sign && !ignored.has(args[0])
      : seen.size < seen.add(sign ? id : -id).size && args.some((arg) => visit(arg, sign !== (op.kind === 'not')));
  return visit(formula, isPositive);
}

/** The kinds of induction that are likeliest to refute this goal, and the others. */
export function inductionsFor(goal: Term, known: Term[]): { likely: Induction[]; others: Induction[] } {
  const stepsIn = (formulas: Term[]): Term[] => subterms(formulas).filter(({ op }) => op.kind === 'step');
  // A guard speaks of the paths before the migration. The proof is about those after it.
  const old = new Set(stepsIn(known));
  const ignored = stepsIn([goal]).every((step) => old.has(step)) ? new Set<Term>() : old;
  const has = claimsPath(goal, true, ignored);
  const lacks = claimsPath(goal, false, ignored);
  const likely: Induction[] =
    has && lacks ? ['inclusion'] : has ? ['cycles'] : lacks ? ['nearest', 'nearestTwice'] : ['none'];
  const all: Induction[] = [
    'finite',
    'inclusion',
    'sets',
    'nearestTwice',
    ...(has ? (['cycles', 'mirror'] as const) : []),
    'exits',
  ];
  return { likely, others: all.filter((each) => !likely.includes(each)) };
}

class Closures extends DeepRewriter {
  private readonly relations = new Map<Term, Choice>();

  /** A path of at least one step joins two different nodes as soon as any path does. That spares Z3 an induction. */
  private withoutFirstStep(term: Term): Term {
    const [variables, body] = opened(term);
    const path = conjuncts(body).find(({ op, args }) => op.kind === 'choice' && variables.includes(args[0]));
    const [next, end, ...more] = path?.args ?? [];
    const [step, choice] =
      [...this.relations].find(([, each]) => path?.op.kind === 'choice' && path.op.choice === each) ?? [];
    if (!step || !choice || more.length > 0 || end.free.some((each) => variables.includes(each))) return term;
    const first = exists(
      variables.filter((each) => each !== next),
      allOf(conjuncts(body).filter((each) => each !== path)),
    );
    const start = term.free.find((each) => each.sort === 'node' && first === stepping(step, each, next));
    return start ? or(term, and(not(same(start, end)), chosen(choice, [start, end]))) : term;
  }

  protected lower(term: Term): Term {
    if (term.op.kind === 'exists') return this.withoutFirstStep(term);
    if (term.op.kind !== 'reach') return term;
    const [step, from, to] = term.args;
    const generic = substitute(
      step,
      step.free,
      step.free.map(({ sort }, index) => numberedVariable('parameter', index, sort)),
    );
    if (!this.relations.has(generic)) this.relations.set(generic, newChoice('bool', 'path'));
    return chosen(this.relations.get(generic) as Choice, [from, to, ...step.free]);
  }

  get all(): Map<Choice, Closure> {
    return new Map(
      [...this.relations].map(([generic, choice]) => {
        const own = generic.free.map(({ sort }) => freshVariable(sort));
        const step = substitute(generic, generic.free, own);
        return [choice, { step: (a, b) => stepping(step, a, b), reaches: (a, b) => chosen(choice, [a, b, ...own]) }];
      }),
    );
  }
}

/** The same formulas without paths, and lemmas about the relations that stand in for them. */
export function withoutPaths(
  formulas: Term[],
  induction: Induction,
  goalAt: number,
): { formulas: Term[]; lemmas: Term[] } {
  if (!hasPaths(formulas)) return { formulas, lemmas: [] };
  const closures = new Closures();
  const lowered = formulas.map((formula) => closures.rewrite(formula));
  const { all } = closures;
  return {
    formulas: lowered,
    lemmas: [
      ...[...all.values()].flatMap(basics),
      ...inductions(induction, all, [...lowered.slice(goalAt), ...lowered.slice(0, goalAt)]),
    ].map(closed),
  };
}
