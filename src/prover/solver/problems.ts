// The two questions that graphmig asks Z3: is there any graph that satisfies these formulas, and which small one does?
import { type Meter, metered } from '../../base/work';
import type { Value } from '../../language/values/value';
import type { Term } from '../../logic/terms/term';
import { withoutCounting } from './counting';
import { functionLemmas } from './function-lemmas';
import type { Induction } from './inductions';
import { type Expression, parseModel } from './literals';
import { withoutPaths } from './paths';
import type { Answer, Request, SmtSolver } from './questions';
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
  const printer = new SmtPrinter(all, false, isReadable);
  const assertion = (formula: Term, index: number): string =>
    index < optional.length
      ? `(declare-const ${trackerOf(index)} Bool)\n(assert (=> ${trackerOf(index)} ${printer.print(formula)}))`
      : `(assert ${printer.print(formula)})`;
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
  return answer.status === 'unsat'
    ? { status: 'unsat', needed: answer.core.map((name) => tracked.indexOf(name)) }
    : answer;
}

/** For formulas without quantifiers. In the model, a node is its number, and a Boolean is true or false. */
export async function solveFinite(
  solver: SmtSolver,
  formulas: Term[],
  wanted: Term[],
  limits: Limits,
): Promise<{ status: 'sat'; model: Map<Term, Value> } | { status: 'unsat' } | Undecided> {
  const printer = new SmtPrinter([...formulas, ...wanted], true);
  const sortOf = ({ sort }: Term): string => (sort === 'bool' ? 'Bool' : sort === 'value' ? 'Value' : 'Int');
  const text = printer.script([
    ...formulas.map((formula) => `(assert ${printer.print(formula)})`),
    ...wanted.map(
      (term, index) =>
        `(declare-const wanted.${index} ${sortOf(term)}) (assert (= wanted.${index} ${printer.print(term)}))`,
    ),
  ]);
  const answer = await ask(solver, limits, { text, tracked: [], wantsModel: true });
  if (answer.status !== 'sat') return answer;
  const constants = parseModel(answer.model);
  const decode = ({ sort }: Term, found: Expression | undefined): Value => {
    if (sort === 'bool') return found === 'true';
    return printer.literals.decode(sort === 'value' ? (found ?? 'null') : ['int', found ?? '0']);
  };
  return {
    status: 'sat',
    model: new Map(wanted.map((term, index) => [term, decode(term, constants.get(`wanted.${index}`))])),
  };
}

/** For linear arithmetic in SMT-LIB: those of the Boolean constants `wanted` that are true in one solution. */
export async function solveLinear(
  solver: SmtSolver,
  lines: string[],
  wanted: string[],
  limits: Limits,
): Promise<string[] | 'none' | undefined> {
  const answer = await ask(solver, limits, { text: lines.join('\n'), tracked: [], wantsModel: true });
  if (answer.status !== 'sat') return answer.status === 'unsat' ? 'none' : undefined;
  const constants = parseModel(answer.model);
  return wanted.filter((name) => constants.get(name) === 'true');
}
