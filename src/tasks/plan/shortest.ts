// Finds a shortest plan on a graph in memory. Two searches take turns: one that repairs flaws, which suits large
// graphs, and breadth-first search, which suits long plans on small ones and needs no exact model of the actions.
import { TooLarge, Unsupported } from '../../base/errors';
import type { World } from '../../interpreter/world';
import { Arguments } from './moves/arguments';
import { breadthFirst, type Report, type Space } from './moves/breadth-first';
import type { Relevance } from './moves/relevance';
import { Symmetry } from './moves/symmetry';
import type { TaskValues } from './moves/values';
import { RepairSearch } from './repair/search';
import type { Bounds } from './task/bounds';
import { keyOfWorld, type Move, PlanRunner } from './task/run';
import { isExact, takesNodes, type Task, translationOf } from './task/task';
import type { Watch } from './task/watch';

export interface Problem extends Bounds {
  task: Task;
  relevance: Relevance;
  values: TaskValues;
  /** Unset, both run. */
  only?: 'repair' | 'breadth-first';
}

/** The interpreter's cost of a step, for each node and relationship, in the other search's units. */
const WORK_PER_ENTITY = 100;
/** The share of the work that breadth-first search gets. */
const BREADTH_SHARE = 0.25;

export const copiesFor = ({ task, relevance, maxSteps, maxNew }: Problem, mostStored: number): number =>
  relevance.copiesNeeded(
    maxSteps * Math.max(...task.actions.map(({ parameters }) => parameters.size)),
    maxNew,
    mostStored,
  );

/** A copy without what nothing reads, and without more copies of anything than a plan can tell apart. */
function reduced(whole: World, problem: Problem): World {
  const { relevance, values } = problem;
  const world = whole.graph.clone(whole.bindings);
  const { graph } = world;
  for (const { properties } of graph.entities) values.exclude(properties.values());
  for (const each of [...graph.relationships]) if (relevance.types?.has(each.type) === false) graph.delete(each);
  for (const node of relevance.readsEveryNode ? [] : [...graph.nodes]) {
    if (node.relationships.size === 0 && ![...node.labels].some((label) => relevance.labels.has(label))) {
      graph.delete(node);
    }
  }
  const stored = (relevance.counting?.keys ?? []).flatMap((key) =>
    graph.entities.map(({ properties }) => Number(properties.get(key)) || 0),
  );
  const kept = new Symmetry(world, relevance, values.named).sample(
    copiesFor(problem, Math.ceil(stored.reduce((a, b) => Math.max(a, b), 0))),
  );
  for (const node of [...graph.nodes]) if (!kept.has(node)) graph.delete(node, true);
  return world;
}

export class ShortestPlan {
  private readonly start: World;
  private readonly args: Arguments;
  private readonly runner: PlanRunner;
  private readonly repair?: RepairSearch;

  constructor(
    private readonly problem: Problem,
    private readonly whole: World,
    private readonly watch: Watch,
  ) {
    const { task, relevance, values, maxNew } = problem;
    this.start = reduced(whole, problem);
    this.runner = new PlanRunner(task, task.invariants, whole.graph.nodesCreated + maxNew);
    const symmetry = new Symmetry(this.start, relevance, values.named);
    this.args = new Arguments(task.actions, this.start, relevance, values, symmetry, maxNew);
    this.repair = this.repairSearch();
    if (relevance.isUnrepeatable) watch.doubt('the outcome depends on the clock or on chance', 1);
    if (this.args.doubtful.length > 0) {
      watch.doubt(`only some values were tried for ${this.args.doubtful.join(' and ')}`, 1);
    }
  }

  get canRepair(): boolean {
    return this.repair !== undefined;
  }

  private repairSearch(): RepairSearch | undefined {
    const { task, maxNew } = this.problem;
    const translations = new Map(
      task.actions.map((action) => [
        action,
        translationOf({ ...action, parameters: this.args.parametersOf(action) }, task),
      ]),
    );
    const createsNodes = [...translations.values()].some(({ updates }) =>
      updates.some((each) => each.kind === 'create' && !each.site.ends),
    );
    // A node that one step creates has no name by which to pass it to a step that is inserted later.
    const fits = [...translations.values()].every(isExact) && !(createsNodes && task.actions.some(takesNodes));
    return fits ? new RepairSearch(task, translations, this.start, this.args, maxNew) : undefined;
  }

  private space(repair: RepairSearch | undefined): Space<World, Move> {
    const { runner, args, start, watch } = this;
    return {
      start,
      steps: (world, plan) => args.all(plan, world, repair?.moves.mayAct),
      after: (world, move, index) => watch.unlessUnsupported(() => runner.step(world, move, index)),
      keyOf: (world, plan) => `${args.freshIn(plan)} ${world.graph.nodesCreated} ${keyOfWorld(world)}`,
      isGoal: (world) => watch.unlessUnsupported(() => runner.isGoal(world)) === true,
      work: (WORK_PER_ENTITY * (start.graph.entities.length + 10)) / BREADTH_SHARE,
    };
  }

  /** Undefined if there is none. Throws Stopped. */
  async find(): Promise<Move[] | undefined> {
    const { watch, problem, repair } = this;
    const searches: { reports: Generator<Report<Move>>; work: number; isRepair: boolean }[] = [];
    if (repair && problem.only !== 'breadth-first') {
      searches.push({ reports: repair.run(problem.maxSteps), work: 0, isRepair: true });
    }
    if (problem.only !== 'repair') {
      searches.push({ reports: breadthFirst(this.space(repair), problem.maxSteps), work: 0, isRepair: false });
    }
    while (watch.ruledOut < problem.maxSteps) {
      const search = searches.reduce((a, b) => (b.work < a.work ? b : a));
      let report: Report<Move>;
      try {
        report = search.reports.next().value as Report<Move>;
      } catch (error) {
        if (!(error instanceof Unsupported || error instanceof TooLarge) || searches.length === 1) throw error;
        searches.splice(searches.indexOf(search), 1);
        continue;
      }
      if (report.kind === 'ruledOut') watch.ruledOut = Math.max(watch.ruledOut, report.steps);
      else if (report.kind === 'tried') {
        search.work = search.work + report.work;
        watch.tried = watch.tried + 1;
      } else if (this.accepts(report.plan, search.isRepair)) return report.plan;
      if (watch.isDue) await watch.breathe();
    }
    return undefined;
  }

  private accepts(plan: Move[], isRepair: boolean): boolean {
    const works = (world: World): boolean =>
      this.watch.unlessUnsupported(() => this.runner.succeeds(world, plan)) === true;
    const isWhole = this.start.graph.entities.length === this.whole.graph.entities.length;
    if (works(this.start) && (isWhole || works(this.whole))) return true;
    // Breadth-first search has dropped the other plans that lead through the same graphs.
    if (!isRepair) this.watch.doubt('some plans work only if Neo4j takes rows in a lucky order', plan.length);
    return false;
  }
}
