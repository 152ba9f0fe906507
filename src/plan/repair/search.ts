// Grows a plan from nothing, by inserting a step that may repair one of its flaws. Any plan that works and contains
// this one has such a step for each flaw, so trying them all for one flaw loses no plan, and no other move is looked at.
import { GraphNode } from '../../graph/graph';
import type { World } from '../../graph/run';
import type { Translation } from '../../translate/migration';
import type { Arguments, OpenMove } from '../arguments';
import type { Report } from '../breadth-first';
import type { Action } from '../file';
import { keyOfMove, type Move } from '../run';
import type { Task } from '../task';
import { type Flaw, FlawFinder } from './flaws';
import { StartIndex } from './moment';
import { type Lead, Unifier } from './unify';

/** Moves by their keys, each with the positions at which it may help. */
type Repairs = Map<string, { move: Move; gaps: Set<number> }>;

const MOST_REMEMBERED = 500_000;
const WORK_PER_MOVE = 100;

const sizeOf = (repairs: Repairs): number => [...repairs.values()].reduce((total, { gaps }) => total + gaps.size, 0);

/** Flaws that have no repair in common need a step each. */
function stepsNeeded(all: Repairs[]): number {
  const apart: Repairs[] = [];
  for (const repairs of all)
    if (apart.every((other) => [...other.keys()].every((key) => !repairs.has(key)))) apart.push(repairs);
  return apart.length;
}

export class RepairSearch {
  private readonly finder: FlawFinder;
  private readonly unifier: Unifier;
  private readonly visited = new Set<string>();
  private readonly applicable = new Map<object, Map<string, boolean>>();
  private reportedWork = 0;

  constructor(
    task: Task,
    private readonly translations: Map<Action, Translation>,
    start: World,
    private readonly args: Arguments,
    maxNew: number,
  ) {
    const index = new StartIndex(start.graph);
    this.finder = new FlawFinder(task, translations, start, index, maxNew);
    this.unifier = new Unifier(translations, start.bindings, index, this.finder.evaluator);
  }

  private mayApply(update: Lead['update'], move: OpenMove): boolean {
    const [known, key] = [this.applicable.get(update) ?? new Map<string, boolean>(), keyOfMove(move)];
    if (known.size > MOST_REMEMBERED) known.clear();
    if (!known.has(key)) this.applicable.set(update, known.set(key, this.unifier.mayApply(update, move)));
    return known.get(key) as boolean;
  }

  /** False for a move that changes no graph which a plan can lead to. */
  readonly mayAct = (move: OpenMove): boolean =>
    move.args.some((arg) => arg === undefined || (arg instanceof GraphNode && arg.id < 0)) ||
    (this.translations.get(move.action) as Translation).updates.some((update) => this.mayApply(update, move));

  private repairsOf(flaw: Flaw, plan: Move[], movesFor: (lead: Lead) => Move[]): Repairs {
    const repairs: Repairs = new Map();
    for (const [key, { need, gaps }] of this.finder.needsOf(flaw)) {
      const wantsAnyNode = need.op.kind === 'alive' && !need.subject;
      const blanks = wantsAnyNode
        ? [...this.args.all(plan)].filter(({ args }) => args.some((arg) => arg instanceof GraphNode && arg.id < 0))
        : [];
      for (const move of [...this.unifier.leadsFor(need, key).flatMap(movesFor), ...blanks]) {
        const known = repairs.get(keyOfMove(move))?.gaps ?? [];
        repairs.set(keyOfMove(move), { move, gaps: new Set([...known, ...gaps]) });
      }
    }
    return repairs;
  }

  /** For each flaw, the fewest first. */
  private allRepairs(flaws: Flaw[], plan: Move[]): Repairs[] {
    if (flaws.length === 0) {
      // The interpreter has refused the plan, and cannot say why.
      const gaps = new Set([...plan.keys(), plan.length]);
      return [
        new Map([...this.args.all(plan, undefined, this.mayAct)].map((move) => [keyOfMove(move), { move, gaps }])),
      ];
    }
    const known = new Map<object, Map<string, Move[]>>();
    const movesFor = (lead: Lead): Move[] => {
      const [open, own] = [this.args.canonical(plan, lead), known.get(lead.update) ?? new Map<string, Move[]>()];
      if (!own.has(keyOfMove(open))) {
        const moves = [...this.args.completions(plan, open, undefined, (move) => this.mayApply(lead.update, move))];
        known.set(
          lead.update,
          own.set(
            keyOfMove(open),
            moves.map((move) => this.args.canonical(plan, move) as Move),
          ),
        );
        this.finder.evaluator.work += WORK_PER_MOVE * moves.length;
      }
      return own.get(keyOfMove(open)) as Move[];
    };
    return flaws.map((flaw) => this.repairsOf(flaw, plan, movesFor)).sort((a, b) => sizeOf(a) - sizeOf(b));
  }

  private *extend(plan: Move[], room: number): Generator<Report<Move>> {
    if (this.visited.size > MOST_REMEMBERED) this.visited.clear();
    if (this.visited.size === this.visited.add(plan.map(keyOfMove).join()).size) return;
    const flaws = this.finder.flawsOf(plan, room === 0);
    if (flaws.length === 0 && room === 0) yield { kind: 'plan', plan };
    const all = room > 0 ? this.allRepairs(flaws, plan) : [];
    yield { kind: 'tried', work: this.finder.evaluator.work - this.reportedWork };
    this.reportedWork = this.finder.evaluator.work;
    for (const [key, { move, gaps }] of all.at(0) ?? []) {
      if (stepsNeeded(all.filter((repairs) => !repairs.has(key))) >= room) continue;
      for (const gap of [...gaps].sort((a, b) => b - a)) yield* this.extend(plan.toSpliced(gap, 0, move), room - 1);
    }
  }

  /** Throws Unsupported. It goes on after a plan, in case that one is refused. */
  *run(maxSteps: number): Generator<Report<Move>> {
    for (let steps = 0; steps <= maxSteps; steps++) {
      this.visited.clear();
      yield* this.extend([], steps);
      yield { kind: 'ruledOut', steps };
    }
  }
}
