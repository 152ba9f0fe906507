// `plan search`: a shortest plan from one graph.
import { InputError } from '../../base/errors';
import { ruleHolds } from '../../interpreter/rules';
import type { World } from '../../interpreter/world';
import type { Constraint } from '../../language/model/constraint';
import type { ParameterOptions } from '../../language/model/given-parameters';
import type { Rule } from '../../language/model/migration';
import { ifConclusive } from '../../language/values/conclusive';
import type { ValueMap } from '../../language/values/value';
import { type ConnectionOptions, withConnection } from '../../neo4j/driver/connection';
import { Relevance } from './moves/relevance';
import { TaskValues } from './moves/values';
import { NodeDescriber } from './node-arguments';
import { type SaveOptions, Saver } from './save';
import { type PlanningProblem, ShortestPlan } from './shortest';
import { parameterValues, type Start, startFromFile, startOnDatabase } from './start';
import { boundsFrom, type PlanBounds } from './task/bounds';
import type { PlanStep } from './task/file';
import { concluded, type PlanAnswer, planned } from './task/outcome';
import type { PlanResult } from './task/result';
import { type Move, PlanRunner } from './task/run';
import { beginSearch, type SearchControls, type SearchRun } from './task/search-record';
import { loadTask, onDatabase, type Task, type TaskOptions, withRulesAtRisk } from './task/task';

export interface PlanSearchOptions
  extends TaskOptions, ConnectionOptions, ParameterOptions, SearchControls, SaveOptions, Partial<PlanBounds> {}

const breaksRule = (world: World, { body }: Rule): boolean => ifConclusive(() => ruleHolds(body, world)) === false;

function whyNoPlan(broken: Rule[]): string | undefined {
  if (broken.length === 0) return undefined;
  const names = broken.map(({ name }) => name).join(' and ');
  return `the graph breaks ${names}, which the first step would have to repair`;
}

class Search {
  private readonly bounds: PlanBounds;

  constructor(
    private readonly task: Task,
    private readonly start: Start,
    private readonly parameters: ValueMap,
    private readonly options: PlanSearchOptions,
    private readonly saver: Saver,
  ) {
    this.bounds = boundsFrom(options);
  }

  /** `unenforced` are the constraints that the graph may not meet. */
  result(unenforced: Constraint[], run: SearchRun): Promise<PlanResult> {
    return concluded(run.record, this.bounds, async () => {
      for (const rule of [...unenforced, ...this.task.frame.requires]) {
        if (await this.start.breaks(rule)) {
          throw new InputError(`the graph does not satisfy ${rule.name}`, rule.location);
        }
      }
      return this.answer(run);
    });
  }

  private async answer(run: SearchRun): Promise<PlanAnswer> {
    const atRisk = withRulesAtRisk({ ...this.task, frame: { ...this.task.frame, requires: [] } });
    // A rule that no action can break is still needed if the graph breaks it already.
    const brokenOthers = await this.brokenAmong(
      this.task.invariants.filter((rule) => !atRisk.invariants.includes(rule)),
    );
    const task = { ...atRisk, invariants: [...atRisk.invariants, ...brokenOthers] };
    const relevance = new Relevance(task);
    const values = new TaskValues(task, relevance, this.bounds.maxNew, this.parameters);
    const problem: PlanningProblem = { task, relevance, values, ...this.bounds };
    const world = await this.start.world(problem);
    const read = this.amountRead(world);
    const moves = await new ShortestPlan(problem, world, run).find();
    if (moves) return this.found(moves, task, world, read);
    const broken = [...atRisk.invariants.filter((rule) => breaksRule(world, rule)), ...brokenOthers];
    return { verdict: 'none', read, message: whyNoPlan(broken) };
  }

  private async brokenAmong(rules: Rule[]): Promise<Rule[]> {
    const broken: Rule[] = [];
    for (const rule of rules) if (await this.start.breaks(rule)) broken.push(rule);
    return broken;
  }

  private amountRead({ graph }: World): PlanResult['read'] {
    const isLive = this.options.graph === undefined;
    return isLive ? { nodes: graph.nodes.size, relationships: graph.relationships.size } : undefined;
  }

  private async found(moves: Move[], task: Task, world: World, read: PlanResult['read']): Promise<PlanAnswer> {
    const worlds = new PlanRunner(task, []).worlds(world, moves) as World[];
    const describer = new NodeDescriber(this.start, world, task.project.nameKey);
    const steps: PlanStep[] = [];
    for (const [index, move] of moves.entries()) steps.push(await describer.stepFor(move, worlds[index]));
    const answer: PlanAnswer = { verdict: 'found', plan: steps.map(planned), read };
    if (describer.ambiguous !== undefined) {
      return {
        ...answer,
        message: `several nodes fit ${describer.ambiguous}, so the plan cannot be saved. Give them ids`,
      };
    }
    return { ...answer, saved: this.saver.save(this.task, steps, this.parameters) };
  }
}

export async function searchPlan(file: string, options: PlanSearchOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const parameters = parameterValues(task, options);
  const saver = new Saver(task, options);
  const run = beginSearch(options);
  if (options.graph !== undefined) {
    const start = startFromFile(options.graph, task, parameters);
    const constraints = task.constraints.filter(({ uncertain }) => !uncertain);
    return new Search(task, start, parameters, options, saver).result(constraints, run);
  }
  return withConnection(options, task.project.connection, async (connection) => {
    const live = await onDatabase(task, connection, options);
    const start = await startOnDatabase(connection, live, parameters, options);
    return new Search(live, start, parameters, options, saver).result(live.unenforced, run);
  });
}
