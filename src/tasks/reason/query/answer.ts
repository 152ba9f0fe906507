// The certain rows lie between those of the chase that is cut off, and those of any completion. Where the two meet,
// the answer is complete.
import { LIMITS } from '../../../base/limits';
import { nodesIn } from '../../../interpreter/breaches';
import { ruleHolds } from '../../../interpreter/rules';
import { runQuery } from '../../../interpreter/run';
import { findBreach } from '../../../interpreter/store/constraints';
import type { Entity, GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import { type Constraint, demandsUniqueness } from '../../../language/model/constraint';
import type { Rule } from '../../../language/model/migration';
import { groupingKey } from '../../../language/values/compare';
import { ifConclusive } from '../../../language/values/conclusive';
import { Reference, type Value } from '../../../language/values/value';
import { Chase, type Horizon } from './chase';
import type { Demand, Filling } from './filling';
import type { Horn } from './horn';
import { type AnswerRows, Judgement, nodeValue } from './judgement';
import type { Question } from './question';
import type { ValueSolver } from './values';

/** Rules that no completion keeps together, and stored nodes at which they conflict. */
interface Conflict {
  rules: string[];
  nodes: GraphNode[];
}

const keeps = (world: World, rule: Rule | Constraint): boolean =>
  ifConclusive(() => ('body' in rule ? ruleHolds(rule.body, world) : !findBreach(rule, world.graph))) === true;

function depthOf({ branches }: Question): number {
  const hops = branches.map(({ atoms }) => atoms.filter(({ op }) => op.kind === 'edge').length);
  return Math.max(1, ...hops);
}

export class CertainAnswer {
  readonly certain: AnswerRows = new Map();
  conflict?: Conflict;
  /** The rows that may be certain too. Undefined until a completion is found, as any may be. */
  open?: AnswerRows;
  /** The rules that stood in the way of a completion. */
  readonly broken = new Set<string>();
  isCut = false;
  private readonly completions: Judgement[] = [];

  constructor(
    private readonly stored: World,
    private readonly horn: Horn,
    private readonly question: Question,
    private readonly values: ValueSolver,
  ) {}

  async find(): Promise<void> {
    const repeated = this.horn.unused.find(({ rule }) => this.hasRepeatedKey(rule));
    if (repeated) {
      this.conflict = { rules: [repeated.rule.name], nodes: [] };
      return;
    }
    for (const extra of LIMITS.partlyKnown.extraDepths) {
      const isFinal = await this.tryDepth(depthOf(this.question) + extra);
      if (isFinal) return;
    }
  }

  private hasRepeatedKey(rule: Rule | Constraint): boolean {
    if ('body' in rule || !demandsUniqueness(rule)) return false;
    return Boolean(findBreach({ ...rule, requirement: 'unique' }, this.stored.graph));
  }

  /** Says whether there is no use in going deeper. */
  private async tryDepth(depth: number): Promise<boolean> {
    const lower = await this.judge({ ending: 'cut', depth });
    const { filling, isCut } = lower.chase;
    if (lower.conflict) {
      this.conflict = this.conflictOf(lower.conflict, filling);
      return true;
    }
    for (const [key, row] of lower.certain) this.certain.set(key, row);
    this.isCut = isCut;
    if (!isCut && !filling.hasDoubts) {
      this.narrowBy(lower);
      return true;
    }
    for (const ending of ['loop', 'self'] as const) {
      this.narrowBy(await this.judge({ ending, depth }));
      if (this.open?.size === 0) return true;
    }
    const mostGaps = LIMITS.partlyKnown.gapsPerNode * (this.stored.graph.nodes.size + 1);
    return !isCut || filling.gaps.size > mostGaps;
  }

  private async judge(horizon: Horizon): Promise<Judgement> {
    const chase = new Chase(this.stored, this.horn.clauses, horizon);
    const judgement = new Judgement(chase, this.horn.unused, this.values);
    await judgement.decide(this.question, this.certain);
    return judgement;
  }

  private conflictOf(demands: Demand[], { added }: Filling): Conflict {
    const nodes = nodesIn(demands.flatMap(({ about }) => about));
    const storedIds = new Set(nodes.filter((node) => !added.has(node)).map(({ id }) => id));
    return {
      rules: [...new Set(demands.map(({ rule }) => rule))],
      nodes: [...this.stored.graph.nodes].filter(({ id }) => storedIds.has(id)),
    };
  }

  /** If the filling gives a completion, only its rows stay open. */
  private narrowBy(judgement: Judgement): void {
    const { chase, assignment } = judgement;
    const { unused } = this.horn;
    for (const { rule } of judgement.conflict ?? []) this.broken.add(rule);
    if (!judgement.hasAssignment || chase.isCut || chase.filling.isRough) return;
    const world = unused.length > 0 ? chase.filling.completed(assignment) : this.stored;
    const broken = unused.filter(({ rule }) => !keeps(world, rule));
    for (const { rule } of broken) this.broken.add(rule.name);
    if (broken.length > 0) return;
    this.completions.push(judgement);
    const isOpen = (key: string): boolean => !this.certain.has(key) && (this.open?.has(key) ?? true);
    this.open = new Map([...judgement.certain, ...judgement.undecided].filter(([key]) => isOpen(key)));
  }

  /** A completion that keeps all `rules` and lacks the row, as the interpreter has confirmed. */
  completionWithout(row: Value[], rules: (Rule | Constraint)[]): World | undefined {
    const key = groupingKey(row);
    for (const { chase, assignment, escapes } of this.completions) {
      const world = chase.filling.completed(new Map([...assignment, ...(escapes.get(key) ?? [])]));
      const keys = this.keysOfRowsOn(world);
      if (keys && !keys.includes(key) && rules.every((rule) => keeps(world, rule))) return world;
    }
    return undefined;
  }

  /** A node counts with its stored properties only. Undefined if the interpreter cannot tell. */
  private keysOfRowsOn(completion: World): string[] | undefined {
    const { query, columns } = this.question;
    const stored = new Map([...this.stored.graph.nodes].map((node) => [node.id, node]));
    const shown = (value: Value = null): Value => {
      if (!(value instanceof Reference)) return value;
      const node = value as Entity;
      return nodeValue(stored.get(node.id) ?? node);
    };
    const rows = ifConclusive(() => runQuery(query, completion));
    return rows?.map((row) => groupingKey(columns.map((name) => shown(row.get(name)))));
  }
}
