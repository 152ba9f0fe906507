// Looks for a database from which a sequence of actions reaches the goal. The interpreter has run each trace it gives.
import { LIMITS } from '../../base/limits';
import { GraphNode } from '../../interpreter/store/graph';
import type { Schedule, World } from '../../interpreter/world';
import { ifConclusive } from '../../language/values/conclusive';
import type { Regression } from '../../logic/regression/regress';
import { and, or } from '../../logic/terms/boolean';
import { TRUE } from '../../logic/terms/term';
import { findExample } from '../../prover/search/example';
import { Polisher } from '../../prover/search/polish';
import { vocabularyOf } from '../../prover/search/vocabulary';
import { SCHEDULES, Trial } from '../../prover/trial/trial';
import { budgetForQuestion, type PlanProver } from './prover';
import { argumentName, type Sequence } from './sequence';
import { argumentLists } from './task/argument-lists';
import type { Action } from './task/file';
import { firstNewId, type Move, newNodesIn, PlanRunner } from './task/run';

export interface Trace {
  before: World;
  moves: Move[];
  /** `before`, and what each move leaves. */
  worlds: World[];
}

/** The two rounds of the search for a database. The first passes no lists or maps where it has the choice. */
const ROUNDS = {
  small: { nodes: LIMITS.search.smallNodes, isPlain: true },
  large: { nodes: LIMITS.search.largeNodes, isPlain: false },
};

/** Row by row, and clause by clause. */
const SCHEDULES_TRIED = SCHEDULES.slice(0, 2);

export class TraceFinder {
  private readonly runner: PlanRunner;

  constructor(private readonly prover: PlanProver) {
    this.runner = new PlanRunner(prover.task, prover.kept);
  }

  async find(sequence: Sequence, regression: Regression, round: keyof typeof ROUNDS): Promise<Trace | undefined> {
    const { prover } = this;
    const { nodes, isPlain } = ROUNDS[round];
    const { problem } = sequence;
    const trial = new Trial(problem.stage, problem.whole.premises, () => [], { kind: 'any' });
    const confirm = (world: World): Trace | undefined =>
      trial.unmet(world).length > 0 ? undefined : this.traceFrom(world, sequence.actions);
    const world = await budgetForQuestion(prover).unlessTooLarge(() => {
      const goal = regression.regress(or(sequence.isDoubtful, sequence.reaches(sequence.surelyRuns)), 0);
      const plainness = isPlain ? sequence.hasPlainArguments : TRUE;
      const { axioms } = regression.axiomsFor([goal], LIMITS.search.detailLayers);
      const formula = and(goal, plainness, ...axioms);
      const isConfirmed = (candidate: World): boolean => confirm(candidate) !== undefined;
      return findExample(problem, formula, isConfirmed, prover.solver, budgetForQuestion(prover), nodes);
    });
    if (!world) return undefined;
    const polisher = new Polisher(confirm(world) as Trace, confirm);
    polisher.shrink();
    polisher.beautify([...vocabularyOf(problem.stage).literals]);
    return polisher.witness;
  }

  private traceFrom(before: World, actions: Action[]): Trace | undefined {
    for (const schedule of SCHEDULES_TRIED) {
      const trace = ifConclusive(() => this.continued({ before, moves: [], worlds: [before] }, actions, schedule));
      if (trace) return trace;
    }
    return undefined;
  }

  /** The trace with the remaining actions, if they can take it to the goal. */
  private continued(trace: Trace, remaining: Action[], schedule: Schedule): Trace | undefined {
    const { before, moves, worlds } = trace;
    const now = worlds[moves.length];
    if (remaining.length === 0) return this.runner.isGoal(now) ? trace : undefined;
    const [action, ...rest] = remaining;
    const candidates = [...action.parameters.keys()].map((name) => {
      const value = before.bindings.get(`$${argumentName(name, remaining.length)}`) ?? null;
      // The model does not say which created node an argument is, so each is tried.
      return value instanceof GraphNode ? [value, ...newNodesIn(now, firstNewId(before))] : [value];
    });
    for (const args of argumentLists(candidates)) {
      const move = { action, args };
      const after = this.runner.step(now, move, moves.length, schedule);
      if (!after) continue;
      const whole = this.continued({ before, moves: [...moves, move], worlds: [...worlds, after] }, rest, schedule);
      if (whole) return whole;
    }
    return undefined;
  }
}
