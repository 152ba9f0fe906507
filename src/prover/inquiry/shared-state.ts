// What the inquiries into one migration share, and what earlier ones have learnt for later ones.
import { memoized } from '../../base/remembering';
import { type Condition, type KeepApart, overlapConditions, unusedNameConditions } from '../problem/conditions';
import { KeyHolders } from '../problem/key-holders';
import type { LabelTypes } from '../problem/label-types';
import type { Obligation, Problem } from '../problem/problem';
import { Windows } from '../proofs/windows';
import type { SmtSolver } from '../solver/questions';
import type { Patience } from './decision';

/** All the keys of one constraint have the same kind and name. */
type ConditionName = Pick<Condition, 'kind' | 'name'>;

const needKey = (rule: string, { kind, name }: ConditionName): string => JSON.stringify([rule, kind, name]);

function lastingPartOf(apart: KeepApart | undefined, types: LabelTypes | undefined): KeepApart | undefined {
  if (!apart || !types) return undefined;
  return (a, b) => (types.stayApart(a, b) ? apart(a, b) : undefined);
}

export class SharedState {
  readonly windows: Windows;
  readonly keyHolders = memoized(() => new KeyHolders(this.problem.translation.updates));
  /** Unset if no two labels may be assumed apart. */
  readonly apart?: KeepApart;
  /** The part of `apart` that no update can undo. */
  readonly lastingApart?: KeepApart;
  readonly unusedNames: Condition[];
  /** Checks that were not proved outright. Later obligations assume that they pass. */
  readonly passed: Obligation[] = [];
  /** The rules that the migration was not seen to break on the empty database. */
  readonly keptWhenEmpty = new Set<string>();
  /** Set once the whole way back has proved too hard, and a window has not. */
  prefersWindows = false;
  /** How often in a row Z3 has failed to do without a condition. */
  vainQuestions = 0;
  private readonly needs = new Set<string>();

  constructor(
    readonly problem: Problem,
    readonly solver: SmtSolver,
    readonly patience: Patience,
  ) {
    const { stage, types } = problem;
    this.apart = stage.isStrict ? undefined : overlapConditions(stage);
    this.lastingApart = lastingPartOf(this.apart, types);
    this.windows = new Windows(problem, solver, this.lastingApart && { listed: [], apart: this.lastingApart });
    this.unusedNames = stage.isStrict ? [] : unusedNameConditions(stage);
  }

  noteNeed(rule: string, condition: Condition): void {
    this.needs.add(needKey(rule, condition));
  }

  /** Whether a proof for this rule has been seen to need this condition, or another key of its kind. */
  isKnownToNeed(rule: string, condition: ConditionName): boolean {
    return this.needs.has(needKey(rule, condition));
  }
}
