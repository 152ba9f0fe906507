// Proposes rules from what a live graph holds.
import { LIMITS } from '../../base/limits';
import { demandsExistence, demandsUniqueness } from '../../language/model/constraint';
import type { Schema } from '../../language/model/schema';
import { printName, printValue } from '../../language/values/print';
import { Inspector } from '../../neo4j/database/inspector';
import { Survey, type Tally, totalOf } from '../../neo4j/database/survey';
import type { Connection } from '../../neo4j/driver/connection';
import { cycleSearch } from '../../neo4j/queries/rules';

export interface Proposal {
  name: string;
  /** As it stands in invariants.yaml. */
  rule: Record<string, string | string[]>;
  /** How many nodes or relationships it is about, and how many of them break it. */
  support: number;
  exceptions: number;
}

const KEY_LIKE = /(^|[_a-z])(id|Id|ID|key|Key|code|Code|slug|sku|isbn|email|Email|login|username|number|Number)$/;

export class Inference {
  private readonly survey: Survey;
  readonly proposals: Proposal[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly schema: Schema,
    private readonly leastSupport: number,
  ) {
    this.survey = new Survey(connection);
  }

  private propose(words: string[], rule: Proposal['rule'], support: number, exceptions = 0): boolean {
    const isLikely = support >= this.leastSupport && exceptions <= support * LIMITS.inference.exceptionShare;
    let name = words
      .join('-')
      .replace(/([a-z])([A-Z])/g, '$1-$2')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, '-');
    while (this.proposals.some((each) => each.name === name)) name += '-too';
    if (isLikely) this.proposals.push({ name, rule, support, exceptions });
    return isLikely;
  }

  private isEnforced(
    label: string,
    key: string,
    test: (constraint: Schema['constraints'][number]) => unknown,
  ): boolean {
    return this.schema.constraints.some(
      (each) => each.entity === 'node' && each.label === label && each.keys.join() === key && test(each),
    );
  }

  private async values(label: string, key: string, type: string, holders: number): Promise<void> {
    const every = `(n:${printName(label)})`;
    const own = `n.${printName(key)}`;
    const { sampled, distinct } = await this.survey.spread(label, key);
    if (
      type === 'STRING' &&
      distinct <= 2 * LIMITS.inference.allowedValues &&
      distinct * LIMITS.inference.leastRepeats <= holders
    ) {
      const common = (await this.survey.values(label, key))
        .filter(({ count }) => count >= 3 || count * 100 > holders)
        .slice(0, LIMITS.inference.allowedValues);
      const must = `${own} IN ${printValue(common.map(({ kind }) => kind).sort())}`;
      if (common.length > 1) {
        this.propose(
          [label, key, 'values'],
          { every, where: `${own} IS NOT NULL`, must },
          holders,
          holders - totalOf(common),
        );
      }
    } else if (
      KEY_LIKE.test(key) &&
      distinct >= sampled * (1 - LIMITS.inference.exceptionShare) &&
      !this.isEnforced(label, key, demandsUniqueness)
    ) {
      const rule = {
        never: `${every}, (other:${printName(label)})`,
        where: `${own} = other.${printName(key)} AND n <> other`,
      };
      this.propose([label, key, 'unique'], rule, holders, holders - (await this.survey.distinct(label, key)));
    }
  }

  /** What holds without exception shares one rule for each label, to keep the file short. */
  private async properties(label: string, total: number): Promise<void> {
    const every = `(n:${printName(label)})`;
    const all = await this.survey.types(label);
    const [required, typed, keys]: string[][] = [[], [], [...new Set(all.map(({ kind }) => kind[0]))].sort()];
    const later: (() => Promise<void>)[] = [];
    for (const key of keys) {
      const own = `n.${printName(key)}`;
      const types = all.filter(({ kind }) => kind[0] === key);
      const holders = totalOf(types);
      const type = types[0].kind[1].replace(/ NOT NULL$/, '');
      const note = (list: string[], word: string, must: string, support: number, exceptions: number): unknown =>
        exceptions === 0
          ? support >= this.leastSupport && list.push(must)
          : later.push(() =>
              Promise.resolve(void this.propose([label, key, word], { every, must }, support, exceptions)),
            );
      if (!this.isEnforced(label, key, demandsExistence)) {
        note(required, 'required', `${own} IS NOT NULL`, total, total - holders);
      }
      // An empty list has a type of its own, and fits every other list type.
      const fitting = totalOf(
        types.filter(
          ({ kind }, index) => index === 0 || (type.startsWith('LIST') && kind[1].startsWith('LIST<NOTHING>')),
        ),
      );
      if (!type.includes('NOTHING') && !this.isEnforced(label, key, (each) => each.type)) {
        note(typed, 'type', `${own} IS :: ${type}`, holders, holders - fitting);
      }
      if (holders >= this.leastSupport && /^(STRING|INTEGER)$/.test(type) && types.length === 1) {
        later.push(() => this.values(label, key, type, holders));
      }
    }
    if (required.length > 0) this.propose([label, 'required'], { every, must: required.join(' AND ') }, total);
    if (typed.length > 0) this.propose([label, 'types'], { every, must: typed.join(' AND ') }, total);
    for (const each of later) await each();
  }

  private async cardinality(label: string, type: string, isOutgoing: boolean): Promise<void> {
    const pattern = isOutgoing ? `(n)-[:${printName(type)}]->()` : `(n)<-[:${printName(type)}]-()`;
    const degrees = await this.survey.degrees(label, pattern);
    const [none, one, many] = [0n, 1n, 2n].map((degree) => degrees.find(({ kind }) => kind === degree)?.count ?? 0);
    const every = `(n:${printName(label)})`;
    const total = none + one + many;
    const words = [label, ...(isOutgoing ? [] : ['incoming']), type];
    const atMost = (): boolean =>
      this.propose([...words, 'at-most-one'], { every, must: `COUNT { ${pattern} } <= 1` }, one + many, many);
    const atLeast = (): boolean =>
      this.propose([...words, 'at-least-one'], { every, must: `EXISTS { ${pattern} }` }, total, none);
    if (none + many > 0 && many === 0) atMost();
    if (none + many > 0 && none === 0) atLeast();
    if (
      this.propose([...words, 'one'], { every, must: `COUNT { ${pattern} } = 1` }, total, none + many) ||
      none === 0 ||
      many === 0
    ) {
      return;
    }
    if (!atMost()) atLeast();
  }

  private async relationships(
    type: string,
    ends: Tally<[string, string[], string[]]>,
    sizes: ReadonlyMap<string, number>,
  ): Promise<void> {
    const total = totalOf(ends);
    const covering = (side: 1 | 2, label: string): number =>
      totalOf(ends.filter(({ kind }) => kind[side].includes(label)));
    // The label that covers most, and of those the narrowest.
    const [from, to] = ([1, 2] as const).map((side) =>
      [...new Set(ends.flatMap(({ kind }) => kind[side]))]
        .filter((label) => covering(side, label) >= total * (1 - LIMITS.inference.exceptionShare))
        .sort((a, b) => covering(side, b) - covering(side, a) || (sizes.get(a) ?? 0) - (sizes.get(b) ?? 0))
        .at(0),
    );
    const node = (label?: string): string => `(${label === undefined ? '' : `:${printName(label)}`})`;
    const fitting = totalOf(
      ends.filter(({ kind }) =>
        [from, to].every((label, side) => label === undefined || kind[side + 1].includes(label)),
      ),
    );
    if (from ?? to) {
      this.propose(
        [type, 'ends'],
        { endpoints: `${node(from)}-[:${printName(type)}]->${node(to)}` },
        total,
        total - fitting,
      );
    }
    if (from) await this.cardinality(from, type, true);
    if (to) await this.cardinality(to, type, false);
    if (from !== to || total < this.leastSupport || /^[:`([]|[|,*]/.test(type)) return;
    this.connection.activity = `looking for cycles of ${type}`;
    const search = cycleSearch([type]);
    const limit = Math.min(Math.floor(total * LIMITS.inference.exceptionShare) + 1, LIMITS.inference.cyclesCounted);
    const cyclic = await new Inspector(this.connection.read).count([
      { ...search, clauses: `${search.clauses} WITH r LIMIT ${limit}` },
    ]);
    if (cyclic < limit) this.propose([type, 'acyclic'], { acyclic: type }, total, cyclic);
  }

  /** The commonest labels that never meet. One that always comes with a commoner one adds nothing. */
  private disjointness(sets: Tally<string[]>, sizes: ReadonlyMap<string, number>): void {
    const kept: string[] = [];
    const labels = [...sizes]
      .filter(([label, size]) => size >= this.leastSupport && !/^[:`([]|[|,*]/.test(label))
      .sort((a, b) => b[1] - a[1]);
    for (const [label, size] of labels) {
      const shared = totalOf(
        sets.filter(({ kind }) => kind.includes(label) && kind.some((other) => kept.includes(other))),
      );
      if (shared === 0) kept.push(label);
      else {
        for (const other of kept) {
          const both = totalOf(sets.filter(({ kind }) => kind.includes(label) && kind.includes(other)));
          if (both > 0) this.propose([other, label, 'disjoint'], { disjoint: [other, label] }, size, both);
        }
      }
    }
    if (kept.length > 1) {
      this.propose(
        ['kinds'],
        { disjoint: kept.sort() },
        totalOf(sets.filter(({ kind }) => kind.some((each) => kept.includes(each)))),
      );
    }
  }

  async run(): Promise<Proposal[]> {
    const sets = await this.survey.labelSets();
    const ends = await this.survey.ends();
    const labels = [...new Set(sets.flatMap(({ kind }) => kind))].sort();
    const sizes = new Map(labels.map((label) => [label, totalOf(sets.filter(({ kind }) => kind.includes(label)))]));
    this.disjointness(sets, sizes);
    for (const [label, size] of sizes) if (size >= this.leastSupport) await this.properties(label, size);
    for (const type of [...new Set(ends.map(({ kind }) => kind[0]))].sort()) {
      await this.relationships(
        type,
        ends.filter(({ kind }) => kind[0] === type),
        sizes,
      );
    }
    return this.proposals;
  }
}
