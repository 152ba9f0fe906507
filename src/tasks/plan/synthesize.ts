// `plan synthesize`: the shortest plan that works on every database. A candidate must first work on the databases that
// refuted the earlier ones, which takes only the interpreter; so few of them ever reach the prover.
import type { Schedule, World } from '../../interpreter/world';
import type { ParameterType } from '../../language/model/migration';
import { hasType } from '../../language/values/types';
import {
  assertPossible,
  assumptionsOf,
  certificateFor,
  type PlanProofOptions,
  type Prover,
  withProver,
} from './certify';
import { breadthFirst, type Space } from './moves/breadth-first';
import { Relevance } from './moves/relevance';
import { fitting, neighbouringValues, TaskValues } from './moves/values';
import { type SaveOptions, Saver } from './save';
import { type Bounds, boundsFrom } from './task/bounds';
import { accepts, type Action, type Argument, type PlanStep } from './task/file';
import { concluded, planned } from './task/outcome';
import type { PlanResult } from './task/result';
import { keyOfWorld, PlanRunner } from './task/run';
import { loadTask, namesOf } from './task/task';

export interface PlanSynthesisOptions extends PlanProofOptions, SaveOptions, Partial<Bounds> {}

/** Every call that means the same on all databases: with the file's parameters, its names, and constants. */
function allSteps({ task, watch }: Prover, maxNew: number): PlanStep[] {
  const relevance = new Relevance(task);
  const values = new TaskValues(task, relevance, maxNew);
  const candidates = (name: string, type: ParameterType, action: Action): Argument[] => {
    const own = [...task.frame.parameters].flatMap(([each, its]): Argument[] =>
      accepts(type, its) ? [{ kind: 'parameter', name: each }] : [],
    );
    if (type === 'NODE') return [...own, ...namesOf(task).map((value): Argument => ({ kind: 'name', value }))];
    const family = relevance.ofParameter(name, action);
    const fresh = values
      .fresh(type, family)
      .flatMap((list) => list.slice(0, relevance.isRead(name, action) ? maxNew : 1));
    const computed = relevance.needsComputedValues(name, action) ? neighbouringValues(values.literals) : [];
    if (computed.length > 0) watch.doubt(`only some values were tried for $${name} of ${action.name}`, 1);
    const truths = hasType(true, type) && !hasType('', type) ? [true, false] : [];
    return [
      ...own,
      ...fitting([...family.literals, ...computed, ...truths, ...fresh], type).map((value): Argument => ({
        kind: 'value',
        value,
      })),
    ];
  };
  return task.actions.flatMap((action) =>
    [...action.parameters]
      .reduce<Argument[][]>(
        (lists, [name, type]) => lists.flatMap((args) => candidates(name, type, action).map((arg) => [...args, arg])),
        [[]],
      )
      .map((args) => ({ action, args })),
  );
}

class Synthesis {
  private readonly examples: { before: World; schedule: Schedule }[] = [];
  private readonly refused = new Set<string>();
  private readonly runner: PlanRunner;

  constructor(
    private readonly prover: Prover,
    private readonly steps: PlanStep[],
  ) {
    this.runner = new PlanRunner(prover.task, prover.kept);
  }

  private after(worlds: World[], { action, args }: PlanStep, index: number): World[] | undefined {
    const next: World[] = [];
    for (const [at, world] of worlds.entries()) {
      const values = args.map((arg) => {
        if (arg.kind === 'value') return arg.value;
        return (
          world.bindings.get(
            arg.kind === 'parameter' ? `$${arg.name}` : ((arg as Argument & { kind: 'name' }).value as string),
          ) ?? null
        );
      });
      const after = this.prover.watch.unlessUnsupported(() =>
        this.runner.step(world, { action, args: values }, index, this.examples[at].schedule),
      );
      if (!after) return undefined;
      next.push(after);
    }
    return next;
  }

  private get space(): Space<World[], PlanStep> {
    return {
      start: this.examples.map(({ before }) => before),
      steps: () => this.steps,
      after: (worlds, step, index) => this.after(worlds, step, index),
      // Until a database tells plans apart, none may stand for another.
      keyOf: (worlds, plan) => (worlds.length > 0 ? worlds.map(keyOfWorld).join('\n') : keyOfPlan(plan)),
      isGoal: (worlds) => worlds.every((world) => this.prover.watch.unlessUnsupported(() => this.runner.isGoal(world))),
      work: 0,
    };
  }

  private async nextCandidate(maxSteps: number): Promise<PlanStep[] | undefined> {
    const { watch } = this.prover;
    for (const report of breadthFirst(this.space, maxSteps)) {
      if (report.kind === 'ruledOut') watch.ruledOut = Math.max(watch.ruledOut, report.steps);
      if (report.kind === 'plan' && !this.refused.has(keyOfPlan(report.plan))) return report.plan;
      if (report.kind === 'plan') {
        watch.doubt('some plans work only if Neo4j takes rows in a lucky order', report.plan.length);
      }
      if (watch.isDue) await watch.breathe();
    }
    return undefined;
  }

  async find(maxSteps: number): Promise<PlanStep[] | undefined> {
    for (let plan; (plan = await this.nextCandidate(maxSteps)); this.refused.add(keyOfPlan(plan))) {
      this.prover.watch.tried++;
      const certificate = await certificateFor(plan, this.prover);
      if (certificate.verdict === 'certified') return plan;
      if (certificate.verdict === 'refuted') this.examples.unshift(certificate.witness);
      else this.prover.watch.doubt(certificate.message, plan.length);
    }
    return undefined;
  }
}

const keyOfPlan = (plan: PlanStep[]): string => plan.map((step) => planned(step).text).join();

export async function synthesizePlan(file: string, options: PlanSynthesisOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const saver = new Saver(task, options);
  const bounds = boundsFrom(options);
  return withProver(task, options, (prover) =>
    concluded(prover.watch, bounds, async () => {
      await assertPossible(prover);
      const plan = await new Synthesis(prover, allSteps(prover, bounds.maxNew)).find(bounds.maxSteps);
      if (plan) {
        return {
          verdict: 'found',
          plan: plan.map(planned),
          message: assumptionsOf(plan),
          saved: saver.save(task, plan),
        };
      }
      return {
        verdict: 'none',
        message: "the arguments tried were the file's parameters, names and literals, and new values",
      };
    }),
  );
}
