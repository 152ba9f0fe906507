// Which rows a query returns on one filling, whatever values its unknowns have.
import type { Entity } from '../../../interpreter/store/graph';
import { groupingKey } from '../../../language/values/compare';
import type { Value } from '../../../language/values/value';
import { equal, literal, valueOf } from '../../../logic/terms/atoms';
import { allOf, not } from '../../../logic/terms/boolean';
import { FALSE, type Term, TRUE } from '../../../logic/terms/term';
import { preferring, unknownsIn, valueUnder } from './assignments';
import type { Chase } from './chase';
import type { Assignment, Demand } from './filling';
import type { UnusedRule } from './horn';
import type { Question } from './question';
import { Unseen } from './unseen';
import type { ValueSolver } from './values';

/** Rows of an answer, by their `groupingKey`. */
export type AnswerRows = Map<string, Value[]>;

interface Match {
  when: Term;
  outputs: Term[];
}

/** A row that one completion has, and the matches that give it there. */
interface Candidate {
  key: string;
  row: Value[];
  matches: Match[];
}

/** Values that satisfy the formula keep the rules, and take the row from some of its matches. */
interface Challenge {
  candidate: Candidate;
  formula: Term;
}

/** A returned node. Its labels are left out, as a completion may add to them. */
export const nodeValue = ({ id, properties }: Entity): Value =>
  new Map<string, Value>([
    ['id', `n${id}`],
    ['properties', properties],
  ]);

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** When the match does not give this row. */
function misses({ when, outputs }: Match, row: Term[]): Term {
  const agree = outputs.map((output, index) => equal(output, row[index]));
  return agree.includes(FALSE) ? TRUE : not(allOf([when, ...agree]));
}

export class Judgement {
  /** Rules that cannot all hold. */
  conflict?: Demand[];
  /** Values that meet every demand, if `hasAssignment`. */
  readonly assignment: Assignment = new Map();
  hasAssignment = true;
  readonly certain: AnswerRows = new Map();
  /** Those that are neither certain, nor known to be missing from a completion. */
  readonly undecided: AnswerRows = new Map();
  /** For a row that `assignment` gives, the changes to it after which the row is gone. */
  readonly escapes = new Map<string, Assignment>();
  private readonly unseen: Unseen;
  private readonly demandsOn = new Map<Term, Demand[]>();
  private readonly matchesOn = new Map<Term, Match[]>();

  constructor(
    readonly chase: Chase,
    unused: UnusedRule[],
    private readonly values: ValueSolver,
  ) {
    this.unseen = new Unseen(chase.filling, unused);
  }

  /** It passes over the rows that are `known` to be certain. */
  async decide(question: Question, known: AnswerRows): Promise<void> {
    await this.meetDemands();
    if (this.conflict) return;
    const challenges: Challenge[] = [];
    for (const candidate of this.candidates(question)) {
      const { key, row } = candidate;
      if (this.certain.has(key) || known.has(key)) continue;
      if (this.values.budget.isSpent) this.undecided.set(key, row);
      else for (const formula of this.waysToMiss(candidate)) challenges.push({ candidate, formula });
    }
    const solutions = await this.values.solve(challenges.map(({ formula }) => formula));
    for (const [index, { candidate, formula }] of challenges.entries()) {
      const { key, row } = candidate;
      const solution = solutions[index];
      if (solution === 'none') this.certain.set(key, row);
      const escapes = solution instanceof Map && this.escape(key, solution, formula);
      if (!escapes) this.undecided.set(key, row);
    }
  }

  /** `start`, and all that shares an unknown with it. `formulaOf` may leave a match out. */
  private around(
    start: Demand | Match,
    seen: Set<Demand | Match>,
    formulaOf: (match: Match) => Term = () => TRUE,
  ): { formula: Term; demands: Demand[] } {
    const formulas: Term[] = [];
    const demands: Demand[] = [];
    const unknowns = new Set<Term>();
    const take = (part: Demand | Match): void => {
      if (seen.has(part)) return;
      seen.add(part);
      if ('rule' in part) demands.push(part);
      const formula = 'rule' in part ? part.formula : formulaOf(part);
      formulas.push(formula);
      for (const unknown of unknownsIn(formula)) unknowns.add(unknown);
    };
    take(start);
    for (const unknown of unknowns) {
      this.demandsOn.get(unknown)?.forEach(take);
      this.matchesOn.get(unknown)?.forEach(take);
    }
    return { formula: allOf(formulas), demands };
  }

  private async meetDemands(): Promise<void> {
    const { demands } = this.chase.filling;
    for (const demand of demands) {
      for (const unknown of unknownsIn(demand.formula)) addTo(this.demandsOn, unknown, demand);
    }
    const seen = new Set<Demand>();
    const groups = demands.flatMap((demand) => (seen.has(demand) ? [] : this.around(demand, seen)));
    const solutions = await this.values.solve(groups.map(({ formula }) => formula));
    for (const [index, group] of groups.entries()) {
      const solution = solutions[index];
      if (solution === 'none') this.conflict ??= group.demands;
      if (solution instanceof Map) this.adopt(solution, group.formula);
      else this.hasAssignment = false;
    }
  }

  private adopt(solution: Assignment, formula: Term): void {
    const preferred = preferring(solution, formula, (unknown, value) => this.unseen.ownValues(unknown, value));
    for (const [unknown, value] of preferred) {
      this.assignment.set(unknown, value);
      this.unseen.take(value);
    }
  }

  /** Without those that return a placeholder. */
  private matchesOf({ branches }: Question): Match[] {
    const { filling } = this.chase;
    const matches: Match[] = [];
    for (const branch of branches) {
      this.chase.matches.each(branch, filling.names, (when, binding) => {
        const nodes = branch.outputs.map((output) => binding.get(output));
        if (nodes.some((node) => node && filling.added.has(node))) return;
        const outputs = branch.outputs.map((output, index) =>
          nodes[index] ? literal(nodeValue(nodes[index])) : filling.grounded(output, binding),
        );
        matches.push({ when, outputs });
      });
    }
    return matches;
  }

  /** A certain row is in every completion, so only those of one completion are candidates. */
  private candidates(question: Question): Iterable<Candidate> {
    const candidates = new Map<string, Candidate>();
    for (const match of this.matchesOf(question)) {
      const unknowns = unknownsIn(match.when, ...match.outputs);
      for (const unknown of unknowns) addTo(this.matchesOn, unknown, match);
      const holds = valueUnder(match.when, this.assignment);
      if (holds === FALSE) continue;
      const row = match.outputs.map((output) => valueOf(valueUnder(output, this.assignment)));
      if (holds !== TRUE || !row.every((value) => value !== undefined)) {
        // The query meets an error there, such as a function of the wrong type.
        this.hasAssignment = false;
        continue;
      }
      const key = groupingKey(row);
      const known = candidates.get(key);
      if (unknowns.length === 0) this.certain.set(key, row);
      else if (known) known.matches.push(match);
      else candidates.set(key, { key, row, matches: [match] });
    }
    return candidates.values();
  }

  /** One formula for each group of its matches that share unknowns. The row is certain if any has no solution. */
  private waysToMiss({ row, matches }: Candidate): Term[] {
    const wanted = row.map(literal);
    const seen = new Set<Match>();
    const formulaOf = (match: Match): Term => misses(match, wanted);
    return matches.flatMap((match) => (seen.has(match) ? [] : this.around(match, seen, formulaOf).formula));
  }

  /** Records the changes that the solution makes, and says whether they are sure to keep every rule. */
  private escape(key: string, solution: Assignment, formula: Term): boolean {
    const changes = this.escapes.get(key) ?? new Map<Term, Term>();
    const offers = new Map<Term, Term[]>();
    const before = (unknown: Term): Term => valueUnder(unknown, this.assignment);
    const wishes = (unknown: Term, value: Term): Term[] => {
      const own = this.unseen.ownValues(unknown, value);
      offers.set(unknown, own);
      return [before(unknown), ...own];
    };
    const changed = [...preferring(solution, formula, wishes)].filter(([unknown, value]) => value !== before(unknown));
    for (const [unknown, value] of changed) changes.set(unknown, value);
    this.escapes.set(key, changes);
    return changed.every(([unknown, value]) => this.unseen.allows(unknown, value, offers.get(unknown) ?? []));
  }
}
