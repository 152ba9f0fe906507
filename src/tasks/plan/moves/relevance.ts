// What of a graph the actions and rules can tell apart. All else need not be read, and nodes that differ only in it
// are interchangeable.
import type { Expression } from '../../../language/cypher/ast';
import { descendants } from '../../../language/cypher/walk';
import { type Migration, treeOf } from '../../../language/model/migration';
import { vocabularyIn } from '../../../language/model/vocabulary';
import { treesOf } from '../../../project/history/frame-stage';
import { takesNodes, type Task } from '../task/task';
import { Families, type Family, keyMember, parameterMember } from './families';
import {
  addsUpRows,
  type Construct,
  countsFreely,
  isOpaque,
  isUnrepeatable,
  seesBareNodes,
  seesEveryType,
  thingsHeldBy,
} from './reading';

/** Counts are compared with numbers up to `most`, and with these keys. */
interface Counting {
  most: number;
  keys: string[];
}

const isCount = (construct: Construct): boolean => construct.kind === 'subquery' && construct.mode === 'count';

function comparedWithCount(construct: Construct): Expression[] {
  if (construct.kind !== 'comparison') return [];
  const bounds: Expression[] = [];
  if (isCount(construct.right)) bounds.push(construct.left);
  if (isCount(construct.left)) bounds.push(construct.right);
  return bounds;
}

export class Relevance {
  /** Everything may matter. */
  readonly isOpaque: boolean;
  readonly labels: Set<string>;
  /** Undefined for all. */
  readonly types?: Set<string>;
  /** The keys that something reads. */
  readonly keys: Set<string>;
  /** If not, a node matters only if it has one of the labels, or a relationship of one of the types. */
  readonly readsEveryNode: boolean;
  /** Undefined if counts are used in other ways. */
  readonly counting?: Counting;
  /** The most things that one statement or rule can hold at once. */
  readonly width: number;
  /** It reads the clock, or draws lots. */
  readonly isUnrepeatable: boolean;
  private readonly families = new Families();

  constructor({ actions, frame, invariants, constraints }: Task) {
    const trees: object[] = [];
    for (const owner of [frame, ...actions]) {
      const own = treesOf(owner);
      if (owner === frame) own.push(...invariants.map(({ body }) => treeOf(body)));
      this.families.add(own, owner);
      trees.push(...own);
    }
    this.keys = this.families.keysRead;
    const { labels, types } = vocabularyIn(trees);
    for (const { keys, entity, label, enforced } of constraints) {
      for (const key of keys) this.keys.add(key);
      if (entity === 'node') labels.push(label);
      else types.push(label);
      if (enforced) labels.push(enforced);
    }
    const constructs = descendants<Construct>(trees);
    this.isOpaque = constructs.some(isOpaque);
    this.labels = new Set(labels);
    this.types = this.isOpaque || seesEveryType(trees) ? undefined : new Set(types);
    this.readsEveryNode = this.isOpaque || [frame, ...actions].some(takesNodes) || seesBareNodes(trees);
    this.width = 2 + Math.max(...trees.map(thingsHeldBy));
    this.counting = this.isOpaque ? undefined : this.countingIn(trees, constructs);
    this.isUnrepeatable = constructs.some(isUnrepeatable);
  }

  private countingIn(trees: object[], constructs: Construct[]): Counting | undefined {
    const isWritten = (key: string): boolean => this.ofKey(key).isWritten;
    if (constructs.some(countsFreely) || trees.some((tree) => addsUpRows(tree, isWritten))) return undefined;
    const keys: string[] = [];
    const numbers: number[] = [];
    for (const bound of constructs.flatMap(comparedWithCount)) {
      if (bound.kind === 'property' && !isWritten(bound.key)) keys.push(bound.key);
      if (bound.kind === 'literal') numbers.push(Number(bound.value) || 0);
    }
    if (keys.length + numbers.length < constructs.filter(isCount).length) return undefined;
    const inDl = constructs.flatMap((each) => (each.kind === 'atLeast' || each.kind === 'atMost' ? each.bound : []));
    return { most: Math.max(1, ...numbers, ...inDl), keys };
  }

  ofKey(key: string): Family {
    return this.families.of(keyMember(key));
  }

  ofParameter(name: string, owner: Migration): Family {
    return this.families.of(parameterMember(name, owner));
  }

  private isComputedWith(name: string, owner: Migration): boolean {
    return this.isOpaque || this.families.computedParameters.has(parameterMember(name, owner));
  }

  /** If not, any one value is as good as another. */
  isRead(name: string, owner: Migration): boolean {
    const { isCompared, keys } = this.ofParameter(name, owner);
    return this.isComputedWith(name, owner) || isCompared || [...keys].some((key) => this.keys.has(key));
  }

  /** Whether a parameter may need a value that is neither stored, nor written in the task, nor just any new one. */
  needsComputedValues(name: string, owner: Migration): boolean {
    const { isComputed, meetsComputed, isWritten, keys } = this.ofParameter(name, owner);
    if (this.isComputedWith(name, owner) || meetsComputed) return true;
    return this.isRead(name, owner) && isComputed && (isWritten || keys.size === 0);
  }

  /**
   * No plan of this many arguments can tell more copies of something than this from just this many. `mostStored` is
   * the largest value of the keys in `counting`.
   */
  copiesNeeded(args: number, maxNew: number, mostStored: number): number {
    return this.counting ? args + this.width + Math.max(this.counting.most, mostStored, maxNew) + 1 : Infinity;
  }
}
