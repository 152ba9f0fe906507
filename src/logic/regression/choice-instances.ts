// The choices that stand in a regressed formula. They take old elements only, and read no later state.
import { anyMeet, symbolsIn, symbolsWritten, type Update } from '../terms/action';
import { chosen, newChoice } from '../terms/atoms';
import type { Choice, Term } from '../terms/term';
import { isCreated, leavesOf, shapeKey } from './shapes';

export class ChoiceInstances {
  private readonly instances = new Map<string, Choice>();
  private readonly origins = new Map<Choice, Choice>();

  constructor(
    private readonly updates: readonly Update[],
    private readonly start: number,
  ) {}

  /** A choice becomes one function for each way its arguments were created, and each state that it can tell apart. */
  applied(choice: Choice, time: number, args: Term[]): Term {
    const version = this.lastChange(choice, time);
    const key = `${choice.id}@${version} ${shapeKey(args)}`;
    let instance = this.instances.get(key);
    if (!instance) {
      const { approximates, column, reads, call, options, settled } = choice;
      const name = version < 0 ? choice.name : `${choice.name}′`;
      // These speak of the choice's own arguments, and the instance takes their leaves.
      const ofOldArguments = args.some(isCreated) ? {} : { call, options, settled };
      instance = newChoice(choice.sort, name, { approximates, column, reads, ...ofOldArguments });
      this.instances.set(key, instance);
      this.origins.set(instance, choice);
    }
    return chosen(instance, args.flatMap(leavesOf));
  }

  /** Stands for a path that cannot be regressed. `row` holds its ends, and what the step's free variables stand for. */
  unknownPath(step: Term, time: number, row: Term[]): Term {
    const key = `path ${step.id}@${time} ${shapeKey(row)}`;
    let instance = this.instances.get(key);
    if (!instance) {
      const approximates = 'a path through nodes that one clause creates';
      instance = newChoice('bool', 'path', { approximates, reads: symbolsIn([step]) });
      this.instances.set(key, instance);
    }
    return chosen(instance, row.flatMap(leavesOf));
  }

  /** The choice that this one is an instance of. */
  originOf(instance: Choice): Choice | undefined {
    return this.origins.get(instance);
  }

  /** The last update before `time` that writes something which the choice reads, or -1. */
  private lastChange({ reads }: Choice, time: number): number {
    if (!reads) return -1;
    return this.updates.findLastIndex(
      (update, index) => index >= this.start && index < time && anyMeet(symbolsWritten(update), reads),
    );
  }
}
