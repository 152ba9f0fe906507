// What of a graph the actions and rules can tell apart. All else need not be read, and nodes that differ only in it
// are interchangeable.
import type { Expression, NodePattern, RelationshipPattern } from '../../../language/cypher/ast';
import { constantOf, descendants, findAll, possibleTypes, requiredLabels } from '../../../language/cypher/walk';
import { type Migration, treeOf } from '../../../language/model/migration';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { UUID_FUNCTIONS } from '../../../language/values/functions';
import type { Value } from '../../../language/values/value';
import { treesOf } from '../../../project/history/frame-stage';
import { takesNodes, type Task } from '../task/task';
import { addsUpRows, countsFreely, entityVariables, isOpaque, isUnrepeatable, type Node } from './reading';

/** Keys and parameters whose values may be compared with each other, or copied to each other. */
export class Family {
  readonly keys = new Set<string>();
  readonly literals: Value[] = [];
  /** The labels of the patterns that hold its parameters. */
  readonly homes = new Set<string>();
  /** Its values are ordered or computed with, so that two of them are never interchangeable. */
  isComputed = false;
  /** One of its parameters is compared with something computed, which no key need hold. */
  meetsComputed = false;
  isWritten = false;
  isCompared = false;
}

type Slot = `key ${string}` | `parameter ${string}`;

export class Relevance {
  /** Everything may matter. */
  readonly isOpaque: boolean;
  readonly labels: Set<string>;
  /** Undefined for all. */
  readonly types?: Set<string>;
  /** The keys that something reads. */
  readonly keys = new Set<string>();
  /** If not, a node matters only if it has one of the labels, or a relationship of one of the types. */
  readonly readsEveryNode: boolean;
  /** Counts are compared with numbers up to this, and with these keys. Undefined if they are used in other ways. */
  readonly counting?: { most: number; keys: string[] };
  /** The most things that one statement or rule can hold at once. */
  readonly width: number;
  /** It reads the clock, or draws lots. */
  readonly isUnrepeatable: boolean;
  private readonly families = new Map<Slot, Family>();
  private readonly computedParameters = new Set<Slot>();

  constructor({ actions, frame, invariants, constraints }: Task) {
    const owned = [frame, ...actions].map((owner): [Migration, object[]] => [owner, treesOf(owner)]);
    owned[0][1].push(...invariants.map(({ body }) => treeOf(body)));
    const trees = owned.flatMap(([, own]) => own);
    const nodes = descendants<Node>(trees);
    const { labels, types } = vocabularyIn(trees);
    for (const [owner, own] of owned) this.follow(own, owner);
    for (const { keys, entity, label, enforced } of constraints) {
      for (const key of keys) this.keys.add(key);
      (entity === 'node' ? labels : types).push(label);
      if (enforced) labels.push(enforced);
    }
    this.isOpaque = nodes.some(isOpaque);
    this.labels = new Set(labels);
    const readsEveryType = nodes.some(
      (node) =>
        (node.kind === 'relationship' && !possibleTypes(node.labels)) ||
        (node.kind === 'delete' && !node.detach && this.mayDeleteNodes(node.targets, trees)),
    );
    this.types = this.isOpaque || readsEveryType ? undefined : new Set(types);
    const isBare = ({ nodes: [first, second] }: { nodes: NodePattern[] }): boolean =>
      !second && requiredLabels(first.labels).length === 0;
    const hasDl = trees.some((tree) => !/^(query|match|readOnly)$/.test((tree as Node).kind));
    const mayStandStill = findAll(trees, 'relationship').some(({ length }) => length?.min === 0);
    this.readsEveryNode =
      this.isOpaque ||
      hasDl ||
      mayStandStill ||
      [frame, ...actions].some(takesNodes) ||
      findAll(trees, 'path').some(isBare);
    const holders = /^(node|relationship|exists|forall|atLeast|atMost|sequence)$/;
    this.width =
      2 + Math.max(...trees.map((tree) => descendants<Node>(tree).filter(({ kind }) => holders.test(kind)).length));
    const isWritten = (key: string): boolean => this.ofKey(key).isWritten;
    const counts = nodes.some(countsFreely) || trees.some((tree) => addsUpRows(tree, isWritten));
    this.counting = this.isOpaque || counts ? undefined : this.countingIn(nodes);
    this.isUnrepeatable = nodes.some(isUnrepeatable);
  }

  private mayDeleteNodes(targets: Expression[], trees: object[]): boolean {
    const namesOf = (kind: 'node' | 'relationship'): unknown[] => findAll(trees, kind).map(({ variable }) => variable);
    const aliases = findAll(trees, 'with').flatMap(({ items }) =>
      items.filter(({ aliased }) => aliased).map(({ name }) => name),
    );
    return targets.some(
      (each) =>
        each.kind !== 'variable' ||
        !namesOf('relationship').includes(each.name) ||
        [...namesOf('node'), ...aliases].includes(each.name),
    );
  }

  private countingIn(nodes: Node[]): Relevance['counting'] {
    const isCount = (node: Node): boolean => node.kind === 'subquery' && node.mode === 'count';
    const bounds = nodes.flatMap((node) =>
      node.kind === 'comparison'
        ? [node.left, node.right].filter((_, side) => isCount(side === 0 ? node.right : node.left))
        : [],
    );
    const keys = bounds.flatMap((each) =>
      each.kind === 'property' && !this.ofKey(each.key).isWritten ? [each.key] : [],
    );
    const numbers = bounds.flatMap((each) => (each.kind === 'literal' ? [Number(each.value) || 0] : []));
    if (keys.length + numbers.length < nodes.filter(isCount).length) return undefined;
    return { most: Math.max(1, ...numbers, ...nodes.map((node) => ('bound' in node ? node.bound : 0))), keys };
  }

  private family(slot: Slot): Family {
    if (!this.families.has(slot)) {
      this.families.set(slot, new Family());
      if (slot.startsWith('key ')) this.families.get(slot)?.keys.add(slot.slice('key '.length));
    }
    return this.families.get(slot) as Family;
  }

  private join(a: Slot, b: Slot): void {
    const kept = this.family(a);
    const gone = this.family(b);
    if (kept === gone) return;
    for (const key of gone.keys) kept.keys.add(key);
    for (const label of gone.homes) kept.homes.add(label);
    kept.literals.push(...gone.literals);
    kept.isComputed ||= gone.isComputed;
    kept.meetsComputed ||= gone.meetsComputed;
    kept.isWritten ||= gone.isWritten;
    kept.isCompared ||= gone.isCompared;
    for (const [slot, family] of this.families) if (family === gone) this.families.set(slot, kept);
  }

  private static slotOf = (name: string, owner: Migration): Slot => `parameter ${JSON.stringify([owner.name, name])}`;

  /** A key or parameter is plain where it is only compared for equality or copied. Anywhere else it is computed with. */
  private follow(trees: object[], owner: Migration): void {
    const plain = new Set<object>();
    const entities = entityVariables(trees);
    const slotOf = (node: Node): Slot | undefined => {
      if (node.kind === 'parameter') {
        return owner.parameters.get(node.name) === 'NODE' ? undefined : Relevance.slotOf(node.name, owner);
      }
      const isOfEntity =
        node.kind === 'property' &&
        ((node.subject.kind === 'variable' && entities.has(node.subject.name)) ||
          (node.subject.kind === 'parameter' && !slotOf(node.subject)));
      return isOfEntity ? `key ${node.key}` : undefined;
    };
    const meet = (slot: Slot, other: Expression, compares = true): void => {
      const twin = slotOf(other);
      const value = constantOf(other);
      if (twin) this.join(slot, twin);
      else if (value !== undefined) this.family(slot).literals.push(value);
      else if (other.kind !== 'call' || !UUID_FUNCTIONS.has(other.name)) {
        this.family(slot).isComputed = true;
        this.family(slot).meetsComputed ||= slot.startsWith('parameter ');
      }
      this.family(slot).isCompared ||= compares;
      plain.add(other);
    };
    const meetAll = (map: Expression | undefined, { reads = false, writes = false }, labels: string[] = []): void => {
      for (const { key, value } of map?.kind === 'map' ? map.entries : []) {
        meet(`key ${key}`, value, reads);
        if (reads) this.keys.add(key);
        this.ofKey(key).isWritten ||= writes;
        for (const label of value.kind === 'parameter' ? labels : []) this.ofKey(key).homes.add(label);
      }
      if (map) plain.add(map);
    };
    const elementsIn = (tree: unknown): (NodePattern | RelationshipPattern)[] => [
      ...findAll(tree, 'node'),
      ...findAll(tree, 'relationship'),
    ];
    const created = new Set(
      findAll(trees, 'create').flatMap(({ patterns }) =>
        patterns.flatMap(({ nodes, relationships }) => [...nodes, ...relationships]),
      ),
    );
    const merged = new Set(findAll(trees, 'merge').flatMap(({ pattern }) => elementsIn(pattern)));
    // Parents come first, so a node is known to be plain when its turn comes.
    for (const node of descendants<Node>(trees)) {
      if (node.kind === 'node' || node.kind === 'relationship') {
        meetAll(
          node.properties,
          { reads: !created.has(node), writes: created.has(node) || merged.has(node) },
          requiredLabels(node.labels),
        );
      } else if (node.kind === 'setAll') meetAll(node.value, { writes: true });
      else if (node.kind === 'setProperty') meetAll({ kind: 'map', entries: [node] }, { writes: true });
      else if (node.kind === 'isNull') plain.add(node.operand);
      else if (node.kind === 'comparison' && /^(=|<>)$/.test(node.operator)) {
        const [own, other] = slotOf(node.left) ? [node.left, node.right] : [node.right, node.left];
        if (slotOf(own)) meet(slotOf(own) as Slot, other);
        plain.add(own);
      } else if (
        node.kind === 'operator' &&
        node.operator === 'IN' &&
        node.right.kind === 'list' &&
        slotOf(node.left)
      ) {
        for (const item of node.right.items) meet(slotOf(node.left) as Slot, item);
        plain.add(node.left);
      } else if (node.kind === 'map' && !plain.has(node)) {
        for (const { key } of node.entries) this.ofKey(key).isComputed = true;
      } else if (node.kind === 'property' || node.kind === 'parameter') {
        const slot = node.kind === 'property' ? (`key ${node.key}` as const) : slotOf(node);
        if (node.kind === 'property') this.keys.add(node.key);
        if (!slot || (plain.has(node) && slotOf(node))) continue;
        this.family(slot).isComputed = true;
        if (node.kind === 'parameter') this.computedParameters.add(slot);
      }
    }
  }

  ofKey(key: string): Family {
    return this.family(`key ${key}`);
  }

  ofParameter(name: string, owner: Migration): Family {
    return this.family(Relevance.slotOf(name, owner));
  }

  /** If not, any one value is as good as another. */
  isRead(name: string, owner: Migration): boolean {
    const { isCompared, keys } = this.ofParameter(name, owner);
    const isComputedWith = this.computedParameters.has(Relevance.slotOf(name, owner));
    return this.isOpaque || isCompared || isComputedWith || [...keys].some((key) => this.keys.has(key));
  }

  /** Whether a parameter may need a value that is neither stored, nor written in the task, nor just any new one. */
  needsComputedValues(name: string, owner: Migration): boolean {
    const { isComputed, meetsComputed, isWritten, keys } = this.ofParameter(name, owner);
    const isComputedWith = this.isOpaque || this.computedParameters.has(Relevance.slotOf(name, owner));
    return (
      isComputedWith || meetsComputed || (this.isRead(name, owner) && isComputed && (isWritten || keys.size === 0))
    );
  }

  /**
   * No plan of this many arguments can tell more copies of something than this from just this many. `mostStored` is
   * the largest value of the keys in `counting`.
   */
  copiesNeeded(args: number, maxNew: number, mostStored: number): number {
    return this.counting ? args + this.width + Math.max(this.counting.most, mostStored, maxNew) + 1 : Infinity;
  }
}
