// The arguments that are worth trying on one graph: one of each kind, and those that the plan has used.
import { LIMITS } from '../../../base/limits';
import { GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { groupingKey } from '../../../language/values/compare';
import { type CypherType, hasType } from '../../../language/values/types';
import { typeOf, type Value } from '../../../language/values/value';
import { type Action, numberTwin } from '../task/file';
import { blankNode, firstNewId, type Move, newNodesIn } from '../task/run';
import type { Family, Relevance } from './relevance';
import type { Symmetry } from './symmetry';
import { fitting, neighbouringValues, type TaskValues } from './values';

/** A move whose arguments are not all chosen. */
export interface OpenMove {
  action: Action;
  args: (Value | undefined)[];
}

/** Without a family, it takes a node. */
type Slot =
  | { name: string; family?: undefined }
  | { name: string; family: Family; type: CypherType; fresh: Value[][]; isComputed: boolean };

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
      this.slots.set(
        action,
        [...action.parameters].map(([name, type]) => (type === 'NODE' ? { name } : this.slotFor(name, type, action))),
      );
    }
  }

  private slotFor(name: string, type: CypherType, action: Action): Slot {
    const family = this.relevance.ofParameter(name, action);
    const { graph } = this.start;
    const fresh = this.values.fresh(type, family);
    const isBoolean = type.options.every((option) => option.name === 'BOOLEAN');
    const isShort = fresh.some(({ length }) => length < this.maxNew);
    const isComputed = this.relevance.needsComputedValues(name, action);
    if (!isBoolean && (isShort || isComputed)) this.doubtful.push(`$${name} of ${action.name}`);
    this.families.push(family);
    this.onRelationships.set(family, this.storedIn([...graph.relationships], family.keys));
    return { name, family, type, fresh, isComputed };
  }

  /** Its parameters, with ANY narrowed to the types of the values that are tried. Comparisons are then far simpler. */
  parametersOf(action: Action): Action['parameters'] {
    const narrowed = (slot: Slot): CypherType | 'NODE' => {
      if (!slot.family) return 'NODE';
      const { family, type } = slot;
      const kin = [...this.slots.values()].flat().flatMap((other) => (other.family === family ? [other] : []));
      const isOpen = family.isComputed || kin.some(({ isComputed }) => isComputed);
      if (isOpen || !type.options.some(({ name }) => name === 'ANY')) return type;
      const values = kin
        .flatMap((other) => [...other.fresh.flat(), ...booleansFor(other.type)])
        .concat(this.values.named(family), this.storedIn(this.start.graph.entities, family.keys));
      const names = [...new Set([...values, ...(family.isWritten ? values.map(numberTwin) : [])].map(typeOf))].filter(
        (name) => name !== 'NULL',
      );
      return { ...type, options: names.map((name) => ({ name })) };
    };
    return new Map((this.slots.get(action) as Slot[]).map((slot) => [slot.name, narrowed(slot)]));
  }

  private storedIn(entities: { properties: Map<string, Value> }[], keys: Iterable<string>): Value[] {
    return [...keys].flatMap((key) =>
      entities.flatMap(({ properties }) => (properties.has(key) ? [properties.get(key) as Value] : [])),
    );
  }

  private usedBy(moves: OpenMove[], family: Family | undefined): Value[] {
    return moves.flatMap(({ action, args }) =>
      args.filter((arg, index): arg is Value => arg !== undefined && this.slots.get(action)?.[index].family === family),
    );
  }

  /** Equal for plans after which the same arguments are worth trying. */
  keyOfUsed(plan: Move[]): string {
    const keys = plan.flatMap(({ action, args }) =>
      (this.slots.get(action) as Slot[]).map(
        ({ family }, index) => `${this.families.indexOf(family)} ${groupingKey(args[index])}`,
      ),
    );
    return [...new Set(keys)].sort().join();
  }

  private touchedBy(moves: OpenMove[]): GraphNode[] {
    return moves.flatMap(({ action, args }) =>
      (this.slots.get(action) as Slot[]).flatMap(({ family }, index) => {
        const arg = args[index];
        if (arg === undefined) return [];
        return (family ? this.symmetry.holderOf(family, arg)?.node : (arg as GraphNode)) ?? [];
      }),
    );
  }

  private representativesAfter(moves: OpenMove[]): GraphNode[] {
    const touched = this.touchedBy(moves);
    const key = [...new Set(touched.map(({ id }) => id))].sort().join();
    if (this.representatives.size > LIMITS.caches.planRepresentatives) this.representatives.clear();
    if (!this.representatives.has(key)) this.representatives.set(key, this.symmetry.representatives(touched));
    return this.representatives.get(key) as GraphNode[];
  }

  private candidates(action: Action, slot: Slot, moves: OpenMove[], now?: World): Value[] {
    const nodes = this.representativesAfter(moves);
    const used = this.usedBy(moves, slot.family);
    if (!slot.family) {
      const blanks = this.blanks.filter(
        (each, index) => index === 0 || used.includes(this.blanks[index - 1]) || used.includes(each),
      );
      const named = new Set(now?.bindings.values());
      return [...nodes, ...(now ? newNodesIn(now, this.firstNewId).filter((each) => !named.has(each)) : []), ...blanks];
    }
    const { name, family, type } = slot;
    if (!this.relevance.isRead(name, action)) return [slot.fresh[0][0] ?? false];
    const spent = new Set(used.map(groupingKey));
    const fresh = slot.fresh.flatMap((list) =>
      list
        .slice(0, this.maxNew)
        .filter((each) => !spent.has(groupingKey(each)))
        .slice(0, 1),
    );
    const isAtHome = ({ labels }: GraphNode): boolean => [...family.homes].some((label) => labels.has(label));
    const known = [
      ...this.storedIn(nodes.filter(isAtHome), family.keys),
      ...used,
      ...fresh,
      ...this.values.named(family),
      ...this.storedIn(nodes, family.keys),
      ...(this.onRelationships.get(family) ?? []),
      ...booleansFor(type),
    ];
    if (!slot.isComputed) return fitting(known, type);
    const computed = [...this.relevance.keys].filter(
      (key) => this.relevance.isOpaque || this.relevance.ofKey(key).isComputed,
    );
    const stored = this.storedIn((now ?? this.start).graph.entities, computed);
    return fitting(
      [...neighbouringValues([...this.values.literals, ...this.start.bindings.values(), ...stored]), ...known],
      type,
    );
  }

  /** 1 and 1.0 are one candidate, as they are equal. But once stored, a rule about types tells them apart. */
  private spellings({ action, args }: Move): Move[] {
    const options = (this.slots.get(action) as Slot[]).map((slot, index) => {
      const twin = slot.family?.isWritten ? numberTwin(args[index]) : null;
      return slot.family && twin !== null && hasType(twin, slot.type) ? [args[index], twin] : [args[index]];
    });
    return options
      .reduce<Value[][]>((lists, own) => lists.flatMap((list) => own.map((arg) => [...list, arg])), [[]])
      .map((each) => ({ action, args: each }));
  }

  /** The ways to choose the missing arguments after `plan`. `now` is where the plan leads, if that is known. */
  *completions(plan: Move[], open: OpenMove, now?: World, mayHelp?: (move: OpenMove) => boolean): Generator<Move> {
    const { action, args } = open;
    const index = args.indexOf(undefined);
    if (mayHelp?.(open) === false) return;
    if (index < 0) return yield* this.spellings(open as Move);
    for (const value of this.candidates(action, (this.slots.get(action) as Slot[])[index], [...plan, open], now)) {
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
    const renamed = (this.slots.get(action) as Slot[]).map(({ family }, index) => {
      const arg = args[index];
      if (arg instanceof GraphNode) return imageOf(arg);
      const holder = family && arg !== undefined ? this.symmetry.holderOf(family, arg) : undefined;
      return holder ? imageOf(holder.node).properties.get(holder.key) : arg;
    });
    return { action, args: renamed };
  }

  /** How many of the new values the plan has used up. */
  freshIn(plan: Move[]): number {
    const spent = [...this.slots.values()].flat().flatMap((slot) => {
      if (!slot.family) return [];
      const used = new Set(this.usedBy(plan, slot.family).map(groupingKey));
      return slot.fresh.flatMap((list) => list.slice(0, this.maxNew)).filter((each) => used.has(groupingKey(each)));
    });
    return spent.length;
  }
}
