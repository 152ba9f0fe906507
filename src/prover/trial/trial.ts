// Runs the migration on a candidate database, to see whether it is a real counterexample. Every witness comes
// from here, and so from the interpreter, which never sees the translation.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { ruleHolds } from '../../interpreter/rules';
import { runMigration } from '../../interpreter/run';
import { type Failure, type Outcome, PLAIN_SCHEDULE, type Schedule, type World } from '../../interpreter/world';
import type { Rule } from '../../language/model/migration';
import { ifConclusive } from '../../language/values/conclusive';
import type { Stage } from '../../project/history/stages';
import type { Premise } from '../problem/premise';
import { constraintPremise } from '../problem/premises';
import { Budget } from '../solver/budget';

/** A run that failed: Neo4j refuses it, or it leaves a rule false. */
export type Witness = { before: World; schedule: Schedule; outcome: Outcome } & (
  { kind: 'abort'; rule: string; failure: Failure } | { kind: 'violation'; rule: string; broken: Rule }
);

export type Violation = Witness & { kind: 'violation' };

/** The failure that a trial looks for. */
export type Target =
  /** `orMasked` accepts an abort that another in the same statement precedes. */
  { kind: 'abort'; rule: string; orMasked?: boolean } | { kind: 'violation'; broken: Rule } | { kind: 'any' };

/** Row by row comes first, since Neo4j runs that way wherever it can. */
function schedulesFor(rowOrder: number): Schedule[] {
  const isShuffled = rowOrder >= 2;
  const places: Schedule['waits'][] = isShuffled ? ['nowhere', 'everywhere'] : ['nowhere', 'everywhere', 2, 3, 4];
  return places.map((waits) => ({ rowOrder, waits }));
}

export const SCHEDULES: Schedule[] = [0, 1, 2, 3, 4, 5].flatMap(schedulesFor);

const FEW_SCHEDULES: Schedule[] = [PLAIN_SCHEDULE, { rowOrder: 1, waits: 'everywhere' }];

/** Of the failures that a procedure does not hide, Neo4j reports only the first. */
function failureSought(target: Target, failures: Failure[], reported: Failure | undefined): Failure | undefined {
  const isSeen = (failure: Failure): boolean => failure === reported || failure.isHidden === true;
  switch (target.kind) {
    case 'any':
      return failures.find(isSeen);
    case 'abort':
      return failures.find((failure) => failure.rule === target.rule && (target.orMasked || isSeen(failure)));
    case 'violation':
      return undefined;
  }
}

function rulesSought(target: Target, stage: Stage): Rule[] {
  switch (target.kind) {
    case 'any':
      return stage.wanted;
    case 'abort':
      return [];
    case 'violation':
      return [target.broken];
  }
}

export class Trial {
  /** Why the interpreter last gave up on a run. */
  obstacle?: string;
  /** The constraints that may or may not be in force. */
  private uncertain?: Premise[];

  constructor(
    readonly stage: Stage,
    private readonly premises: Premise[],
    /** What a database must also satisfy, given its own labels. */
    private readonly conditionsFor: (world: World) => Premise[],
    readonly target: Target,
    /** A run that it cannot pay for says nothing either way. */
    private readonly budget?: Budget,
  ) {}

  with(target: Target): Trial {
    return new Trial(this.stage, this.premises, this.conditionsFor, target, this.budget);
  }

  /** With this much work of its own, since a failure that has been found is worth showing well. */
  within(work: number): Trial {
    const budget = this.budget && new Budget(this.budget.clock, work);
    return new Trial(this.stage, this.premises, this.conditionsFor, this.target, budget);
  }

  /** Those that a search tries. */
  get schedules(): Schedule[] {
    return this.stage.timeline.operations.length > LIMITS.search.operationsInAllOrders ? FEW_SCHEDULES : SCHEDULES;
  }

  get isSpent(): boolean {
    return this.budget?.isSpent ?? false;
  }

  /** For describing a failure that has been found, which must not run out of work. */
  unmetered(): Trial {
    return new Trial(this.stage, this.premises, this.conditionsFor, this.target);
  }

  /** Undefined if the interpreter cannot tell, or the work runs out. */
  private interpret<Result>(run: () => Result): Result | undefined {
    const note = (error: Error): void => {
      if (error instanceof Unsupported) this.obstacle = error.message;
    };
    return this.budget ? this.budget.run(() => ifConclusive(run, note)) : ifConclusive(run, note);
  }

  private premisesFor(world: World): Premise[] {
    this.uncertain ??= this.stage.schema.constraints.filter(({ uncertain }) => uncertain).map(constraintPremise);
    return [...this.premises, ...this.uncertain, ...this.conditionsFor(world)];
  }

  private holds(premise: Premise, world: World): boolean {
    return this.interpret(() => premise.holdsIn(world)) === true;
  }

  /** The premises that the database is not known to satisfy. */
  unmet(world: World): Premise[] {
    return this.premisesFor(world).filter((each) => !this.holds(each, world));
  }

  run(before: World, schedule = PLAIN_SCHEDULE): Outcome | undefined {
    return this.interpret(() => runMigration(this.stage.timeline.operations, before, schedule));
  }

  /** A failure of the wanted kind in one run. It does not look at the premises. */
  witnessUnder(before: World, schedule: Schedule): Witness | undefined {
    const outcome = this.run(before, schedule);
    if (!outcome) return undefined;
    const { failures, world } = outcome;
    const reported = failures.find(({ isHidden }) => !isHidden);
    const failure = failureSought(this.target, failures, reported);
    if (failure) return { kind: 'abort', rule: failure.rule, failure, before, schedule, outcome };
    // The migration did not get to its end, which is where the rules must hold.
    if (reported) return undefined;
    const isBroken = ({ body }: Rule): boolean => this.interpret(() => ruleHolds(body, world)) === false;
    const broken = rulesSought(this.target, this.stage).find(isBroken);
    return broken && { kind: 'violation', rule: broken.name, broken, before, schedule, outcome };
  }

  /** A failure of the wanted kind, on a database that satisfies every premise. */
  confirm(before: World, schedules = this.budget ? this.schedules : SCHEDULES): Witness | undefined {
    if (!this.premisesFor(before).every((each) => this.holds(each, before))) return undefined;
    for (const schedule of schedules) {
      const witness = this.witnessUnder(before, schedule);
      if (witness) return witness;
    }
    return undefined;
  }
}

/** To fail in the same way as the witness. */
export function targetOf(witness: Witness): Target {
  if (witness.kind === 'violation') return witness;
  return { kind: 'abort', rule: witness.rule, orMasked: witness.failure !== witness.outcome.failures[0] };
}

/** The size by which counterexamples are compared. */
export const nodeCountOf = ({ before }: Witness): number => before.graph.nodes.size;
