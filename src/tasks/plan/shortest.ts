// Finds a shortest plan on a graph in memory. Two searches take turns: one that repairs flaws, which suits large
// graphs, and breadth-first search, which suits long plans on small ones and needs no exact model of the actions.
import { TooLarge, Unsupported } from '../../base/errors';
import type { Graph } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { Arguments } from './moves/arguments';
import { breadthFirst, type Report, type Space } from './moves/breadth-first';
import type { Relevance } from './moves/relevance';
import { Symmetry } from './moves/symmetry';
import type { TaskValues } from './moves/values';
import { RepairSearch } from './repair/search';
import type { PlanBounds } from './task/bounds';
import { keyOfWorld, LUCKY_ORDER, type Move, PlanRunner } from './task/run';
import type { SearchRun } from './task/search-record';
import { isExact, takesNodes, type Task, translationOf } from './task/task';

export interface PlanningProblem extends PlanBounds {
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

/** How many nodes that are all alike a plan can tell apart. */
export function copiesFor({ task, relevance, maxSteps, maxNew }: PlanningProblem, mostStored: number): number {
  const mostArguments = maxSteps * Math.max(...task.actions.map(({ parameters }) => parameters.size));
  return relevance.copiesNeeded(mostArguments, maxNew, mostStored);
}

function dropUnread(graph: Graph, relevance: Relevance): void {
  for (const each of [...graph.relationships]) if (relevance.types?.has(each.type) === false) graph.delete(each);
  if (relevance.readsEveryNode) return;
  for (const node of [...graph.nodes]) {
    const isRead = node.relationships.size > 0 || [...node.labels].some((label) => relevance.labels.has(label));
    if (!isRead) graph.delete(node);
  }
}

/** The largest stored number that a count may be compared with. */
function mostStoredIn(graph: Graph, relevance: Relevance): number {
  let most = 0;
  for (const key of relevance.counting?.keys ?? []) {
    for (const { properties } of graph.entities) most = Math.max(most, Number(properties.get(key)) || 0);
  }
  return Math.ceil(most);
}

/** A copy without what nothing reads, and without more copies of anything than a plan can tell apart. */
function reduced(whole: World, problem: PlanningProblem): World {
  const { relevance, values } = problem;
  const world = whole.graph.clone(whole.bindings);
  const { graph } = world;
  for (const { properties } of graph.entities) values.exclude(properties.values());
  dropUnread(graph, relevance);
  const copies = copiesFor(problem, mostStoredIn(graph, relevance));
  const kept = new Symmetry(world, relevance, values.named).sample(copies);
  for (const node of [...graph.nodes]) if (!kept.has(node)) graph.delete(node, true);
  return world;
}

/** One of the two searches. That which has done less `work` goes next. */
interface Contender {
  reports: Generator<Report<Move>>;
  work: number;
  isRepair: boolean;
}

/** A search that meets a limit, or something that it has no model of, is dropped unless it is the last. */
function nextReport(contender: Contender, contenders: Contender[]): Report<Move> | 'dropped' {
  try {
    return contender.reports.next().value as Report<Move>;
  } catch (error) {
    const hasGivenUp = error instanceof Unsupported || error instanceof TooLarge;
    if (!hasGivenUp || contenders.length === 1) throw error;
    contenders.splice(contenders.indexOf(contender), 1);
    return 'dropped';
  }
}

export class ShortestPlan {
  private readonly start: World;
  private readonly args: Arguments;
  private readonly runner: PlanRunner;
  private readonly repair?: RepairSearch;

  constructor(
    private readonly problem: PlanningProblem,
    private readonly whole: World,
    private readonly run: SearchRun,
  ) {
    const { task, relevance, values, maxNew } = problem;
    this.start = reduced(whole, problem);
    this.runner = new PlanRunner(task, task.invariants, whole.graph.nodesCreated + maxNew);
    const symmetry = new Symmetry(this.start, relevance, values.named);
    this.args = new Arguments(task.actions, this.start, relevance, values, symmetry, maxNew);
    this.repair = this.repairSearch();
    if (relevance.isUnrepeatable) run.record.doubt('the outcome depends on the clock or on chance', 1);
    if (this.args.doubtful.length > 0) {
      run.record.doubt(`only some values were tried for ${this.args.doubtful.join(' and ')}`, 1);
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
    const { runner, args, start } = this;
    const { record } = this.run;
    return {
      start,
      steps: (world, plan) => args.all(plan, world, repair?.moves.mayAct),
      after: (world, move, index) => record.unlessUnsupported(() => runner.step(world, move, index)),
      keyOf: (world, plan) => `${args.freshIn(plan)} ${world.graph.nodesCreated} ${keyOfWorld(world)}`,
      isGoal: (world) => record.unlessUnsupported(() => runner.isGoal(world)) === true,
      work: (WORK_PER_ENTITY * (start.graph.entities.length + 10)) / BREADTH_SHARE,
    };
  }

  private contenders(): Contender[] {
    const { repair } = this;
    const { only, maxSteps } = this.problem;
    const contenders: Contender[] = [];
    if (repair && only !== 'breadth-first') contenders.push({ reports: repair.run(maxSteps), work: 0, isRepair: true });
    if (only !== 'repair') {
      contenders.push({ reports: breadthFirst(this.space(repair), maxSteps), work: 0, isRepair: false });
    }
    return contenders;
  }

  /** Undefined if there is none. Throws Stopped. */
  async find(): Promise<Move[] | undefined> {
    const { clock, record } = this.run;
    const contenders = this.contenders();
    while (record.ruledOut < this.problem.maxSteps) {
      const contender = contenders.reduce((a, b) => (b.work < a.work ? b : a));
      const report = nextReport(contender, contenders);
      if (report === 'dropped') continue;
      switch (report.kind) {
        case 'ruledOut':
          record.ruleOut(report.steps);
          break;
        case 'tried':
          contender.work += report.work;
          record.tried++;
          break;
        case 'plan':
          if (this.accepts(report.plan, contender.isRepair)) return report.plan;
      }
      if (clock.needsBreath) await clock.breathe();
    }
    return undefined;
  }

  private accepts(plan: Move[], isRepair: boolean): boolean {
    const { record } = this.run;
    const works = (world: World): boolean => record.unlessUnsupported(() => this.runner.succeeds(world, plan)) === true;
    const isWhole = this.start.graph.entities.length === this.whole.graph.entities.length;
    if (works(this.start) && (isWhole || works(this.whole))) return true;
    // Breadth-first search has dropped the other plans that lead through the same graphs.
    if (!isRepair) record.doubt(LUCKY_ORDER, plan.length);
    return false;
  }
}
