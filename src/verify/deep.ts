// The tries for obligations about paths and counts, where Z3 and a search of small graphs fall short: the decision
// procedure for description logic, and a search along long chains.
import { asFormula } from '../dl/roll-up';
import { allOf } from '../logic/boolean';
import { Grounding } from '../logic/ground';
import { conjuncts, FALSE, subterms, type Term } from '../logic/term';
import { satisfy } from '../reasoner/satisfy';
import { hasPaths } from '../solver/paths';
import { solveLinear } from '../solver/problems';
import type { Solver } from '../solver/solver';
import { Budget } from './budget';
import { polish, shrink } from './polish';
import { bindingTypes, type Premise } from './premises';
import type { Problem } from './problem';
import { type Attempt, type Query, queryFor } from './prover';
import type { Search } from './search';
import type { Trial, Witness } from './trial';

export type DeepOutcome = { kind: 'proved'; premises: Premise[] } | { kind: 'refuted'; witness: Witness } | undefined;

/** A million steps of the decision diagrams take about a third of a second. */
const ROUNDS = {
  brief: { steps: 600_000, stepsIfExact: 6_000_000, chain: 7, share: 0.2 },
  long: { steps: 8_000_000, stepsIfExact: 16_000_000, chain: 11, share: 1 },
};
const GROUNDING_STEPS = 100_000;

const isAboutGraph = (formula: Term): boolean =>
  formula === FALSE || subterms([formula]).some(({ sort }) => sort === 'node');

export class DeepTries {
  /** What took the rules about paths out of the logic that is decidable. */
  beyond: string[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly attempt: (reach: Attempt['reach']) => Attempt,
    private readonly trial: Trial,
    private readonly search: Search,
    private readonly solver: Solver,
    private readonly budget: Budget,
  ) {}

  async brief(): Promise<DeepOutcome> {
    const near = await this.round('near', { ...ROUNDS.brief, ...(this.search.isExhausted && { chain: 0 }) });
    return near ?? this.round('all', { ...ROUNDS.brief, chain: 0 });
  }

  long(): Promise<DeepOutcome> {
    return this.round('all', ROUNDS.long);
  }

  private async round(reach: Attempt['reach'], { chain, share, ...limits }: typeof ROUNDS.brief): Promise<DeepOutcome> {
    const query = this.budget.isSpent
      ? undefined
      : await this.budget.unlessTooLarge(() => queryFor(this.attempt(reach)));
    if (!query) return undefined;
    const isWanted =
      reach === 'all' || subterms(query.formulas).some(({ op }) => op.kind === 'reach' || op.kind === 'count');
    // Its own limits are no reason to call the whole obligation too large.
    const outcome = isWanted
      ? await new Budget(this.budget.seconds).unlessTooLarge(() => this.reason(query, limits))
      : undefined;
    const witness =
      !outcome && chain > 0 && hasPaths([query.goal]) ? await this.search.alongChain(chain, share) : undefined;
    return witness ? { kind: 'refuted', witness } : outcome;
  }

  /** A premise that is not tree-shaped is left out, which is sound for a proof. The interpreter checks a graph. */
  private async reason(
    { goal, formulas, premises }: Query,
    limits: { steps: number; stepsIfExact: number },
  ): Promise<DeepOutcome> {
    const { problem, solver, budget, trial } = this;
    const parts = formulas.flatMap(conjuncts).filter(isAboutGraph);
    const rolled = parts.map((part) => asFormula(part, true));
    const unrolled = rolled.includes(undefined) ? ['a cycle, a comparison of two nodes, or new elements'] : [];
    if (hasPaths(formulas)) this.beyond = unrolled;
    if (isAboutGraph(goal) && conjuncts(goal).every((part) => !rolled[parts.indexOf(part)])) return undefined;
    const known = rolled.filter((each) => each !== undefined);
    const answer = await satisfy(
      known,
      (lines, wanted) => solveLinear(solver, lines, wanted, budget.limits('patient')),
      // With nothing left out, it is likelier to answer than anything that comes after it.
      unrolled.length === 0 ? limits.stepsIfExact : limits.steps,
    );
    const names = [...bindingTypes(problem.stage)].flatMap(([name, type]) => (type === 'NODE' ? [name] : []));
    if (answer.verdict === 'impossible') {
      // Description logic takes it that there is a node.
      const onEmpty = (): Term =>
        new Grounding({ nodes: 0, slots: [], positions: 2 }, GROUNDING_STEPS).rewrite(
          allOf(parts.filter((_, index) => rolled[index])),
        );
      return names.length > 0 || onEmpty() === FALSE ? { kind: 'proved', premises } : undefined;
    }
    if (hasPaths(formulas)) this.beyond = [...unrolled, ...answer.beyond];
    const world = answer.world();
    for (const name of names) if (!world.bindings.has(name)) world.bindings.set(name, [...world.graph.nodes][0]);
    const witness = trial.confirm(world);
    return witness && { kind: 'refuted', witness: polish(shrink(witness, trial), trial) };
  }
}
