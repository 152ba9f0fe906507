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
import { StartIndex } from './moment';
import { MoveFinder } from './moves';
import { Unifier } from './unify';

/** Moves, each with some gaps between the plan's steps as bits. Gap 0 is before the first step. */
type Insertions = Map<Move, number>;

const WORK_PER_MOVE = 100;

const gapsIn = (bits: number): number[] => [...Array(32 - Math.clz32(bits)).keys()].filter((gap) => bits & (1 << gap));

/** The gap that a step goes into becomes two. */
const split = (bits: number, gap: number): number => (bits & ((2 << gap) - 1)) | ((bits >> gap) << (gap + 1));

const sizeOf = (repairs: Insertions): number =>
  [...repairs.values()].reduce((total, bits) => total + gapsIn(bits).length, 0);

/** Flaws that have no repair in common need a step each. */
function stepsNeeded(all: Insertions[]): number {
  const apart: Insertions[] = [];
  const areApart = (a: Insertions, b: Insertions): boolean =>
    [...a].every(([move, bits]) => !(bits & (b.get(move) ?? 0)));
  for (const repairs of all) if (apart.every((other) => areApart(other, repairs))) apart.push(repairs);
  return all.some(({ size }) => size === 0) ? Infinity : apart.length;
}

export class RepairSearch {
  readonly moves: MoveFinder;
  private readonly finder: FlawFinder;
  private reportedWork = 0;

  constructor(task: Task, translations: Map<Action, Translation>, start: World, args: Arguments, maxNew: number) {
    const index = new StartIndex(start.graph);
    this.finder = new FlawFinder(task, translations, start, index, maxNew);
    const unifier = new Unifier(translations, start.bindings, index, this.finder.evaluator);
    this.moves = new MoveFinder((action) => (translations.get(action) as Translation).updates, args, unifier);
  }

  /** For each flaw, the fewest first; or nothing, once it is clear that they take too many steps. */
  private repairsFor(flaws: Flaw[], plan: Move[], room: number, tried: Insertions): Insertions[] {
    // The interpreter has refused the plan, and cannot say why.
    if (flaws.length === 0) return [new Map(this.moves.all(plan).map((move) => [move, (2 << plan.length) - 1]))];
    const movesFor = this.moves.after(plan);
    const all = [] as Insertions[];
    for (const flaw of flaws.toReversed()) {
      const repairs: Insertions = new Map();
      for (const [key, { need, gaps }] of this.finder.needsOf(flaw)) {
        for (const move of movesFor(need, key)) {
          const bits = gaps & ~(tried.get(move) ?? 0);
          if (bits) repairs.set(move, bits | (repairs.get(move) ?? 0));
        }
      }
      all.push(repairs);
      all.sort((a, b) => a.size - b.size);
      if (stepsNeeded(all) > room) return [];
    }
    return all.sort((a, b) => sizeOf(a) - sizeOf(b));
  }

  /** No plan of this length that works makes any of the insertions that were `tried`. */
  private *extend(plan: Move[], room: number, tried: Insertions): Generator<Report<Move>> {
    const flaws = this.finder.flawsOf(plan, room === 0);
    if (flaws.length === 0 && room === 0) yield { kind: 'plan', plan };
    const all = room > 0 ? this.repairsFor(flaws, plan, room, tried) : [];
    const work = this.finder.evaluator.work + WORK_PER_MOVE * this.moves.work;
    yield { kind: 'tried', work: work - this.reportedWork };
    this.reportedWork = work;
    const done = new Map(tried);
    for (const [move, bits] of all.at(0) ?? []) {
      for (const gap of gapsIn(bits).reverse()) {
        const left = all.filter((repairs) => !((repairs.get(move) ?? 0) & (1 << gap)));
        if (stepsNeeded(left) < room) {
          yield* this.extend(
            plan.toSpliced(gap, 0, move),
            room - 1,
            new Map([...done].map(([each, own]) => [each, split(own, gap)])),
          );
        }
        done.set(move, (done.get(move) ?? 0) | (1 << gap));
      }
    }
  }

  /** Throws Unsupported. It goes on after a plan, in case that one is refused. */
  *run(maxSteps: number): Generator<Report<Move>> {
    for (let steps = 0; steps <= maxSteps; steps++) {
      if (steps > LIMITS.plans.repairedSteps) throw new Unsupported('a plan this long');
      yield* this.extend([], steps, new Map());
      yield { kind: 'ruledOut', steps };
    }
  }
}
