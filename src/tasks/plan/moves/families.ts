// Sorts the keys and parameters of a task into families, by where their values meet. A key or parameter is plain where
// it is only compared for equality or copied. Anywhere else it is computed with.
import type { Entry, Expression, NodePattern, RelationshipPattern } from '../../../language/cypher/ast';
import { constantOf, descendants, findAll, requiredLabels } from '../../../language/cypher/walk';
import type { Migration } from '../../../language/model/migration';
import { UUID_FUNCTIONS } from '../../../language/values/functions';
import type { Value } from '../../../language/values/value';
import { type Construct, entityVariables } from './reading';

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

  absorb(other: Family): void {
    for (const key of other.keys) this.keys.add(key);
    for (const label of other.homes) this.homes.add(label);
    this.literals.push(...other.literals);
    this.isComputed ||= other.isComputed;
    this.meetsComputed ||= other.meetsComputed;
    this.isWritten ||= other.isWritten;
    this.isCompared ||= other.isCompared;
  }
}

type Member = `key ${string}` | `parameter ${string}`;

export const keyMember = (key: string): Member => `key ${key}`;

export const parameterMember = (name: string, owner: Migration): Member =>
  `parameter ${JSON.stringify([owner.name, name])}`;

export class Families {
  /** The keys that something reads. */
  readonly keysRead = new Set<string>();
  readonly computedParameters = new Set<Member>();
  private readonly families = new Map<Member, Family>();

  of(member: Member): Family {
    const known = this.families.get(member);
    if (known) return known;
    const family = new Family();
    if (member.startsWith('key ')) family.keys.add(member.slice('key '.length));
    this.families.set(member, family);
    return family;
  }

  join(a: Member, b: Member): void {
    const kept = this.of(a);
    const gone = this.of(b);
    if (kept === gone) return;
    kept.absorb(gone);
    for (const [member, family] of this.families) if (family === gone) this.families.set(member, kept);
  }

  /** Takes in the syntax trees of an action, or those of the task itself. */
  add(trees: object[], owner: Migration): void {
    const walk = new FamilyWalk(this, trees, owner);
    // Parents come first, so a construct is known to be plain when its turn comes.
    for (const construct of descendants<Construct>(trees)) walk.visit(construct);
  }
}

/** What a map of properties does with its keys. `labels` are those of its pattern. */
interface Access {
  reads: boolean;
  writes: boolean;
  labels: string[];
}

const WRITING: Access = { reads: false, writes: true, labels: [] };

/** One pass over the trees of one owner. */
class FamilyWalk {
  private readonly plain = new Set<object>();
  private readonly entities: Set<string>;
  private readonly created: Set<object>;
  private readonly merged: Set<object>;

  constructor(
    private readonly families: Families,
    trees: object[],
    private readonly owner: Migration,
  ) {
    const creating = findAll(trees, 'create').flatMap(({ patterns }) => patterns);
    const merging = findAll(trees, 'merge').map(({ pattern }) => pattern);
    this.entities = entityVariables(trees);
    this.created = new Set(creating.flatMap(({ nodes, relationships }) => [...nodes, ...relationships]));
    this.merged = new Set([...findAll(merging, 'node'), ...findAll(merging, 'relationship')]);
  }

  visit(construct: Construct): void {
    switch (construct.kind) {
      case 'node':
      case 'relationship':
        return this.visitElement(construct);
      case 'setAll':
        return this.meetMap(construct.value, WRITING);
      case 'setProperty':
        return this.meetEntry(construct, WRITING);
      case 'isNull':
        this.plain.add(construct.operand);
        return;
      case 'comparison':
        return this.visitComparison(construct);
      case 'operator':
        return this.visitOperator(construct);
      case 'map':
        if (this.plain.has(construct)) return;
        for (const { key } of construct.entries) this.families.of(keyMember(key)).isComputed = true;
        return;
      case 'property':
        return this.visitProperty(construct);
      case 'parameter':
        return this.visitParameter(construct);
      default:
        // Nothing else makes its operands plain, so they count as computed with.
        return;
    }
  }

  private visitElement(element: NodePattern | RelationshipPattern): void {
    if (!element.properties) return;
    const isCreated = this.created.has(element);
    const writes = isCreated || this.merged.has(element);
    this.meetMap(element.properties, { reads: !isCreated, writes, labels: requiredLabels(element.labels) });
  }

  private visitComparison({ operator, left, right }: Expression & { kind: 'comparison' }): void {
    if (operator !== '=' && operator !== '<>') return;
    const own = this.memberOf(left) ? left : right;
    const member = this.memberOf(own);
    if (member) this.meet(member, own === left ? right : left, true);
    this.plain.add(own);
  }

  private visitOperator({ operator, left, right }: Expression & { kind: 'operator' }): void {
    const member = this.memberOf(left);
    if (operator !== 'IN' || right.kind !== 'list' || !member) return;
    for (const item of right.items) this.meet(member, item, true);
    this.plain.add(left);
  }

  private visitProperty(property: Expression & { kind: 'property' }): void {
    this.families.keysRead.add(property.key);
    const isPlain = this.plain.has(property) && this.memberOf(property) !== undefined;
    if (!isPlain) this.families.of(keyMember(property.key)).isComputed = true;
  }

  private visitParameter(parameter: Expression & { kind: 'parameter' }): void {
    const member = this.memberOf(parameter);
    if (!member || this.plain.has(parameter)) return;
    this.families.of(member).isComputed = true;
    this.families.computedParameters.add(member);
  }

  /** Defined for a parameter that is a value, and for a property of a node or a relationship. */
  private memberOf(expression: Expression): Member | undefined {
    if (expression.kind === 'property') {
      return this.isEntity(expression.subject) ? keyMember(expression.key) : undefined;
    }
    if (expression.kind !== 'parameter' || this.isEntity(expression)) return undefined;
    return parameterMember(expression.name, this.owner);
  }

  private isEntity(expression: Expression): boolean {
    if (expression.kind === 'variable') return this.entities.has(expression.name);
    return expression.kind === 'parameter' && this.owner.parameters.get(expression.name) === 'NODE';
  }

  /** The member is compared with `other`, or is given its value. */
  private meet(member: Member, other: Expression, compares: boolean): void {
    const twin = this.memberOf(other);
    if (twin) this.families.join(member, twin);
    const family = this.families.of(member);
    const value = constantOf(other);
    const isNewUuid = other.kind === 'call' && UUID_FUNCTIONS.has(other.name);
    if (!twin && value !== undefined) {
      family.literals.push(value);
    } else if (!twin && !isNewUuid) {
      family.isComputed = true;
      family.meetsComputed ||= member.startsWith('parameter ');
    }
    family.isCompared ||= compares;
    this.plain.add(other);
  }

  private meetEntry({ key, value }: Entry, { reads, writes, labels }: Access): void {
    this.meet(keyMember(key), value, reads);
    const family = this.families.of(keyMember(key));
    if (reads) this.families.keysRead.add(key);
    family.isWritten ||= writes;
    if (value.kind === 'parameter') for (const label of labels) family.homes.add(label);
  }

  private meetMap(map: Expression, access: Access): void {
    if (map.kind === 'map') for (const entry of map.entries) this.meetEntry(entry, access);
    this.plain.add(map);
  }
}
