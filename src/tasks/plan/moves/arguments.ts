// The arguments that are worth trying on one graph: one of each kind, and those that the plan has used.
import { LIMITS } from '../../../base/limits';
import { type Entity, GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { groupingKey } from '../../../language/values/compare';
import { type CypherType, hasType } from '../../../language/values/types';
import { typeOf, type Value } from '../../../language/values/value';
import { type Action, numberTwin } from '../task/file';
import { blankNode, firstNewId, type Move, newNodesIn } from '../task/run';
import type { Family } from './families';
import type { Relevance } from './relevance';
import type { Symmetry } from './symmetry';
import { fitting, neighbouringValues, type TaskValues } from './values';

/** A move whose arguments are not all chosen. */
export interface OpenMove {
  action: Action;
  args: (Value | undefined)[];
}

/** A parameter that takes a value. `fresh` are the new values of each kind. */
interface ValueSlot {
  name: string;
  family: Family;
  type: CypherType;
  fresh: Value[][];
  isComputed: boolean;
}

/** A parameter of an action. Without a family, it takes a node. */
type Slot = ValueSlot | { name: string; family?: undefined };

function storedIn(entities: Entity[], keys: Iterable<string>): Value[] {
  return [...keys].flatMap((key) =>
    entities.map(({ properties }) => properties.get(key)).filter((value) => value !== undefined),
  );
}

/** 1 and 1.0 are one candidate, as they are equal. But once stored, a rule about types tells them apart. */
function spellingsOf(value: Value, slot: Slot): Value[] {
  if (!slot.family?.isWritten) return [value];
  const twin = numberTwin(value);
  return twin !== null && hasType(twin, slot.type) ? [value, twin] : [value];
}

const booleansFor = ({ options }: CypherType): Value[] =>
  options.some(({ name }) => name === 'BOOLEAN') ? [true, false] : [];

export class Arguments {
  /** The parameters for which the values tried may not be enough. */
  readonly doubtful: string[] = [];
  private readonly slots = new Map<Action, Slot[]>();
  private readonly families: (Family | undefined)[] = [];
  private readonly blanks: GraphNode[];
  private readonly representatives = new Map<string, GraphNode[]>();
  private readonly onRelationships = new Map<Family, Value[]>();
  private readonly firstNewId: number;

  constructor(
    actions: Action[],
    private readonly start: World,
    private readonly relevance: Relevance,
    private readonly values: TaskValues,
    private readonly symmetry: Symmetry,
    private readonly maxNew: number,
  ) {
    this.blanks = Array.from({ length: maxNew }, (_, index) => blankNode(index + 1));
    this.firstNewId = firstNewId(start);
    for (const action of actions) {
      const slots = [...action.parameters].map(([name, type]) =>
        type === 'NODE' ? { name } : this.slotFor(name, type, action),
      );
      this.slots.set(action, slots);
    }
  }

  private slotsOf(action: Action): Slot[] {
    return this.slots.get(action) as Slot[];
  }

  private valueSlots(): ValueSlot[] {
    return [...this.slots.values()].flat().filter((slot) => slot.family !== undefined);
  }

  private slotFor(name: string, type: CypherType, action: Action): ValueSlot {
    const family = this.relevance.ofParameter(name, action);
    const { graph } = this.start;
    const fresh = this.values.fresh(type, family);
    const isBoolean = type.options.every((option) => option.name === 'BOOLEAN');
    const isShort = fresh.some(({ length }) => length < this.maxNew);
    const isComputed = this.relevance.needsComputedValues(name, action);
    if (!isBoolean && (isShort || isComputed)) this.doubtful.push(`$${name} of ${action.name}`);
    this.families.push(family);
    this.onRelationships.set(family, storedIn([...graph.relationships], family.keys));
    return { name, family, type, fresh, isComputed };
  }

  /** Its parameters, with ANY narrowed to the types of the values that are tried. Comparisons are then far simpler. */
  parametersOf(action: Action): Action['parameters'] {
    return new Map(this.slotsOf(action).map((slot) => [slot.name, slot.family ? this.narrowedType(slot) : 'NODE']));
  }

  private narrowedType({ family, type }: ValueSlot): CypherType {
    const kin = this.valueSlots().filter((other) => other.family === family);
    const isOpen = family.isComputed || kin.some(({ isComputed }) => isComputed);
    if (isOpen || !type.options.some(({ name }) => name === 'ANY')) return type;
    const values = [
      ...kin.flatMap((other) => [...other.fresh.flat(), ...booleansFor(other.type)]),
      ...this.values.named(family),
      ...storedIn(this.start.graph.entities, family.keys),
    ];
    const twins = family.isWritten ? values.map(numberTwin) : [];
    const names = [...new Set([...values, ...twins].map(typeOf))].filter((name) => name !== 'NULL');
    return { ...type, options: names.map((name) => ({ name })) };
  }

  private usedBy(moves: OpenMove[], family: Family | undefined): Value[] {
    return moves.flatMap(({ action, args }) =>
      args.filter((arg, index): arg is Value => arg !== undefined && this.slotsOf(action)[index].family === family),
    );
  }

  /** Equal for plans after which the same arguments are worth trying. */
  keyOfUsed(plan: Move[]): string {
    const keys = plan.flatMap(({ action, args }) =>
      this.slotsOf(action).map(({ family }, index) => `${this.families.indexOf(family)} ${groupingKey(args[index])}`),
    );
    return [...new Set(keys)].sort().join();
  }

  /** The nodes that the moves pass, as such or by name. */
  private touchedBy(moves: OpenMove[]): GraphNode[] {
    const touched: GraphNode[] = [];
    for (const { action, args } of moves) {
      for (const [index, { family }] of this.slotsOf(action).entries()) {
        const arg = args[index];
        if (arg === undefined) continue;
        const node = family ? this.symmetry.holderOf(family, arg)?.node : (arg as GraphNode | null);
        if (node) touched.push(node);
      }
    }
    return touched;
  }

  private representativesAfter(moves: OpenMove[]): GraphNode[] {
    const touched = this.touchedBy(moves);
    const key = [...new Set(touched.map(({ id }) => id))].sort().join();
    if (this.representatives.size > LIMITS.caches.planRepresentatives) this.representatives.clear();
    if (!this.representatives.has(key)) this.representatives.set(key, this.symmetry.representatives(touched));
    return this.representatives.get(key) as GraphNode[];
  }

  /** The blank nodes are alike, so each is tried only once the one before it is used. */
  private nodeCandidates(moves: OpenMove[], now?: World): Value[] {
    const used = this.usedBy(moves, undefined);
    const blanks = this.blanks.filter(
      (each, index) => index === 0 || used.includes(this.blanks[index - 1]) || used.includes(each),
    );
    const named = new Set(now?.bindings.values());
    const created = now ? newNodesIn(now, this.firstNewId).filter((each) => !named.has(each)) : [];
    return [...this.representativesAfter(moves), ...created, ...blanks];
  }

  /** The likeliest come first. */
  private valueCandidates(action: Action, slot: ValueSlot, moves: OpenMove[], now?: World): Value[] {
    const { name, family, type } = slot;
    if (!this.relevance.isRead(name, action)) return [slot.fresh[0][0] ?? false];
    const nodes = this.representativesAfter(moves);
    const used = this.usedBy(moves, family);
    const isAtHome = ({ labels }: GraphNode): boolean => [...family.homes].some((label) => labels.has(label));
    const known = [
      ...storedIn(nodes.filter(isAtHome), family.keys),
      ...used,
      ...this.nextFresh(slot, used),
      ...this.values.named(family),
      ...storedIn(nodes, family.keys),
      ...(this.onRelationships.get(family) ?? []),
      ...booleansFor(type),
    ];
    return fitting(slot.isComputed ? [...this.computedValues(now ?? this.start), ...known] : known, type);
  }

  /** The first new value of each kind that is not yet used. */
  private nextFresh({ fresh }: ValueSlot, used: Value[]): Value[] {
    const spent = new Set(used.map(groupingKey));
    return fresh
      .map((list) => list.slice(0, this.maxNew).find((each) => !spent.has(groupingKey(each))))
      .filter((each) => each !== undefined);
  }

  /** The values that something computes with, and those near them. */
  private computedValues({ graph }: World): Value[] {
    const { relevance } = this;
    const keys = [...relevance.keys].filter((key) => relevance.isOpaque || relevance.ofKey(key).isComputed);
    const stored = storedIn(graph.entities, keys);
    return neighbouringValues([...this.values.literals, ...this.start.bindings.values(), ...stored]);
  }

  private spellings({ action, args }: Move): Move[] {
    let lists: Value[][] = [[]];
    for (const [index, slot] of this.slotsOf(action).entries()) {
      const options = spellingsOf(args[index], slot);
      lists = lists.flatMap((list) => options.map((arg) => [...list, arg]));
    }
    return lists.map((list) => ({ action, args: list }));
  }

  /** The ways to choose the missing arguments after `plan`. `now` is where the plan leads, if that is known. */
  *completions(plan: Move[], open: OpenMove, now?: World, mayHelp?: (move: OpenMove) => boolean): Generator<Move> {
    const { action, args } = open;
    const index = args.indexOf(undefined);
    if (mayHelp?.(open) === false) return;
    if (index < 0) return yield* this.spellings(open as Move);
    const slot = this.slotsOf(action)[index];
    const moves = [...plan, open];
    const candidates = slot.family ? this.valueCandidates(action, slot, moves, now) : this.nodeCandidates(moves, now);
    for (const value of candidates) {
      yield* this.completions(plan, { action, args: args.with(index, value) }, now, mayHelp);
    }
  }

  *all(plan: Move[], now?: World, mayHelp?: (move: OpenMove) => boolean): Generator<Move> {
    for (const [action, slots] of this.slots) {
      yield* this.completions(plan, { action, args: slots.map(() => undefined) }, now, mayHelp);
    }
  }

  /** The move that stands for all that do the same after `plan`, but to other nodes of the same kinds. */
  canonical(plan: Move[], { action, args }: OpenMove): OpenMove {
    const imageOf = this.symmetry.renaming(this.touchedBy(plan));
    const renamed = this.slotsOf(action).map(({ family }, index) => {
      const arg = args[index];
      if (arg instanceof GraphNode) return imageOf(arg);
      const holder = family && arg !== undefined ? this.symmetry.holderOf(family, arg) : undefined;
      return holder ? imageOf(holder.node).properties.get(holder.key) : arg;
    });
    return { action, args: renamed };
  }

  /** How many of the new values the plan has used up. */
  freshIn(plan: Move[]): number {
    const spent = this.valueSlots().flatMap((slot) => {
      const used = new Set(this.usedBy(plan, slot.family).map(groupingKey));
      return slot.fresh.flatMap((list) => list.slice(0, this.maxNew)).filter((each) => used.has(groupingKey(each)));
    });
    return spent.length;
  }
}
