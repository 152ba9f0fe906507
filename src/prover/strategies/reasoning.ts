// The tries for obligations about paths and counts, where Z3 and a search of small graphs fall short: the decision
// procedure for description logic, and a search along long chains.
import { LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import type { World } from '../../interpreter/world';
import { asFormula } from '../../logic/roll-up/roll-up';
import { allOf } from '../../logic/terms/boolean';
import { Grounding } from '../../logic/terms/ground';
import { conjuncts, FALSE, subterms, type Term } from '../../logic/terms/term';
import type { Inquiry } from '../inquiry/inquiry';
import { searchBySolver, wholeSearchOf } from '../inquiry/searches';
import type { Reach } from '../problem/attempt';
import { nodeNamesOf } from '../problem/problem';
import { type ProofInput, proofInputOf } from '../problem/proof-input';
import { satisfy } from '../reasoner/satisfy';
import { polish, shrink } from '../search/polish';
import { hasPaths } from '../solver/paths';
import { solveLinear } from '../solver/problems';
import { nodeCountOf, type Witness } from '../trial/trial';
import { provedIn, refutedBy, type Strategy, type StrategyResult } from './strategy';

interface Round {
  /** Of the decision diagrams. A million take about a third of a second. */
  steps: number;
  /** With no premise left out, the reasoner is likelier to answer than anything that comes after it. */
  stepsIfExact: number;
  /** The search along a chain, with its share of the usual work for expanding quantifiers. */
  chain?: { nodes: number; share: number };
}

const BRIEF: Round = LIMITS.work.briefReasoning;
const BRIEF_WITHOUT_CHAIN: Round = { ...BRIEF, chain: undefined };
const LONG: Round = LIMITS.work.longReasoning;

const isAboutGraph = (formula: Term): boolean =>
  formula === FALSE || subterms([formula]).some(({ sort }) => sort === 'node');

const hasPathsOrCounts = (formulas: Term[]): boolean =>
  subterms(formulas).some(({ op }) => op.kind === 'reach' || op.kind === 'count');

function failWithoutNodes(formulas: Term[]): boolean {
  const grounding = new Grounding({ nodes: 0, slots: [], positions: 2 }, LIMITS.work.groundingOnEmpty);
  return grounding.rewrite(allOf(formulas)) === FALSE;
}

/** A name of which the formulas say nothing may stand for any node. */
function witnessOn(world: World, { problem, trial }: Inquiry): Witness | undefined {
  const [anyNode] = world.graph.nodes;
  for (const name of nodeNamesOf(problem)) {
    if (!world.bindings.has(name)) world.bindings.set(name, anyNode);
  }
  const witness = trial.confirm(world);
  return witness && polish(shrink(witness, trial), trial);
}

/** A premise that is not tree-shaped is left out, which is sound for a proof. The interpreter checks a graph. */
async function askReasoner(inquiry: Inquiry, input: ProofInput, round: Round): Promise<StrategyResult | undefined> {
  const { problem, solver, budget } = inquiry;
  const { goal, formulas, premises } = input;
  const parts = formulas.flatMap(conjuncts).filter(isAboutGraph);
  const rolledUp = parts.map((part) => asFormula(part, true));
  const treeShaped = parts.filter((_, index) => rolledUp[index]);
  const isExact = treeShaped.length === parts.length;
  const leftOut = isExact ? [] : ['a cycle, a comparison of two nodes, or new elements'];
  if (hasPaths(formulas)) inquiry.beyond = leftOut;
  const isGoalLeftOut = isAboutGraph(goal) && !conjuncts(goal).some((part) => treeShaped.includes(part));
  if (isGoalLeftOut) return undefined;

  const answer = await satisfy(
    rolledUp.filter((formula) => formula !== undefined),
    (lines, wanted) => solveLinear(solver, lines, wanted, budget.limits('patient')),
    isExact ? round.stepsIfExact : round.steps,
    () => budget.isSpent,
  );
  if (answer.verdict === 'impossible') {
    // Description logic takes it that there is a node.
    const needsNode = nodeNamesOf(problem).length > 0 || failWithoutNodes(treeShaped);
    return needsNode ? provedIn(problem.whole, { proved: true, needed: [], premises }) : undefined;
  }
  if (hasPaths(formulas)) inquiry.beyond = [...leftOut, ...answer.beyond];
  return refutedBy(witnessOn(answer.world(), inquiry));
}

async function tryRound(inquiry: Inquiry, reach: Reach, round: Round): Promise<StrategyResult | undefined> {
  const { problem, budget } = inquiry;
  if (budget.isSpent) return undefined;
  const input = metered(budget, () => proofInputOf(inquiry.attempt(problem.whole, reach)));
  if (reach === 'all' || hasPathsOrCounts(input.formulas)) {
    // Its own limits are no reason to call the whole obligation too large.
    const result = await budget.part(Infinity).unlessTooLarge(() => askReasoner(inquiry, input, round));
    if (result) return result;
  }
  if (!round.chain || !hasPaths([input.goal])) return undefined;
  return refutedBy(await wholeSearchOf(inquiry).alongChain(round.chain.nodes, round.chain.share));
}

/** A counterexample from here need not be the smallest, and the next size up is cheap to rule out. */
async function madeSmall(inquiry: Inquiry, result: StrategyResult | undefined): Promise<StrategyResult | undefined> {
  const nextSize = LIMITS.search.smallNodes + 1;
  if (result?.kind !== 'refuted' || nodeCountOf(result.witness) !== nextSize + 1) return result;
  return refutedBy(await searchBySolver(inquiry, nextSize)) ?? result;
}

export const briefReasoning: Strategy = {
  name: 'brief reasoning',
  asksSolver: true,
  needs: 'brief',
  appliesTo: ({ isRuleKnownToFail }) => !isRuleKnownToFail,
  async decide(inquiry) {
    const first = wholeSearchOf(inquiry).isExhausted ? BRIEF_WITHOUT_CHAIN : BRIEF;
    const near = await tryRound(inquiry, 'near', first);
    const result = near ?? (await tryRound(inquiry, 'all', BRIEF_WITHOUT_CHAIN));
    return madeSmall(inquiry, result);
  },
};

export const longReasoning: Strategy = {
  name: 'long reasoning',
  asksSolver: true,
  needs: 'full',
  appliesTo: ({ isRuleKnownToFail }) => !isRuleKnownToFail,
  decide: async (inquiry) => madeSmall(inquiry, await tryRound(inquiry, 'all', LONG)),
};
