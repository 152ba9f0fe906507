// The tries for obligations about paths and counts, where Z3 and a search of small graphs fall short: the decision
// procedure for description logic, and a search along long chains.
import { LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import { asFormula } from '../../logic/roll-up/roll-up';
import { allOf } from '../../logic/terms/boolean';
import { Grounding } from '../../logic/terms/ground';
import { conjuncts, FALSE, subterms, type Term } from '../../logic/terms/term';
import { type Attempt, type Query, queryFor } from '../problem/attempt';
import { satisfy } from '../reasoner/satisfy';
import { polish, shrink } from '../search/polish';
import { hasPaths } from '../solver/paths';
import { solveLinear } from '../solver/problems';
import { searchesOf, searchUpTo } from './counterexamples';
import type { Inquiry, Result } from './inquiry';
import type { Strategy } from './strategy';

/** A million steps of the decision diagrams take about a third of a second. */
const ROUNDS = {
  brief: { steps: 600_000, stepsIfExact: 6_000_000, chain: 7, share: 0.2 },
  long: { steps: 8_000_000, stepsIfExact: 16_000_000, chain: 11, share: 1 },
};

const isAboutGraph = (formula: Term): boolean =>
  formula === FALSE || subterms([formula]).some(({ sort }) => sort === 'node');

type Round = typeof ROUNDS.brief;

/** A premise that is not tree-shaped is left out, which is sound for a proof. The interpreter checks a graph. */
async function reason(
  inquiry: Inquiry,
  { goal, formulas, premises }: Query,
  limits: Round,
): Promise<Result | undefined> {
  const { problem, solver, budget, trial } = inquiry;
  const parts = formulas.flatMap(conjuncts).filter(isAboutGraph);
  const rolled = parts.map((part) => asFormula(part, true));
  const unrolled = rolled.includes(undefined) ? ['a cycle, a comparison of two nodes, or new elements'] : [];
  if (hasPaths(formulas)) inquiry.beyond = unrolled;
  if (isAboutGraph(goal) && conjuncts(goal).every((part) => !rolled[parts.indexOf(part)])) return undefined;
  const known = rolled.filter((each) => each !== undefined);
  const answer = await satisfy(
    known,
    (lines, wanted) => solveLinear(solver, lines, wanted, budget.limits('patient')),
    // With nothing left out, it is likelier to answer than anything that comes after it.
    unrolled.length === 0 ? limits.stepsIfExact : limits.steps,
    () => budget.isSpent,
  );
  const names = [...problem.bindings].flatMap(([name, type]) => (type === 'NODE' ? [name] : []));
  if (answer.verdict === 'impossible') {
    // Description logic takes it that there is a node.
    const onEmpty = (): Term =>
      new Grounding({ nodes: 0, slots: [], positions: 2 }, LIMITS.work.groundingOnEmpty).rewrite(
        allOf(parts.filter((_, index) => rolled[index])),
      );
    return names.length > 0 || onEmpty() === FALSE
      ? { proof: { proved: true, needed: [], premises }, window: problem.whole }
      : undefined;
  }
  if (hasPaths(formulas)) inquiry.beyond = [...unrolled, ...answer.beyond];
  const world = answer.world();
  for (const name of names) if (!world.bindings.has(name)) world.bindings.set(name, [...world.graph.nodes][0]);
  const witness = trial.confirm(world);
  return witness && { witness: polish(shrink(witness, trial), trial) };
}

async function round(inquiry: Inquiry, reach: Attempt['reach'], limits: Round): Promise<Result | undefined> {
  const { problem, budget } = inquiry;
  if (budget.isSpent) return undefined;
  const query = metered(budget, () => queryFor(inquiry.attempt(problem.whole, reach)));
  const isWanted =
    reach === 'all' || subterms(query.formulas).some(({ op }) => op.kind === 'reach' || op.kind === 'count');
  // Its own limits are no reason to call the whole obligation too large.
  const result = isWanted
    ? await budget.part(Infinity).unlessTooLarge(() => reason(inquiry, query, limits))
    : undefined;
  if (result || limits.chain === 0 || !hasPaths([query.goal])) return result;
  const witness = await searchesOf(inquiry).at(-1)?.alongChain(limits.chain, limits.share);
  return witness && { witness };
}

/** A counterexample from here need not be the smallest, and the next size up is cheap to rule out. */
async function madeSmall(inquiry: Inquiry, result: Result | undefined): Promise<Result | undefined> {
  const isNearlySmall =
    typeof result === 'object' &&
    'witness' in result &&
    result.witness.before.graph.nodes.size === LIMITS.search.smallNodes + 2;
  return (isNearlySmall ? await searchUpTo(inquiry, LIMITS.search.smallNodes + 1) : undefined) ?? result;
}

const appliesTo = ({ smallerThan }: Inquiry): boolean => smallerThan === undefined;

export const briefReasoning: Strategy = {
  name: 'brief reasoning',
  asksSolver: true,
  needs: 'brief',
  appliesTo,
  async decide(inquiry) {
    const isExhausted = searchesOf(inquiry).at(-1)?.isExhausted;
    const near = await round(inquiry, 'near', { ...ROUNDS.brief, ...(isExhausted && { chain: 0 }) });
    return madeSmall(inquiry, near ?? (await round(inquiry, 'all', { ...ROUNDS.brief, chain: 0 })));
  },
};

export const longReasoning: Strategy = {
  name: 'long reasoning',
  asksSolver: true,
  needs: 'full',
  appliesTo,
  decide: async (inquiry) => madeSmall(inquiry, await round(inquiry, 'all', ROUNDS.long)),
};
