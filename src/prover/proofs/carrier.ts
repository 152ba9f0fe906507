// Proves that a premise holds at the end of a window, and remembers all that this rests on. So a proof in a late
// window can name the rules and conditions that it needs at the start of the migration.
import type { Attempt, Proof, Reach } from '../problem/attempt';
import type { Conditions } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import type { Problem } from '../problem/problem';
import type { Budget, Effort } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import { proveBySolver } from './solver-proof';
import { proveByTableau } from './tableau-proof';

/** Each is dearer than the last. */
const SOLVER_ROUNDS: { reach: Reach; effort: Effort }[] = [
  { reach: 'near', effort: 'quick' },
  { reach: 'all', effort: 'quick' },
  { reach: 'all', effort: 'patient' },
];

export class Carrier {
  /** By the name of a premise, what it took to carry it this far. */
  private readonly supports = new Map<string, Proof>();

  constructor(
    private readonly problem: Problem,
    private readonly solver: SmtSolver,
    /** The conditions that hold throughout the migration if they hold at its start. */
    private readonly lasting: Conditions | undefined,
  ) {}

  /** Whether the attempt proves the premise, with the tableau and up to so many rounds of Z3. */
  async carries(premise: Premise, attempt: Attempt, rounds: number, budget: Budget): Promise<boolean> {
    const proof = await this.proveLeniently(premise, attempt, rounds, budget);
    if (!proof) return false;
    this.supports.set(premise.name, this.fromStart({ ...proof, premises: [premise, ...proof.premises] }));
    return true;
  }

  /** A proof in a window, with all that its premises rest on. */
  fromStart({ premises, needed }: Proof): Proof {
    const supports = premises.flatMap(({ name }) => this.supports.get(name) ?? []);
    return {
      proved: true,
      premises: [...new Set([...premises, ...supports.flatMap((support) => support.premises)])],
      needed: [...new Set([...needed, ...supports.flatMap((support) => support.needed)])],
    };
  }

  /** A premise that rests on conditions already has nothing to gain from a proof without them. */
  private async proveLeniently(
    premise: Premise,
    attempt: Attempt,
    rounds: number,
    budget: Budget,
  ): Promise<Proof | undefined> {
    const isConditional = (this.supports.get(premise.name)?.needed.length ?? 0) > 0;
    const plain = isConditional ? undefined : await this.prove(attempt, rounds, budget);
    if (plain || !this.lasting) return plain;
    const roundsLeft = isConditional ? rounds : Math.min(rounds, 1);
    return this.prove({ ...attempt, conditions: this.lasting }, roundsLeft, budget);
  }

  private async prove(attempt: Attempt, rounds: number, budget: Budget): Promise<Proof | undefined> {
    const byTableau = proveByTableau(this.problem, attempt, budget);
    if (byTableau.proved) return byTableau;
    if (byTableau.hasModel) return undefined;
    for (const { reach, effort } of SOLVER_ROUNDS.slice(0, rounds)) {
      const outcome = await proveBySolver({ ...attempt, reach }, effort, this.solver, budget);
      if (outcome.proved) return outcome;
      if (outcome.isFinal) break;
    }
    return undefined;
  }
}
