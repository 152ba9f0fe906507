// `plan reach`: can any database that fits `given` be driven to the goal? Sequences of actions grow at the front. One
// that cannot end a shortest trace is dropped, so when none is left the goal is out of reach at any length.
import { DEFAULT_MAX_STEPS, LIMITS } from '../../base/limits';
import { GraphNode } from '../../interpreter/store/graph';
import type { Schedule, World } from '../../interpreter/world';
import { ifConclusive } from '../../language/values/conclusive';
import type { Regression } from '../../logic/regression/regress';
import { atTime } from '../../logic/terms/at-time';
import { and, not, or } from '../../logic/terms/boolean';
import { conjuncts, FALSE, type Term, TRUE } from '../../logic/terms/term';
import type { Premise } from '../../prover/problem/premise';
import { constraintPremise, premise, rulePremise } from '../../prover/problem/premises';
import { proveBySolver } from '../../prover/proofs/solver-proof';
import { findExample } from '../../prover/search/example';
import { vocabularyOf } from '../../prover/search/mutate';
import { Polisher } from '../../prover/search/polish';
import type { Effort } from '../../prover/solver/budget';
import { SCHEDULES, Trial } from '../../prover/trial/trial';
import { assertPossible, type PlanProofOptions, type Prover, shownBindings, withProver } from './certify';
import { Aliasing, argumentName, Sequence } from './sequence';
import type { Action } from './task/file';
import { type Answer, concluded, traceOf } from './task/outcome';
import type { PlanResult } from './task/result';
import { firstNewId, type Move, newNodesIn, PlanRunner } from './task/run';
import { loadTask } from './task/task';

export interface PlanReachOptions extends PlanProofOptions {
  maxSteps?: number;
}

interface Trace {
  before: World;
  moves: Move[];
  worlds: World[];
}

/** The two rounds of the search for a database. The first passes no lists or maps where it has the choice. */
const ROUNDS = { small: { nodes: 3, isPlain: true }, large: { nodes: 7, isPlain: false } };

/** In a shortest trace, the first step cannot be left out. That says nothing where its new nodes are passed on. */
const NEEDS_FIRST_STEP = 'the first step is needed';

const assumption = (formula: Term): Premise => premise('', formula, () => true);

class Reach {
  private readonly runner: PlanRunner;
  private readonly empty: Sequence;

  constructor(private readonly prover: Prover) {
    this.runner = new PlanRunner(prover.task, prover.kept);
    this.empty = new Sequence([], prover);
  }

  private async isImpossible(
    sequence: Sequence,
    fails: Term,
    known: Premise[],
    effort: Effort,
    only?: Regression,
  ): Promise<boolean> {
    const { solver, watch } = this.prover;
    const budget = watch.budget;
    const premises = [...known, ...sequence.typing];
    const proved = await budget.unlessTooLarge(async () => {
      for (const regression of only ? [only] : sequence.regressions()) {
        await watch.breathe();
        const window = {
          operation: 0,
          time: 0,
          regression,
          premises: premises.filter(({ name }) => name !== NEEDS_FIRST_STEP || !(regression instanceof Aliasing)),
        };
        if (
          !(
            await proveBySolver(
              { window, obligation: { fails, time: 0 }, passed: [], reach: 'all' },
              effort,
              solver,
              budget,
            )
          ).proved
        ) {
          return false;
        }
      }
      return true;
    });
    return proved === true && !sequence.passesUuids;
  }

  /** What holds at the start, and stays true for as long as the goal is not reached. */
  private async lastingFacts(): Promise<Premise[]> {
    const { stage, whole } = this.empty.problem;
    const enforced = [
      ...stage.schema.constraints.filter(({ uncertain }) => !uncertain).map(constraintPremise),
      ...this.prover.kept.map((rule) => rulePremise(rule, stage.migration)),
    ];
    const steps = this.prover.task.actions.map((action) => new Sequence([action], this.prover));
    let facts = whole.premises
      .filter((each) => !enforced.includes(each))
      .flatMap(({ formula }) => conjuncts(formula).map(assumption));
    for (let size = Infinity; facts.length < size;) {
      size = facts.length;
      for (const step of steps) {
        for (const fact of facts) {
          const fails = or(
            step.isDoubtful,
            and(step.mayRun, not(step.goals[0]), not(atTime(fact.formula, step.times[1]))),
          );
          if (!(await this.isImpossible(step, fails, [...enforced, ...facts], 'quick'))) {
            facts = facts.filter((each) => each !== fact);
          }
        }
      }
    }
    return [...enforced, ...facts];
  }

  /** The model does not say which created node an argument is, so each is tried. */
  private traceFrom(actions: Action[], worlds: World[], moves: Move[], schedule: Schedule): Trace | undefined {
    const [before] = worlds;
    const step = moves.length;
    if (step === actions.length) return this.runner.isGoal(worlds[step]) ? { before, moves, worlds } : undefined;
    const lists = [...actions[step].parameters.keys()].reduce<Move['args'][]>(
      (some, name) => {
        const own = before.bindings.get(`$${argumentName(name, actions.length - step)}`) ?? null;
        const all = own instanceof GraphNode ? [own, ...newNodesIn(worlds[step], firstNewId(before))] : [own];
        return some.flatMap((args) => all.map((arg) => [...args, arg]));
      },
      [[]],
    );
    for (const args of lists) {
      const move = { action: actions[step], args };
      const after = this.runner.step(worlds[step], move, step, schedule);
      const trace = after && this.traceFrom(actions, [...worlds, after], [...moves, move], schedule);
      if (trace) return trace;
    }
    return undefined;
  }

  private async traceOf(
    sequence: Sequence,
    regression: Regression,
    { nodes, isPlain }: typeof ROUNDS.small,
  ): Promise<Trace | undefined> {
    const { solver, watch } = this.prover;
    const { problem } = sequence;
    const trial = new Trial(problem.stage, problem.whole.premises, () => [], { kind: 'any' });
    const confirm = (world: World): Trace | undefined => {
      for (const schedule of trial.unmet(world).length > 0 ? [] : SCHEDULES.slice(0, 2)) {
        const trace = ifConclusive(() => this.traceFrom(sequence.actions, [world], [], schedule));
        if (trace) return trace;
      }
      return undefined;
    };
    const world = await watch.budget.unlessTooLarge(() => {
      const goal = regression.regress(or(sequence.isDoubtful, sequence.reaches(sequence.surelyRuns)), 0);
      const formula = and(
        goal,
        isPlain ? sequence.hasPlainArguments : TRUE,
        ...regression.axiomsFor([goal], LIMITS.search.detailLayers).axioms,
      );
      return findExample(problem, formula, (each) => confirm(each) !== undefined, solver, watch.budget, nodes);
    });
    if (!world) return undefined;
    const polisher = new Polisher(confirm(world) as Trace, confirm);
    polisher.shrink();
    polisher.beautify([...vocabularyOf(problem.stage).literals]);
    return polisher.witness;
  }

  /** A trace from a database that fits `given`. Without one, it is either proved that there is none, or a doubt is noted. */
  private async fromStart(sequence: Sequence, shorter: Premise[]): Promise<Trace | undefined> {
    const known = [...this.empty.problem.whole.premises, ...shorter];
    const regressions = this.prover.watch.budget.run(() => [...sequence.regressions()]);
    let isOpen = !regressions;
    for (const regression of regressions ?? []) {
      const isRuledOut = (effort: Effort): Promise<boolean> =>
        this.isImpossible(sequence, sequence.mayReach, known, effort, regression);
      if (await isRuledOut('quick')) continue;
      const small = await this.traceOf(sequence, regression, ROUNDS.small);
      if (!small && (await isRuledOut('patient'))) continue;
      const trace = small ?? (await this.traceOf(sequence, regression, ROUNDS.large));
      if (trace) return trace;
      isOpen = true;
    }
    const subject = sequence.actions.map(({ name }) => name).join(', then ') || 'the start';
    const cause =
      sequence.problem.translation.checks.find(({ kind }) => kind === 'doubt')?.rule ??
      (sequence.passesUuids ? 'a new UUID that is passed to a later step' : undefined);
    if (isOpen) {
      this.prover.watch.doubt(
        `graphmig found neither a proof nor an example for ${subject}${cause ? `; it has no model of ${cause}` : ''}`,
        sequence.actions.length,
      );
    }
    return undefined;
  }

  private reached({ worlds, moves }: Trace): Answer {
    return { verdict: 'reachable', ...traceOf(worlds, shownBindings(this.empty.problem.stage), moves) };
  }

  async answer(maxSteps: number): Promise<Answer> {
    const { watch, task } = this.prover;
    const already = await this.fromStart(this.empty, []);
    if (already) return this.reached(already);
    watch.ruledOut = 0;
    const lasting = await this.lastingFacts();
    if (await this.isImpossible(this.empty, this.empty.goals[0], lasting, 'quick')) {
      watch.ruledOut = maxSteps;
      return { verdict: 'unreachable', anyLength: true };
    }
    let endings = [this.empty];
    // The round after the last only asks whether the answer holds at any length.
    for (let length = 1; length <= maxSteps + 1; length++) {
      const longer: Sequence[] = [];
      for (const ending of endings) {
        const suffices = watch.budget.run(() => ending.suffices) ?? FALSE;
        const shorter = [{ ...assumption(not(suffices)), name: NEEDS_FIRST_STEP }];
        for (const action of task.actions) {
          const sequence = new Sequence([action, ...ending.actions], this.prover);
          watch.tried++;
          if (await this.isImpossible(sequence, sequence.mayReach, [...lasting, ...shorter], 'quick')) continue;
          if (length > maxSteps) return { verdict: 'unreachable' };
          const trace = await this.fromStart(sequence, shorter);
          if (trace) return this.reached(trace);
          longer.push(sequence);
        }
      }
      watch.ruledOut = longer.length === 0 ? maxSteps : length;
      if (longer.length === 0) break;
      endings = longer;
    }
    return { verdict: 'unreachable', anyLength: true };
  }
}

export async function reachGoal(file: string, options: PlanReachOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const maxSteps = options.maxSteps ?? DEFAULT_MAX_STEPS;
  return withProver(task, options, (prover) =>
    concluded(prover.watch, { maxSteps }, async () => {
      await assertPossible(prover);
      return new Reach(prover).answer(maxSteps);
    }),
  );
}
