// Proposes rules from what a live graph holds.
import { LIMITS } from '../../base/limits';
import { type Constraint, demandsExistence, demandsUniqueness } from '../../language/model/constraint';
import type { Schema } from '../../language/model/schema';
import { printName, printValue } from '../../language/values/print';
import { Inspector } from '../../neo4j/database/inspector';
import { type Ends, Survey, type Tally, totalOf, type TypedKey } from '../../neo4j/database/survey';
import type { Connection } from '../../neo4j/driver/connection';
import { cycleSearch } from '../../neo4j/queries/rules';
import { isBareName } from '../../project/readers/rules';

export interface Proposal {
  name: string;
  /** As it stands in invariants.yaml. */
  rule: Record<string, string | string[]>;
  /** How many nodes or relationships it is about, and how many of them break it. */
  support: number;
  exceptions: number;
}

const KEY_LIKE = /(^|[_a-z])(id|Id|ID|key|Key|code|Code|slug|sku|isbn|email|Email|login|username|number|Number)$/;

/** What the nodes of one label hold under one key. */
interface Property {
  label: string;
  key: string;
  /** The commonest type of its values. */
  type: string;
  hasOneType: boolean;
  /** How many nodes have it, and how many of those have a value of that type. */
  holders: number;
  fitting: number;
}

/** A condition on one property that every node of its label may meet. */
interface Demand extends Pick<Proposal, 'support' | 'exceptions'> {
  property: Property;
  topic: 'required' | 'type';
  must: string;
}

type LabelSizes = ReadonlyMap<string, number>;

const totalWhere = <Kind>(tally: Tally<Kind>, test: (kind: Kind) => boolean): number =>
  totalOf(tally.filter(({ kind }) => test(kind)));

const sortedSet = (names: string[]): string[] => [...new Set(names)].sort();

const nodePattern = (variable: string, label: string | undefined): string =>
  label === undefined ? `(${variable})` : `(${variable}:${printName(label)})`;

const isNearlyAll = (part: number, whole: number): boolean => part >= whole * (1 - LIMITS.inference.exceptionShare);

function propertyOf(label: string, key: string, all: Tally<TypedKey>): Property {
  const types = all.filter(({ kind }) => kind.key === key);
  const [commonest, ...others] = types;
  const type = commonest.kind.type.replace(/ NOT NULL$/, '');
  // An empty list has a type of its own, and fits every other list type.
  const empty = type.startsWith('LIST') ? totalWhere(others, (kind) => kind.type.startsWith('LIST<NOTHING>')) : 0;
  return {
    label,
    key,
    type,
    hasOneType: others.length === 0,
    holders: totalOf(types),
    fitting: commonest.count + empty,
  };
}

/** The label that covers most of one end, and of those the narrowest. Undefined unless it covers nearly all. */
function labelAt(side: 'from' | 'to', ends: Tally<Ends>, sizes: LabelSizes): string | undefined {
  const covering = (label: string): number => totalWhere(ends, (kind) => kind[side].includes(label));
  const sizeOf = (label: string): number => sizes.get(label) ?? 0;
  const labels = [...new Set(ends.flatMap(({ kind }) => kind[side]))];
  const candidates = labels.filter((label) => isNearlyAll(covering(label), totalOf(ends)));
  return candidates.sort((a, b) => covering(b) - covering(a) || sizeOf(a) - sizeOf(b)).at(0);
}

function ruleName(words: string[]): string {
  const spaced = words.join('-').replace(/([a-z])([A-Z])/g, '$1-$2');
  return spaced.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '-');
}

export class Inference {
  private readonly survey: Survey;
  private readonly proposals: Proposal[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly schema: Schema,
    private readonly leastSupport: number,
  ) {
    this.survey = new Survey(connection);
  }

  /** Keeps the rule if it is likely enough, and says whether it did. */
  private propose(words: string[], rule: Proposal['rule'], support: number, exceptions = 0): boolean {
    const isLikely = support >= this.leastSupport && exceptions <= support * LIMITS.inference.exceptionShare;
    if (!isLikely) return false;
    let name = ruleName(words);
    while (this.proposals.some((each) => each.name === name)) name += '-too';
    this.proposals.push({ name, rule, support, exceptions });
    return true;
  }

  private isEnforced({ label, key }: Property, test: (constraint: Constraint) => boolean): boolean {
    return this.schema.constraints.some(
      (each) => each.entity === 'node' && each.label === label && each.keys.join() === key && test(each),
    );
  }

  private async allowedValues({ label, key, holders }: Property): Promise<void> {
    const values = await this.survey.values(label, key);
    const common = values
      .filter(({ count }) => count >= 3 || count * 100 > holders)
      .slice(0, LIMITS.inference.allowedValues);
    if (common.length < 2) return;
    const stored = `n.${printName(key)}`;
    const allowed = printValue(common.map(({ kind }) => kind).sort());
    const rule = { every: nodePattern('n', label), where: `${stored} IS NOT NULL`, must: `${stored} IN ${allowed}` };
    this.propose([label, key, 'values'], rule, holders, holders - totalOf(common));
  }

  private async uniqueness({ label, key, holders }: Property): Promise<void> {
    const rule = {
      never: `${nodePattern('n', label)}, ${nodePattern('other', label)}`,
      where: `n.${printName(key)} = other.${printName(key)} AND n <> other`,
    };
    const distinct = await this.survey.distinct(label, key);
    this.propose([label, key, 'unique'], rule, holders, holders - distinct);
  }

  /** A property may take few values, or another one on each node. */
  private async values(property: Property): Promise<void> {
    const { label, key, type, holders, hasOneType } = property;
    if (holders < this.leastSupport || !hasOneType || (type !== 'STRING' && type !== 'INTEGER')) return;
    const { sampled, distinct } = await this.survey.spread(label, key);
    const { allowedValues, leastRepeats } = LIMITS.inference;
    const hasFewValues = type === 'STRING' && distinct <= 2 * allowedValues && distinct * leastRepeats <= holders;
    const looksLikeKey = KEY_LIKE.test(key) && isNearlyAll(distinct, sampled);
    if (hasFewValues) await this.allowedValues(property);
    else if (looksLikeKey && !this.isEnforced(property, demandsUniqueness)) await this.uniqueness(property);
  }

  /** That it is there and has its type, unless a constraint says so. `total` counts the nodes of its label. */
  private demandsOn(property: Property, total: number): Demand[] {
    const { key, type, holders, fitting } = property;
    const stored = `n.${printName(key)}`;
    const demands: Demand[] = [];
    if (!this.isEnforced(property, demandsExistence)) {
      const must = `${stored} IS NOT NULL`;
      demands.push({ property, topic: 'required', must, support: total, exceptions: total - holders });
    }
    if (!type.includes('NOTHING') && !this.isEnforced(property, (each) => each.type !== undefined)) {
      const must = `${stored} IS :: ${type}`;
      demands.push({ property, topic: 'type', must, support: holders, exceptions: holders - fitting });
    }
    return demands;
  }

  /** What holds without exception shares one rule for each label, to keep the file short. */
  private async properties(label: string, total: number): Promise<void> {
    const every = nodePattern('n', label);
    const types = await this.survey.types(label);
    const properties = sortedSet(types.map(({ kind }) => kind.key)).map((key) => propertyOf(label, key, types));
    const demands = properties.flatMap((property) => this.demandsOn(property, total));

    const met = demands.filter(({ support, exceptions }) => exceptions === 0 && support >= this.leastSupport);
    const required = met.filter(({ topic }) => topic === 'required').map(({ must }) => must);
    const typed = met.filter(({ topic }) => topic === 'type').map(({ must }) => must);
    if (required.length > 0) this.propose([label, 'required'], { every, must: required.join(' AND ') }, total);
    if (typed.length > 0) this.propose([label, 'types'], { every, must: typed.join(' AND ') }, total);

    for (const property of properties) {
      const missed = demands.filter((each) => each.property === property && each.exceptions !== 0);
      for (const { topic, must, support, exceptions } of missed) {
        this.propose([label, property.key, topic], { every, must }, support, exceptions);
      }
      await this.values(property);
    }
  }

  private async cardinality(label: string, type: string, side: 'from' | 'to'): Promise<void> {
    const pattern = side === 'from' ? `(n)-[:${printName(type)}]->()` : `(n)<-[:${printName(type)}]-()`;
    const words = side === 'from' ? [label, type] : [label, 'incoming', type];
    const degrees = await this.survey.degrees(label, pattern);
    const none = totalWhere(degrees, (degree) => degree === 0n);
    const many = totalWhere(degrees, (degree) => degree === 2n);
    const total = totalOf(degrees);
    const every = nodePattern('n', label);
    const proposeAtMostOne = (): boolean =>
      this.propose([...words, 'at-most-one'], { every, must: `COUNT { ${pattern} } <= 1` }, total - none, many);
    const proposeAtLeastOne = (): boolean =>
      this.propose([...words, 'at-least-one'], { every, must: `EXISTS { ${pattern} }` }, total, none);

    // A half of "exactly one" that holds without exception is worth a rule, even if the whole nearly holds too.
    if (none > 0 && many === 0) proposeAtMostOne();
    if (many > 0 && none === 0) proposeAtLeastOne();
    const isOne = this.propose([...words, 'one'], { every, must: `COUNT { ${pattern} } = 1` }, total, none + many);
    if (isOne || none === 0 || many === 0) return;
    const isAtMostOne = proposeAtMostOne();
    if (!isAtMostOne) proposeAtLeastOne();
  }

  private async acyclicity(type: string, total: number): Promise<void> {
    if (total < this.leastSupport || !isBareName(type)) return;
    this.connection.activity = `looking for cycles of ${type}`;
    const search = cycleSearch([type]);
    const limit = Math.min(Math.floor(total * LIMITS.inference.exceptionShare) + 1, LIMITS.inference.cyclesCounted);
    const limited = { ...search, clauses: `${search.clauses} WITH r LIMIT ${limit}` };
    const cyclic = await new Inspector(this.connection.read).count([limited]);
    if (cyclic < limit) this.propose([type, 'acyclic'], { acyclic: type }, total, cyclic);
  }

  private async relationships(type: string, ends: Tally<Ends>, sizes: LabelSizes): Promise<void> {
    const total = totalOf(ends);
    const from = labelAt('from', ends, sizes);
    const to = labelAt('to', ends, sizes);
    if (from || to) {
      const fits = (labels: string[], label?: string): boolean => label === undefined || labels.includes(label);
      const fitting = totalWhere(ends, (kind) => fits(kind.from, from) && fits(kind.to, to));
      const endpoints = `${nodePattern('', from)}-[:${printName(type)}]->${nodePattern('', to)}`;
      this.propose([type, 'ends'], { endpoints }, total, total - fitting);
    }
    if (from) await this.cardinality(from, type, 'from');
    if (to) await this.cardinality(to, type, 'to');
    if (from === to) await this.acyclicity(type, total);
  }

  /** The commonest labels that never meet. One that always comes with a commoner one adds nothing. */
  private disjointness(sets: Tally<string[]>, sizes: LabelSizes): void {
    const candidates = [...sizes].filter(([label, size]) => size >= this.leastSupport && isBareName(label));
    const apart: string[] = [];
    for (const [label, size] of candidates.sort(([, a], [, b]) => b - a)) {
      let meetsAny = false;
      for (const other of apart) {
        const both = totalWhere(sets, (labels) => labels.includes(label) && labels.includes(other));
        if (both === 0) continue;
        meetsAny = true;
        this.propose([other, label, 'disjoint'], { disjoint: [other, label] }, size, both);
      }
      if (!meetsAny) apart.push(label);
    }
    if (apart.length < 2) return;
    const support = totalWhere(sets, (labels) => labels.some((each) => apart.includes(each)));
    this.propose(['kinds'], { disjoint: apart.sort() }, support);
  }

  async run(): Promise<Proposal[]> {
    const sets = await this.survey.labelSets();
    const ends = await this.survey.ends();
    const labels = sortedSet(sets.flatMap(({ kind }) => kind));
    const sizes = new Map(labels.map((label) => [label, totalWhere(sets, (own) => own.includes(label))]));
    this.disjointness(sets, sizes);
    for (const [label, size] of sizes) {
      if (size >= this.leastSupport) await this.properties(label, size);
    }
    for (const type of sortedSet(ends.map(({ kind }) => kind.type))) {
      const own = ends.filter(({ kind }) => kind.type === type);
      await this.relationships(type, own, sizes);
    }
    return this.proposals;
  }
}
