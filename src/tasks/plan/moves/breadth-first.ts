// Tries plans in order of length, and follows each state once.
import { digestOf } from '../../../base/digest';

/** A search reports as it goes, so that several can take turns, and can be stopped. */
export type Report<Step> =
  /** `work` is in atoms that the evaluator could have read meanwhile. */
  | { kind: 'tried'; work: number }
  /** No plan of up to this many steps exists. */
  | { kind: 'ruledOut'; steps: number }
  | { kind: 'plan'; plan: Step[] };

export interface Space<State, Step> {
  start: State;
  steps(state: State, plan: Step[]): Iterable<Step>;
  /** Undefined if the step cannot be taken. */
  after(state: State, step: Step, index: number): State | undefined;
  /** Equal for states from which the same steps lead to the same ends. */
  keyOf(state: State, plan: Step[]): string;
  isGoal(state: State): boolean;
  /** What one step costs. */
  work: number;
}

/** Only the plans are kept, as states take far more room. It goes on after a plan, in case that one is refused. */
export function* breadthFirst<State, Step>(space: Space<State, Step>, maxSteps: number): Generator<Report<Step>> {
  const seen = new Set([digestOf(space.keyOf(space.start, []))]);
  if (space.isGoal(space.start)) yield { kind: 'plan', plan: [] };
  let frontier: Step[][] = [[]];
  for (let length = 0; length < maxSteps && frontier.length > 0; length++) {
    yield { kind: 'ruledOut', steps: length };
    const next: Step[][] = [];
    for (const plan of frontier) {
      const state = plan.reduce((before, step, index) => space.after(before, step, index) as State, space.start);
      for (const step of space.steps(state, plan)) {
        const after = space.after(state, step, length);
        const longer = [...plan, step];
        yield { kind: 'tried', work: space.work };
        if (after === undefined) continue;
        if (space.isGoal(after)) yield { kind: 'plan', plan: longer };
        if (length + 1 >= maxSteps) continue;
        const key = digestOf(space.keyOf(after, longer));
        if (!seen.has(key)) next.push(longer);
        seen.add(key);
      }
    }
    frontier = next;
  }
  yield { kind: 'ruledOut', steps: maxSteps };
}
