// `plan search`: a shortest plan from one graph.
import { InputError } from '../../base/errors';
import { ruleHolds, type World } from '../../interpreter/run';
import { Graph, GraphNode } from '../../interpreter/store/graph';
import type { Constraint } from '../../language/model/constraint';
import type { ParameterOptions } from '../../language/model/given-parameters';
import type { Rule } from '../../language/model/migration';
import { equals } from '../../language/values/compare';
import { ifConclusive } from '../../language/values/conclusive';
import type { Value, ValueMap } from '../../language/values/value';
import { type ConnectionOptions, withConnection } from '../../neo4j/driver/connection';
import { Relevance } from './moves/relevance';
import { TaskValues } from './moves/values';
import { type SaveOptions, Saver } from './save';
import { type Problem, ShortestPlan } from './shortest';
import { nodesFitting, parameterValues, type Start, startFromFile, startOnDatabase } from './start';
import { type Bounds, boundsFrom } from './task/bounds';
import { type Argument, asPattern, type PlanStep } from './task/file';
import { type Answer, concluded, patternOf, planned } from './task/outcome';
import type { PlanResult } from './task/result';
import { type Move, nodeFor, PlanRunner } from './task/run';
import { loadTask, narrowed, onDatabase, type Task, type TaskOptions } from './task/task';
import { Watch, type WatchOptions } from './task/watch';

export interface PlanSearchOptions
  extends TaskOptions, ConnectionOptions, ParameterOptions, WatchOptions, SaveOptions, Partial<Bounds> {}

class Search {
  private readonly bounds: Bounds;
  /** The pattern of an argument that another node fits too. */
  private ambiguous?: string;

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
  result(unenforced: Constraint[], watch: Watch): Promise<PlanResult> {
    return concluded(watch, this.bounds, async () => {
      for (const rule of [...unenforced, ...this.task.frame.requires]) {
        if (await this.start.breaks(rule)) {
          throw new InputError(`the graph does not satisfy ${rule.name}`, rule.location);
        }
      }
      return this.answer(watch);
    });
  }

  private async answer(watch: Watch): Promise<Answer> {
    const task = narrowed({ ...this.task, frame: { ...this.task.frame, requires: [] } });
    // A rule that no action can break is still needed if the graph breaks it already.
    const broken: Rule[] = [];
    for (const rule of this.task.invariants) {
      if (!task.invariants.includes(rule) && (await this.start.breaks(rule))) broken.push(rule);
    }
    task.invariants = [...task.invariants, ...broken];
    const relevance = new Relevance(task);
    const values = new TaskValues(task, relevance, this.bounds.maxNew, this.parameters);
    const problem: Problem = { task, relevance, values, ...this.bounds };
    const world = await this.start.world(problem);
    const { nodes, relationships } = world.graph;
    const read =
      this.options.graph === undefined ? { nodes: nodes.size, relationships: relationships.size } : undefined;
    const moves = await new ShortestPlan(problem, world, watch).find();
    if (!moves) {
      const names = task.invariants
        .filter((rule) => broken.includes(rule) || breaksRule(world, rule))
        .map(({ name }) => name);
      return {
        verdict: 'none',
        read,
        message:
          names.length > 0
            ? `the graph breaks ${names.join(' and ')}, which the first step would have to repair`
            : undefined,
      };
    }
    const worlds = new PlanRunner(task, []).worlds(world, moves) as World[];
    const steps: PlanStep[] = [];
    for (const [index, move] of moves.entries()) steps.push(await this.stepFor(move, world, worlds[index]));
    return {
      verdict: 'found',
      plan: steps.map(planned),
      read,
      ...(this.ambiguous === undefined
        ? { saved: this.saver.save(this.task, steps, this.parameters) }
        : { message: `several nodes fit ${this.ambiguous}, so the plan cannot be saved. Give them ids` }),
    };
  }

  private async stepFor({ action, args }: Move, start: World, before: World): Promise<PlanStep> {
    const own: Argument[] = [];
    for (const value of args) {
      own.push(value instanceof GraphNode ? await this.describe(value, start, before) : { kind: 'value', value });
    }
    return { action, args: own };
  }

  /** By its name, or else by the fewest properties that only it has just before the step. */
  private async describe(node: GraphNode, start: World, before: World): Promise<Argument> {
    if (node.id < 0) return { kind: 'new', number: -node.id };
    const { nameKey } = this.task.project;
    const now = nodeFor(node, before) as GraphNode;
    const then = nodeFor(node, start);
    const stored = then ? [...(await this.start.propertiesOf(then))].filter(([key]) => !then.properties.has(key)) : [];
    const labels = [...now.labels];
    const all = new Map([...stored, ...now.properties]);
    const isUnique = async (pattern: Argument & { kind: 'pattern' }): Promise<boolean> => {
      const othersIn = (world: World): number => nodesFitting(pattern, world).filter(({ id }) => id !== node.id).length;
      const own = then && nodesFitting(pattern, withProperties(then, stored)).length;
      return (await this.start.count(pattern)) - (own ?? 0) - othersIn(start) + othersIn(before) === 0;
    };
    const name = all.get(nameKey);
    if (name !== undefined && (await isUnique(asPattern({ kind: 'name', value: name }, nameKey)))) {
      return {
        kind: 'name',
        value: name,
        isLate: !then || !equals(then.properties.get(nameKey) ?? new Map(stored).get(nameKey) ?? null, name),
      };
    }
    for (const entry of all) {
      if (await isUnique({ kind: 'pattern', labels, properties: new Map([entry]) })) {
        return { kind: 'pattern', labels, properties: new Map([entry]) };
      }
    }
    const whole = { kind: 'pattern', labels, properties: all } as const;
    if (!(await isUnique(whole))) this.ambiguous ??= patternOf(whole);
    return whole;
  }
}

const breaksRule = (world: World, { body }: Rule): boolean => ifConclusive(() => ruleHolds(body, world)) === false;

/** A graph of just this node, with more properties. */
function withProperties({ labels, properties }: GraphNode, more: [string, Value][]): World {
  const graph = new Graph();
  graph.addNode(labels, new Map([...more, ...properties]));
  return { graph, bindings: new Map() };
}

export async function searchPlan(file: string, options: PlanSearchOptions = {}): Promise<PlanResult> {
  const task = await loadTask(file, options);
  const parameters = parameterValues(task, options);
  const saver = new Saver(task, options);
  const watch = new Watch(options);
  if (options.graph !== undefined) {
    const start = startFromFile(options.graph, task, parameters);
    return new Search(task, start, parameters, options, saver).result(
      task.constraints.filter(({ uncertain }) => !uncertain),
      watch,
    );
  }
  return withConnection(options, task.project.connection, async (connection) => {
    const live = await onDatabase(task, connection, options);
    const start = await startOnDatabase(connection, live, parameters, options);
    return new Search(live, start, parameters, options, saver).result(live.unenforced, watch);
  });
}
