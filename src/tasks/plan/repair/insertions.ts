// Sets of ways to insert one step into a plan.
import type { Move } from '../task/run';

/** Moves, each with some gaps between the plan's steps as bits. Gap 0 is before the first step. */
export type Insertions = Map<Move, number>;

/** The gaps from 0 to `last`, as bits. */
export const gapsUpTo = (last: number): number => (2 << last) - 1;

export function gapsIn(bits: number): number[] {
  const gaps: number[] = [];
  for (let gap = 0; bits >> gap !== 0; gap++) if (bits & (1 << gap)) gaps.push(gap);
  return gaps;
}

export const gapsOf = (insertions: Insertions, move: Move): number => insertions.get(move) ?? 0;

export function addGaps(insertions: Insertions, move: Move, bits: number): void {
  if (bits !== 0) insertions.set(move, gapsOf(insertions, move) | bits);
}

export const hasInsertion = (insertions: Insertions, move: Move, gap: number): boolean =>
  (gapsOf(insertions, move) & (1 << gap)) !== 0;

/** The same insertions once a step has gone into this gap, which then becomes two. */
export function afterStepAt(insertions: Insertions, gap: number): Insertions {
  const shifted: Insertions = new Map();
  for (const [move, bits] of insertions) {
    const before = bits & gapsUpTo(gap);
    const after = (bits >> gap) << (gap + 1);
    shifted.set(move, before | after);
  }
  return shifted;
}

export function countInsertions(insertions: Insertions): number {
  let total = 0;
  for (const bits of insertions.values()) total += gapsIn(bits).length;
  return total;
}

const areApart = (some: Insertions, others: Insertions): boolean =>
  [...some].every(([move, bits]) => (bits & gapsOf(others, move)) === 0);

/** At least how many steps it takes to make one insertion of each set. Sets with none in common need a step each. */
export function stepsNeeded(sets: Insertions[]): number {
  if (sets.some(({ size }) => size === 0)) return Infinity;
  const apart: Insertions[] = [];
  for (const set of sets) if (apart.every((other) => areApart(other, set))) apart.push(set);
  return apart.length;
}
