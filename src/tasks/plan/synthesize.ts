// `plan synthesize`: the shortest plan that works on every database. A candidate must first work on the databases that
// refuted the earlier ones, which takes only the interpreter; so few of them ever reach the prover.
import type { Schedule, World } from '../../interpreter/world';
import type { ParameterType } from '../../language/model/migration';
import { type CypherType, hasType } from '../../language/values/types';
import type { Value } from '../../language/values/value';
import { nodeNamesOfFrame } from '../../project/history/frame-stage';
import { assumptionsOf, certificateFor } from './certify';
import { breadthFirst, type Space } from './moves/breadth-first';
import { Relevance } from './moves/relevance';
import { fitting, neighbouringValues, TaskValues } from './moves/values';
import { type PlanProofOptions, type PlanProver, withProver } from './prover';
import { type SaveOptions, Saver } from './save';
import { argumentLists } from './task/argument-lists';
import { boundsFrom, type PlanBounds } from './task/bounds';
import { accepts, type Action, type Argument, type PlanStep } from './task/file';
import { planned } from './task/outcome';
import type { PlanResult } from './task/result';
import { keyOfWorld, LUCKY_ORDER, PlanRunner } from './task/run';
import { loadTask } from './task/task';

export interface PlanSynthesisOptions extends PlanProofOptions, SaveOptions, Partial<PlanBounds> {}

/** The calls that mean the same on all databases: with the file's parameters, its names, and constants. */
class Calls {
  private readonly relevance: Relevance;
  private readonly values: TaskValues;

  constructor(
    private readonly prover: PlanProver,
    private readonly maxNew: number,
  ) {
    this.relevance = new Relevance(prover.task);
    this.values = new TaskValues(prover.task, this.relevance, maxNew);
  }

  all(): PlanStep[] {
    return this.prover.task.actions.flatMap((action) => this.argumentsFor(action).map((args) => ({ action, args })));
  }

  private argumentsFor(action: Action): Argument[][] {
    const candidates: Argument[][] = [];
    for (const [name, type] of action.parameters) {
      const own = this.candidatesFor(name, type, action);
      // The later parameters of an action that cannot be called must raise no doubt.
      if (own.length === 0) return [];
      candidates.push(own);
    }
    return argumentLists(candidates);
  }

  private candidatesFor(name: string, type: ParameterType, action: Action): Argument[] {
    const { task } = this.prover;
    const parameters = [...task.frame.parameters]
      .filter(([, own]) => accepts(type, own))
      .map(([own]): Argument => ({ kind: 'parameter', name: own }));
    if (type === 'NODE') {
      return [...parameters, ...nodeNamesOfFrame(task).map((value): Argument => ({ kind: 'name', value }))];
    }
    return [
      ...parameters,
      ...this.constantsFor(name, type, action).map((value): Argument => ({ kind: 'value', value })),
    ];
  }

  private constantsFor(name: string, type: CypherType, action: Action): Value[] {
    const { relevance, values } = this;
    const family = relevance.ofParameter(name, action);
    const freshCount = relevance.isRead(name, action) ? this.maxNew : 1;
    const fresh = values.fresh(type, family).flatMap((list) => list.slice(0, freshCount));
    const computed = relevance.needsComputedValues(name, action) ? neighbouringValues(values.literals) : [];
    if (computed.length > 0) this.prover.record.doubt(`only some values were tried for $${name} of ${action.name}`, 1);
    const truths = hasType(true, type) && !hasType('', type) ? [true, false] : [];
    return fitting([...family.literals, ...computed, ...truths, ...fresh], type);
  }
}

/** For the arguments that `Calls` makes. */
function valueIn({ bindings }: World, arg: Argument): Value {
  switch (arg.kind) {
    case 'value':
      return arg.value;
    case 'parameter':
      return bindings.get(`$${arg.name}`) ?? null;
    case 'name':
      return bindings.get(arg.value as string) ?? null;
    case 'pattern':
    case 'new':
      return null;
  }
}

const keyOfPlan = (plan: PlanStep[]): string => plan.map((step) => planned(step).text).join();

class Synthesis {
  /** The databases that refuted earlier candidates, the latest first. */
  private readonly examples: { before: World; schedule: Schedule }[] = [];
  private readonly refused = new Set<string>();
  private readonly runner: PlanRunner;

  constructor(
    private readonly prover: PlanProver,
    private readonly steps: PlanStep[],
  ) {
    this.runner = new PlanRunner(prover.task, prover.kept);
  }

  private after(worlds: World[], { action, args }: PlanStep, index: number): World[] | undefined {
    const next: World[] = [];
    for (const [at, world] of worlds.entries()) {
      const values = args.map((arg) => valueIn(world, arg));
      const after = this.prover.record.unlessUnsupported(() =>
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
      isGoal: (worlds) =>
        worlds.every((world) => this.prover.record.unlessUnsupported(() => this.runner.isGoal(world))),
      work: 0,
    };
  }

  private async nextCandidate(maxSteps: number): Promise<PlanStep[] | undefined> {
    const { clock, record } = this.prover;
    for (const report of breadthFirst(this.space, maxSteps)) {
      if (report.kind === 'ruledOut') record.ruleOut(report.steps);
      if (report.kind === 'plan') {
        if (!this.refused.has(keyOfPlan(report.plan))) return report.plan;
        record.doubt(LUCKY_ORDER, report.plan.length);
      }
      if (clock.needsBreath) await clock.breathe();
    }
    return undefined;
  }

  async find(maxSteps: number): Promise<PlanStep[] | undefined> {
    const { record } = this.prover;
    for (;;) {
      const plan = await this.nextCandidate(maxSteps);
      if (!plan) return undefined;
      record.tried++;
      const certificate = await certificateFor(plan, this.prover);
      if (certificate.verdict === 'certified') return plan;
      if (certificate.verdict === 'refuted') this.examples.unshift(certificate.witness);
      else record.doubt(certificate.message, plan.length);
      this.refused.add(keyOfPlan(plan));
    }
  }
}

export async function synthesizePlan(file: string, options: PlanSynthesisOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const saver = new Saver(task, options);
  const bounds = boundsFrom(options);
  return withProver(task, options, bounds, async (prover) => {
    const steps = new Calls(prover, bounds.maxNew).all();
    const plan = await new Synthesis(prover, steps).find(bounds.maxSteps);
    if (!plan) {
      return {
        verdict: 'none',
        message: "the arguments tried were the file's parameters, names and literals, and new values",
      };
    }
    return { verdict: 'found', plan: plan.map(planned), message: assumptionsOf(plan), saved: saver.save(task, plan) };
  });
}
