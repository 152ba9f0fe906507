// Which rows a query returns on one filling, whatever values its unknowns have.
import type { Entity } from '../../../interpreter/store/graph';
import { groupingKey } from '../../../language/values/compare';
import type { Value } from '../../../language/values/value';
import { equal, literal, valueOf } from '../../../logic/terms/atoms';
import { allOf, not } from '../../../logic/terms/boolean';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import type { Chase } from './chase';
import type { Demand, Model } from './filling';
import type { Unused } from './horn';
import type { Question } from './question';
import { Unseen } from './unseen';
import { preferring, unknownsIn, type ValueSolver, valueUnder } from './values';

export type Rows = Map<string, Value[]>;

interface Match {
  when: Term;
  outputs: Term[];
}

/** A returned node. Its labels are left out, as a completion may add to them. */
export const nodeValue = ({ id, properties }: Entity): Value =>
  new Map<string, Value>([
    ['id', `n${id}`],
    ['properties', properties],
  ]);

function listed<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

export class Judge {
  /** Rules that cannot all hold. */
  conflict?: Demand[];
  /** Values that meet every demand, if `hasModel`. */
  readonly model: Model = new Map();
  hasModel = true;
  readonly certain: Rows = new Map();
  /** Those that are neither certain, nor known to be missing from a completion. */
  readonly undecided: Rows = new Map();
  /** For a row that `model` gives, the changes to it after which the row is gone. */
  readonly escapes = new Map<string, Model>();
  private readonly unseen: Unseen;
  private readonly demandsOn = new Map<Term, Demand[]>();
  private readonly matchesOn = new Map<Term, Match[]>();

  constructor(
    readonly chase: Chase,
    unused: Unused[],
    private readonly values: ValueSolver,
  ) {
    this.unseen = new Unseen(chase.filling, unused);
  }

  /** `start`, and all that shares an unknown with it. `formulaOf` may leave a match out. */
  private around(
    start: Demand | Match,
    seen: Set<Demand | Match>,
    formulaOf?: (match: Match) => Term,
  ): [Term, Demand[]] {
    const formulas = [] as Term[];
    const demands = [] as Demand[];
    const unknowns = new Set<Term>();
    const take = (part: Demand | Match): void => {
      if (seen.has(part)) return;
      seen.add(part);
      if ('rule' in part) demands.push(part);
      const formula = 'rule' in part ? part.formula : (formulaOf?.(part) ?? TRUE);
      formulas.push(formula);
      for (const unknown of unknownsIn(formula)) unknowns.add(unknown);
    };
    take(start);
    for (const unknown of unknowns) {
      for (const parts of [this.demandsOn, this.matchesOn]) for (const part of parts.get(unknown) ?? []) take(part);
    }
    return [allOf(formulas), demands];
  }

  private async meetDemands(): Promise<void> {
    const { demands } = this.chase.filling;
    for (const demand of demands) {
      for (const unknown of unknownsIn(demand.formula)) listed(this.demandsOn, unknown, demand);
    }
    const seen = new Set<Demand>();
    const parts = demands.flatMap((demand) => (seen.has(demand) ? [] : [this.around(demand, seen)]));
    for (const [index, solution] of (await this.values.solve(parts.map(([formula]) => formula))).entries()) {
      if (solution === 'none') this.conflict ??= parts[index][1];
      if (!(solution instanceof Map)) this.hasModel = false;
      else {
        for (const [unknown, value] of preferring(solution, parts[index][0], (...gap) =>
          this.unseen.ownValues(...gap),
        )) {
          this.model.set(unknown, value);
          this.unseen.take(value);
        }
      }
    }
  }

  private matchesOf({ branches }: Question): Match[] {
    const { filling, matcher } = this.chase;
    const matches = [] as Match[];
    for (const branch of branches) {
      const binding = new Map(filling.names);
      matcher.each(branch, binding, (when) => {
        const nodes = branch.outputs.map((output) => binding.get(output));
        if (nodes.some((node) => node && filling.added.has(node))) return;
        const outputs = branch.outputs.map((output, index) =>
          nodes[index] ? literal(nodeValue(nodes[index])) : matcher.grounded(output, binding),
        );
        matches.push({ when, outputs });
      });
    }
    return matches;
  }

  /** A certain row is in every completion, so only those of one completion are candidates. */
  private candidates(question: Question): Map<string, { row: Value[]; matches: Match[] }> {
    const candidates = new Map<string, { row: Value[]; matches: Match[] }>();
    for (const match of this.matchesOf(question)) {
      const unknowns = unknownsIn(match.when, ...match.outputs);
      for (const unknown of unknowns) listed(this.matchesOn, unknown, match);
      const holds = valueUnder(match.when, this.model);
      if (holds === FALSE) continue;
      const row = match.outputs.map((output) => valueOf(valueUnder(output, this.model)));
      // The query meets an error there, such as a function of the wrong type.
      if (holds !== TRUE || !row.every((value) => value !== undefined)) this.hasModel = false;
      else if (unknowns.length === 0) this.certain.set(groupingKey(row), row);
      else if (!candidates.get(groupingKey(row))?.matches.push(match)) {
        candidates.set(groupingKey(row), { row, matches: [match] });
      }
    }
    return candidates;
  }

  /** It passes over the rows that are `known` to be certain. */
  async judge(question: Question, known: Rows): Promise<this> {
    await this.meetDemands();
    if (this.conflict) return this;
    const problems = [...this.candidates(question)].flatMap(([key, { row, matches }]) => {
      if (this.certain.has(key) || known.has(key)) return [];
      if (this.values.budget.isSpent) return (this.undecided.set(key, row), []);
      const wanted = row.map(literal);
      const misses = ({ when, outputs }: Match): Term => {
        const agree = outputs.map((output, index) => equal(output, wanted[index]));
        return agree.includes(FALSE) ? TRUE : not(allOf([when, ...agree]));
      };
      const seen = new Set<Match>();
      return matches.flatMap((match) =>
        seen.has(match) ? [] : { key, row, formula: this.around(match, seen, misses)[0] },
      );
    });
    const solutions = await this.values.solve(problems.map(({ formula }) => formula));
    for (const [index, { key, row, formula }] of problems.entries()) {
      const solution = solutions[index];
      if (solution === 'none') this.certain.set(key, row);
      if (!(solution instanceof Map) || !this.escape(key, solution, formula)) this.undecided.set(key, row);
    }
    return this;
  }

  /** Records the changes that the solution makes, and says whether they are sure to keep every rule. */
  private escape(key: string, solution: Model, formula: Term): boolean {
    const changes = this.escapes.get(key) ?? new Map<Term, Term>();
    const offers = new Map<Term, Term[]>();
    const before = (unknown: Term): Term => valueUnder(unknown, this.model);
    const wishes = (unknown: Term, value: Term): Term[] => {
      offers.set(unknown, this.unseen.ownValues(unknown, value));
      return [before(unknown), ...(offers.get(unknown) ?? [])];
    };
    const changed = [...preferring(solution, formula, wishes)].filter(([unknown, value]) => value !== before(unknown));
    for (const [unknown, value] of changed) changes.set(unknown, value);
    this.escapes.set(key, changes);
    return changed.every(([unknown, value]) => this.unseen.allows(unknown, value, offers.get(unknown) ?? []));
  }
}
