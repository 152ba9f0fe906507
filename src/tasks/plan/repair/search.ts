// Grows a plan from nothing, by inserting a step that may repair one of its flaws. Any plan that works and contains
// this one has such a step for each flaw, so trying them all for one flaw loses no plan, and no other move is looked at.
import { Unsupported } from '../../../base/errors';
import { LIMITS } from '../../../base/limits';
import type { World } from '../../../interpreter/world';
import type { Translation } from '../../../logic/translate/migration';
import type { Arguments } from '../moves/arguments';
import type { Report } from '../moves/breadth-first';
import type { Action } from '../task/file';
import type { Move } from '../task/run';
import type { Task } from '../task/task';
import { type Flaw, FlawFinder } from './flaws';
import {
  addGaps,
  afterStepAt,
  countInsertions,
  gapsIn,
  gapsOf,
  gapsUpTo,
  hasInsertion,
  type Insertions,
  stepsNeeded,
} from './insertions';
import { LastingFacts } from './lasting-facts';
import { MoveFinder } from './moves';
import { StartIndex } from './start-index';
import { Unifier } from './unify';

/** What making up a move costs, in terms that the evaluator could have read. */
const WORK_PER_MOVE = 100;

export class RepairSearch {
  readonly moves: MoveFinder;
  private readonly finder: FlawFinder;
  private reportedWork = 0;

  constructor(task: Task, translations: Map<Action, Translation>, start: World, args: Arguments, maxNew: number) {
    const index = new StartIndex(start.graph);
    this.finder = new FlawFinder(task, translations, start, index, maxNew);
    const updates = [...translations.values()].flatMap((each) => each.updates);
    const unifier = new Unifier(translations, new LastingFacts(updates, start.bindings, index, this.finder.evaluator));
    this.moves = new MoveFinder((action) => (translations.get(action) as Translation).updates, args, unifier);
  }

  /** Throws Unsupported. It goes on after a plan, in case that one is refused. */
  *run(maxSteps: number): Generator<Report<Move>> {
    for (let steps = 0; steps <= maxSteps; steps++) {
      if (steps > LIMITS.plans.repairedSteps) throw new Unsupported('a plan this long');
      yield* this.extend([], steps, new Map());
      yield { kind: 'ruledOut', steps };
    }
  }

  /** Inserts `room` more steps. No plan of that length that works makes any of the insertions that were `tried`. */
  private *extend(plan: Move[], room: number, tried: Insertions): Generator<Report<Move>> {
    const flaws = this.finder.flawsOf(plan, room === 0);
    if (flaws.length === 0 && room === 0) yield { kind: 'plan', plan };
    const repairs = room > 0 ? this.repairsFor(flaws, plan, room, tried) : [];
    yield { kind: 'tried', work: this.newWork() };
    if (repairs.length === 0) return;
    const done = new Map(tried);
    for (const [move, bits] of repairs[0]) {
      for (const gap of gapsIn(bits).reverse()) {
        const left = repairs.filter((each) => !hasInsertion(each, move, gap));
        if (stepsNeeded(left) < room) {
          yield* this.extend(plan.toSpliced(gap, 0, move), room - 1, afterStepAt(done, gap));
        }
        addGaps(done, move, 1 << gap);
      }
    }
  }

  /** Since it was last asked. */
  private newWork(): number {
    const before = this.reportedWork;
    this.reportedWork = this.finder.evaluator.work + WORK_PER_MOVE * this.moves.work;
    return this.reportedWork - before;
  }

  /** For each flaw, the fewest first; or nothing, once it is clear that they take too many steps. */
  private repairsFor(flaws: Flaw[], plan: Move[], room: number, tried: Insertions): Insertions[] {
    // The interpreter has refused the plan, and cannot say why.
    if (flaws.length === 0) return [new Map(this.moves.all(plan).map((move) => [move, gapsUpTo(plan.length)]))];
    const movesFor = this.moves.after(plan);
    const all: Insertions[] = [];
    for (const flaw of flaws.toReversed()) {
      const repairs: Insertions = new Map();
      for (const [key, { need, gaps }] of this.finder.needsOf(flaw)) {
        for (const move of movesFor(need, key)) addGaps(repairs, move, gaps & ~gapsOf(tried, move));
      }
      all.push(repairs);
      all.sort((a, b) => a.size - b.size);
      if (stepsNeeded(all) > room) return [];
    }
    return all.sort((a, b) => countInsertions(a) - countInsertions(b));
  }
}
