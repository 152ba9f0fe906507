// Runs plans on a concrete graph, by the interpreter.
import { LIMITS } from '../../../base/limits';
import { ruleHolds } from '../../../interpreter/rules';
import { runMigration } from '../../../interpreter/run';
import { GraphNode } from '../../../interpreter/store/graph';
import { PLAIN_SCHEDULE, type Schedule, type World } from '../../../interpreter/world';
import type { Rule } from '../../../language/model/migration';
import type { Operation } from '../../../language/model/operations';
import { printValue } from '../../../language/values/print';
import { type Value, ValueError } from '../../../language/values/value';
import { SCHEDULES } from '../../../prover/trial/trial';
import type { Action } from './file';
import { operationsOf, type Task } from './task';

/** An action with values for its parameters. A node stands for the one with its id, in any copy of the graph. */
export interface Move {
  action: Action;
  args: Value[];
}

/** An argument that is still open is `_`. */
export const keyOfMove = ({ action, args }: { action: Action; args: (Value | undefined)[] }): string =>
  `${action.name}(${args.map((arg) => (arg === undefined ? '_' : printValue(arg))).join()})`;

/** The argument for a node that the step creates, without labels. Its id is negative. */
export const blankNode = (number: number): GraphNode => new GraphNode(-number, new Map());

/** A world's bindings under this prefix are kept from the action, whose parameters may have the same names. */
const OUTER = 'outer ';
const UUIDS_PER_STEP = 1_000_000;
const UNLUCKY_SCHEDULE: Schedule = { rowOrder: 1, waits: 'nowhere' };

/** The doubt of a search that has dropped a plan which fails in some other order. */
export const LUCKY_ORDER = 'some plans work only if Neo4j takes rows in a lucky order';

const bindingOfBlank = (id: number): string => `new ${-id}`;

/** The node of this world that an argument stands for. */
export function nodeFor({ id }: GraphNode, { graph, bindings }: World): GraphNode | undefined {
  if (id < 0) return bindings.get(bindingOfBlank(id)) as GraphNode | undefined;
  for (const node of graph.nodes) if (node.id === id) return node;
  return undefined;
}

/** The world with a node for each blank argument that has none yet. */
function withBlanks(before: World, args: Value[]): World {
  const blanks = args.filter((arg) => arg instanceof GraphNode).filter(({ id }) => id < 0);
  if (blanks.every((blank) => nodeFor(blank, before))) return before;
  const world = before.graph.clone(before.bindings);
  for (const blank of blanks) {
    if (!nodeFor(blank, world)) world.bindings.set(bindingOfBlank(blank.id), world.graph.addNode());
  }
  return world;
}

/** The world as the action sees it. Undefined if a node that it is passed is gone. */
function entered(before: World, { action, args }: Move): World | undefined {
  const world = withBlanks(before, args);
  const values = args.map((arg) => (arg instanceof GraphNode ? nodeFor(arg, world) : arg));
  if (values.some((value) => value === undefined || (value instanceof GraphNode && value.deleted))) return undefined;
  const bindings = new Map(world.bindings);
  for (const [name, value] of world.bindings) bindings.set(OUTER + name, value);
  [...action.parameters.keys()].forEach((name, index) => bindings.set(`$${name}`, values[index] as Value));
  return { graph: world.graph, bindings };
}

/** The world with the bindings that it had before it was `entered`. */
function left({ graph, bindings }: World): World {
  const outer = [...bindings].filter(([name]) => name.startsWith(OUTER));
  return { graph, bindings: new Map(outer.map(([name, value]) => [name.slice(OUTER.length), value])) };
}

const allHold = (rules: Rule[], world: World): boolean => rules.every(({ body }) => ruleHolds(body, world));

/** Every method throws Unsupported where the interpreter cannot tell. */
export class PlanRunner {
  private readonly operations: Map<Action, Operation[]>;

  constructor(
    private readonly task: Task,
    /** These must hold after every step. */
    private readonly kept: Rule[],
    private readonly mostNodesCreated = Infinity,
  ) {
    this.operations = new Map(task.actions.map((action) => [action, operationsOf(action, task.constraints)]));
  }

  /**
   * The world after the step with this index; undefined if it cannot be taken, fails or breaks a rule.
   * `passed` gathers the results of this step that have kept the rules.
   */
  step(before: World, move: Move, index: number, schedule = PLAIN_SCHEDULE, passed?: Set<string>): World | undefined {
    try {
      const start = entered(before, move);
      if (!start || !allHold(move.action.requires, start)) return undefined;
      const order = { ...schedule, firstUuid: index * UUIDS_PER_STEP };
      const { world, failures } = runMigration(this.operations.get(move.action) as Operation[], start, order);
      if (failures.length > 0) return undefined;
      const key = passed ? keyOfWorld(world) : '';
      if (!passed?.has(key) && !allHold([...move.action.ensures, ...this.kept], world)) return undefined;
      passed?.add(key);
      return world.graph.nodesCreated > this.mostNodesCreated ? undefined : left(world);
    } catch (error) {
      if (error instanceof ValueError) return undefined;
      throw error;
    }
  }

  /** The start and the world after each step; undefined if a step fails. */
  worlds(start: World, moves: Move[], schedule = PLAIN_SCHEDULE, passed?: Set<string>[]): World[] | undefined {
    const worlds = [start];
    for (const [index, move] of moves.entries()) {
      const next = this.step(worlds[index], move, index, schedule, passed?.[index]);
      if (!next) return undefined;
      worlds.push(next);
    }
    return worlds;
  }

  isGoal(world: World): boolean {
    try {
      return allHold(this.task.frame.ensures, world);
    } catch (error) {
      if (error instanceof ValueError) return false;
      throw error;
    }
  }

  /** Whether the plan reaches the goal in every order that Neo4j may take rows in. */
  succeeds(start: World, moves: Move[]): boolean {
    const schedules =
      start.graph.nodes.size > LIMITS.plans.nodesInAllOrders ? [PLAIN_SCHEDULE, UNLUCKY_SCHEDULE] : SCHEDULES;
    const passed = moves.map(() => new Set<string>());
    return schedules.every((schedule) => {
      const end = this.worlds(start, moves, schedule, passed)?.at(-1);
      return end !== undefined && this.isGoal(end);
    });
  }
}

/** The nodes of `world` that the start did not have, given the start's `firstNewId`. */
export function newNodesIn(world: World, firstNewId: number): GraphNode[] {
  return [...world.graph.nodes].filter(({ id }) => id >= firstNewId);
}

export const firstNewId = ({ graph }: World): number =>
  graph.entities.reduce((most, { id }) => Math.max(most, id), -1) + 1;

function keyOfEntity({ labels, properties }: { labels: ReadonlySet<string>; properties: Map<string, Value> }): string {
  const byKey = [...properties].sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([...labels].sort()) + printValue(new Map(byKey));
}

/** Equal for worlds that have the same nodes, with the same labels, properties and relationships. */
export function keyOfWorld({ graph, bindings }: World): string {
  const nodes = [...graph.nodes].map((node) => `${node.id}${keyOfEntity(node)}`);
  const relationships = [...graph.relationships].map((each) => `${each.start.id}>${each.end.id}${keyOfEntity(each)}`);
  return [nodes, relationships.sort(), printValue(bindings)].join('\n');
}
