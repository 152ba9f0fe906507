// The questions that graphmig asks Z3: is there any graph that satisfies these formulas, which small one does, and can
// these numbers add up?
import { type Meter, metered } from '../../base/work';
import type { Value } from '../../language/values/value';
import type { Sort, Term } from '../../logic/terms/term';
import { withoutCounting } from './counting';
import { functionLemmas } from './function-lemmas';
import type { Induction } from './inductions';
import { withoutPaths } from './paths';
import type { Answer, Request, SmtSolver } from './questions';
import { parseModel, type SExpression } from './s-expression';
import { SmtPrinter } from './smt';

/** Pays for writing a question down, and for its answer. */
export interface Account extends Meter {
  charge(steps: number): void;
}

export type Limits = Pick<Request, 'timeoutMs' | 'effort' | 'avoidsMatching' | 'onWait'> & { account?: Account };
export type Undecided = Answer & { status: 'unknown' | 'failed' };

/** Z3 does not count what it takes to set up a question, or to read one. */
const STEPS_PER_QUESTION = 15_000;

async function ask(
  solver: SmtSolver,
  { account, ...limits }: Limits,
  question: Pick<Request, 'text' | 'tracked' | 'wantsModel'>,
): Promise<Answer> {
  const answer = await solver.check({ ...limits, ...question });
  account?.charge(STEPS_PER_QUESTION + question.text.length + (answer.effort ?? 0));
  return answer;
}

const trackerOf = (index: number): string => `assumption.${index}`;

/** Has a model if some graph satisfies `formulas` and `optional`. It may have one even if no finite graph does. */
export function proofScript(
  formulas: Term[],
  optional: Term[] = [],
  isReadable = false,
  induction: Induction = 'none',
): string {
  const paths = withoutPaths([...optional, ...formulas], induction, optional.length);
  const lowered = withoutCounting([...paths.formulas, ...paths.lemmas]);
  const all = [...lowered.formulas, ...lowered.lemmas];
  all.push(...functionLemmas(all));
  const printer = new SmtPrinter(all, { isReadable });
  const assertion = (formula: Term, index: number): string => {
    const text = printer.print(formula);
    if (index >= optional.length) return `(assert ${text})`;
    const tracker = trackerOf(index);
    return `(declare-const ${tracker} Bool)\n(assert (=> ${tracker} ${text}))`;
  };
  return printer.script(all.map(assertion));
}

/** `needed` holds the positions of the optional formulas that the refutation used. */
export async function refute(
  solver: SmtSolver,
  formulas: Term[],
  optional: Term[],
  limits: Limits,
  induction?: Induction,
): Promise<{ status: 'unsat'; needed: number[] } | { status: 'sat' } | Undecided> {
  const tracked = optional.map((_, index) => trackerOf(index));
  const text = metered(limits.account, () => proofScript(formulas, optional, false, induction));
  const answer = await ask(solver, limits, { text, tracked, wantsModel: false });
  if (answer.status !== 'unsat') return answer;
  return { status: 'unsat', needed: answer.core.map((name) => tracked.indexOf(name)) };
}

const FINITE_SORTS: Record<Sort, string> = {
  bool: 'Bool',
  value: 'Value',
  node: 'Int',
  relationship: 'Int',
  position: 'Int',
};

/** For formulas without quantifiers. In the model, a node is its number, and a Boolean is true or false. */
export async function solveFinite(
  solver: SmtSolver,
  formulas: Term[],
  wanted: Term[],
  limits: Limits,
): Promise<{ status: 'sat'; model: Map<Term, Value> } | { status: 'unsat' } | Undecided> {
  const printer = new SmtPrinter([...formulas, ...wanted], { isFinite: true });
  const assertions = formulas.map((formula) => `(assert ${printer.print(formula)})`);
  const nameOf = (index: number): string => `wanted.${index}`;
  const namings = wanted.map((term, index) => {
    const name = nameOf(index);
    return `(declare-const ${name} ${FINITE_SORTS[term.sort]}) (assert (= ${name} ${printer.print(term)}))`;
  });
  const text = printer.script([...assertions, ...namings]);
  const answer = await ask(solver, limits, { text, tracked: [], wantsModel: true });
  if (answer.status !== 'sat') return answer;
  const constants = parseModel(answer.model);
  const decode = ({ sort }: Term, found: SExpression | undefined): Value => {
    if (sort === 'bool') return found === 'true';
    if (sort === 'value') return printer.literals.decode(found ?? 'null');
    return printer.literals.decode(['int', found ?? '0']);
  };
  const model = new Map(wanted.map((term, index) => [term, decode(term, constants.get(nameOf(index)))]));
  return { status: 'sat', model };
}

/** For linear arithmetic in SMT-LIB: those of the Boolean constants `wanted` that are true in one solution. */
export async function solveLinear(
  solver: SmtSolver,
  lines: string[],
  wanted: string[],
  limits: Limits,
): Promise<string[] | 'none' | undefined> {
  const answer = await ask(solver, limits, { text: lines.join('\n'), tracked: [], wantsModel: true });
  if (answer.status === 'unsat') return 'none';
  if (answer.status !== 'sat') return undefined;
  const constants = parseModel(answer.model);
  return wanted.filter((name) => constants.get(name) === 'true');
}
