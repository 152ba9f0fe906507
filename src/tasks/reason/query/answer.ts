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
import { Chase, type Strategy } from './chase';
import type { Horn } from './horn';
import { Judge, nodeValue, type Rows } from './judge';
import type { Question } from './question';
import type { ValueSolver } from './values';

/** How much deeper than the query each try goes. */
const EXTRA_DEPTHS = [0, 1, 2, 4, 7];

const keeps = (world: World, rule: Rule | Constraint): boolean =>
  ifConclusive(() => ('body' in rule ? ruleHolds(rule.body, world) : !findBreach(rule, world.graph))) === true;

export class Answer {
  readonly certain: Rows = new Map();
  conflict?: { rules: string[]; nodes: GraphNode[] };
  /** The rows that may be certain too. Undefined until a completion is found, as any may be. */
  open?: Rows;
  /** The rules that stood in the way of a completion. */
  readonly broken = new Set<string>();
  isCut = false;
  private readonly completions: Judge[] = [];

  constructor(
    private readonly stored: World,
    private readonly horn: Horn,
    private readonly question: Question,
    private readonly values: ValueSolver,
  ) {}

  private judge(strategy: Strategy): Promise<Judge> {
    const chase = new Chase(this.stored, this.horn.clauses, strategy);
    return new Judge(chase, this.horn.unused, this.values).judge(this.question, this.certain);
  }

  /** Says whether that makes the answer complete. */
  private narrowBy(judge: Judge): boolean {
    const { chase, model } = judge;
    for (const { rule } of judge.conflict ?? []) this.broken.add(rule);
    if (!judge.hasModel || chase.isCut || chase.filling.isRough) return false;
    const world = this.horn.unused.length > 0 ? chase.filling.completed(model) : this.stored;
    const broken = this.horn.unused.filter(({ rule }) => !keeps(world, rule));
    for (const { rule } of broken) this.broken.add(rule.name);
    if (broken.length > 0) return false;
    this.completions.push(judge);
    const isOpen = (key: string): boolean => !this.certain.has(key) && (this.open?.has(key) ?? true);
    this.open = new Map([...judge.certain, ...judge.undecided].filter(([key]) => isOpen(key)));
    return this.open.size === 0;
  }

  async find(): Promise<void> {
    const repeated = this.horn.unused.find(
      ({ rule }) =>
        !('body' in rule) &&
        demandsUniqueness(rule) &&
        findBreach({ ...rule, requirement: 'unique' }, this.stored.graph),
    );
    if (repeated) return void (this.conflict = { rules: [repeated.rule.name], nodes: [] });
    const hops = this.question.branches.map(({ atoms }) => atoms.filter(({ op }) => op.kind === 'edge').length);
    for (const depth of EXTRA_DEPTHS.map((extra) => Math.max(1, ...hops) + extra)) {
      const lower = await this.judge({ ending: 'cut', depth });
      if (lower.conflict) {
        const nodes = nodesIn(lower.conflict.flatMap(({ about }) => about));
        const isStored = (node: Entity): boolean => !lower.chase.filling.added.has(node);
        const ids = new Set(nodes.filter(isStored).map(({ id }) => id));
        this.conflict = {
          rules: [...new Set(lower.conflict.map(({ rule }) => rule))],
          nodes: [...this.stored.graph.nodes].filter(({ id }) => ids.has(id)),
        };
        return;
      }
      for (const [key, row] of lower.certain) this.certain.set(key, row);
      this.isCut = lower.chase.isCut;
      const isWhole = !this.isCut && !lower.chase.filling.hasDoubts;
      if (this.narrowBy(isWhole ? lower : await this.judge({ ending: 'loop', depth }))) return;
      if (!isWhole && this.narrowBy(await this.judge({ ending: 'self', depth }))) return;
      if (
        !this.isCut ||
        lower.chase.filling.gaps.size > LIMITS.partlyKnown.gapsPerNode * (this.stored.graph.nodes.size + 1)
      ) {
        return;
      }
    }
  }

  /** A completion that keeps all `rules` and lacks the row, as the interpreter has confirmed. */
  completionWithout(row: Value[], rules: (Rule | Constraint)[]): World | undefined {
    const key = groupingKey(row);
    const { query, columns } = this.question;
    const stored = new Map([...this.stored.graph.nodes].map((node) => [node.id, node]));
    const shown = (value: Value = null): Value =>
      value instanceof Reference ? nodeValue(stored.get((value as Entity).id) ?? (value as Entity)) : value;
    for (const { chase, model, escapes } of this.completions) {
      const world = chase.filling.completed(new Map([...model, ...(escapes.get(key) ?? [])]));
      const keys = ifConclusive(() => runQuery(query, world))?.map((each) =>
        groupingKey(columns.map((name) => shown(each.get(name)))),
      );
      if (keys && !keys.includes(key) && rules.every((rule) => keeps(world, rule))) return world;
    }
    return undefined;
  }
}
