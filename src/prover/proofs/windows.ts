// Cuts a long migration into short windows. What is proved at the end of one is the premise of the next, so the work
// grows with the number of steps, and not with all the ways in which they combine.
import { LIMITS } from '../../base/limits';
import type { Constraint } from '../../language/model/constraint';
import { Effects } from '../../logic/regression/polarity';
import { Regression } from '../../logic/regression/regress';
import { anyMeet, symbolsWritten } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import { withScratchTerms } from '../../logic/terms/term-table';
import type { Attempt, Proof } from '../problem/attempt';
import type { Condition, Conditions } from '../problem/conditions';
import type { Premise } from '../problem/premise';
import { constraintPremise, rulePremise } from '../problem/premises';
import { mayFalsify, type Obligation, type Problem, type Window } from '../problem/problem';
import { Budget, type Clock } from '../solver/budget';
import type { SmtSolver } from '../solver/questions';
import { proveBySolver } from './solver-proof';
import { proveByTableau } from './tableau-proof';

/** To carry the rules through all of a migration: this much work to start with, and this much more for each cut. */
const WORK = { first: 20_000_000, perCut: 150_000 };

const ATTEMPTS = [
  ['near', 'quick'],
  ['all', 'quick'],
  ['all', 'patient'],
] as const;

/** A window without its regression, which would hold on to every term that it has made. */
type Cut = Omit<Window, 'regression'>;

/** What it took to carry a premise this far. */
export interface Support {
  premises: Set<Premise>;
  conditions: Set<Condition>;
}

export class Windows {
  private readonly cuts: Cut[];
  private examined = 0;
  private work = WORK.first;
  private readonly writesBefore = [0];
  private readonly enforcedLists = new Map<Constraint[], Record<'unique' | 'all', Premise[]>>();
  private readonly supports = new Map<string, Support>();
  /** For each premise, at how many cuts in a row it could not be proved. */
  private readonly failures = new Map<Premise, number>();
  private atStake?: Premise[];
  /** For each rule that could not be carried on, where it was last known, and the times since at which it was in doubt. */
  private readonly losses = new Map<Premise, { cut: Cut; times: number[] }>();

  constructor(
    private readonly problem: Problem,
    private readonly solver: SmtSolver,
    /** The conditions that hold throughout the migration if they hold at its start. */
    private readonly lasting: Conditions | undefined,
  ) {
    this.cuts = [problem.whole];
    for (const [index, { kind }] of problem.stage.timeline.operations.entries()) {
      this.writesBefore.push(this.writesBefore[index] + Number(kind === 'write'));
    }
  }

  writesBetween(from: number, to: number): number {
    return this.writesBefore[to] - this.writesBefore[from];
  }

  /** Whether cutting could shorten the way to this operation by much. */
  isFar(operation: number): boolean {
    return this.writesBetween(0, operation) > LIMITS.proofs.windowWrites;
  }

  private opened(cut: Cut): Window {
    return { ...cut, regression: new Regression(this.problem.translation.updates, cut.time) };
  }

  /** The constraints that hold at the start of an operation because Neo4j has checked them. */
  private enforced(operation: number): Premise[] {
    const { operations } = this.problem.stage.timeline;
    const previous = operations[Math.max(operation - 1, 0)];
    const own = operations.at(operation);
    const { constraints } = own?.kind === 'write' ? own : 'constraints' in previous ? previous : { constraints: [] };
    if (!this.enforcedLists.has(constraints)) {
      const certain = constraints.filter(({ uncertain }) => !uncertain);
      const unique = certain.filter(({ requirement }) => requirement === 'unique');
      this.enforcedLists.set(constraints, {
        all: certain.map(constraintPremise),
        unique: unique.map(constraintPremise),
      });
    }
    return this.enforcedLists.get(constraints)?.[previous.kind === 'write' ? 'unique' : 'all'] ?? [];
  }

  /** One statement by itself, of which nothing is known but the constraints. */
  aloneAt(operation: number): Window | undefined {
    const { translation, stage } = this.problem;
    if (stage.timeline.operations[operation]?.kind !== 'write' || !translation.settled.has(operation)) return undefined;
    return this.opened({ operation, time: translation.times[operation], premises: this.enforced(operation) });
  }

  /** The last window that starts at or before the operation. `passed` holds the unproved checks before it. */
  async before(operation: number, passed: Obligation[], clock: Clock): Promise<Window> {
    const { translation, stage, whole } = this.problem;
    while (this.examined < Math.min(operation, translation.times.length - 1) && !clock.timedOut) {
      const next = ++this.examined;
      const isBoundary = stage.timeline.operations[next]?.kind !== 'commit' && translation.settled.has(next);
      if (!isBoundary || translation.times[next] <= this.cuts[this.cuts.length - 1].time) continue;
      const budget = new Budget(clock, this.work + WORK.perCut);
      const enforced = this.enforced(next);
      await withScratchTerms(() => this.tryCut(next, enforced, passed, budget));
      this.work = Math.max(budget.work, 0);
    }
    const last = this.cuts.findLast((cut) => cut.operation <= operation) as Cut;
    return last === whole ? whole : this.opened(last);
  }

  /** Where a rule was last known, and the times since at which it was in doubt. */
  lossOf(rule: Premise): { window: Window; times: number[] } | undefined {
    const loss = this.losses.get(rule);
    return loss && { window: this.opened(loss.cut), times: loss.times };
  }

  /** A proof in a window, with all that its premises rest on. */
  fromStart({ premises, needed }: Proof): Proof {
    const supports = premises.flatMap(({ name }) => this.supports.get(name) ?? []);
    return {
      proved: true,
      premises: [...new Set([...premises, ...supports.flatMap((each) => [...each.premises])])],
      needed: [...new Set([...needed, ...supports.flatMap((each) => [...each.conditions])])],
    };
  }

  /** Makes up to `tries` attempts with Z3, each dearer than the last. */
  private async prove(attempt: Omit<Attempt, 'reach'>, tries: number, budget: Budget): Promise<Proof | undefined> {
    const quick = proveByTableau(this.problem, attempt, budget);
    if (quick.proved) return quick;
    for (const [reach, effort] of quick.hasModel ? [] : ATTEMPTS.slice(0, tries)) {
      const outcome = await proveBySolver({ ...attempt, reach }, effort, this.solver, budget);
      if (outcome.proved) return outcome;
      if (outcome.isFinal) break;
    }
    return undefined;
  }

  private async carries(
    premise: Premise,
    attempt: Omit<Attempt, 'reach'>,
    tries: number,
    budget: Budget,
  ): Promise<boolean> {
    const isConditional = (this.supports.get(premise.name)?.conditions.size ?? 0) > 0;
    const proof =
      (isConditional ? undefined : await this.prove(attempt, tries, budget)) ??
      (this.lasting &&
        (await this.prove(
          { ...attempt, conditions: this.lasting },
          isConditional ? tries : Math.min(tries, 1),
          budget,
        )));
    if (!proof) return false;
    const { premises, needed } = this.fromStart({ ...proof, premises: [premise, ...proof.premises] });
    this.supports.set(premise.name, { premises: new Set(premises), conditions: new Set(needed) });
    return true;
  }

  /** The premises that some statement can turn false, and all that may become premises later. */
  private get candidates(): Premise[] {
    const { stage, translation, whole, types } = this.problem;
    if (!this.atStake) {
      const effects = new Effects(translation.updates);
      const known = new Set(whole.premises);
      this.atStake = [
        ...whole.premises.filter((each) => mayFalsify(effects, each, types)),
        ...stage.wanted.map((rule) => rulePremise(rule, stage.migration)).filter((each) => !known.has(each)),
        // These become premises while they are enforced, and may be dropped again.
        ...stage.timeline.operations.flatMap((each) =>
          each.kind === 'constrain' ? constraintPremise(each.constraint) : [],
        ),
      ];
    }
    return this.atStake;
  }

  private async tryCut(operation: number, enforced: Premise[], passed: Obligation[], budget: Budget): Promise<void> {
    const { translation, types } = this.problem;
    const cut = this.cuts[this.cuts.length - 1];
    const window = this.opened(cut);
    const time = translation.times[operation];
    const effects = new Effects(translation.updates.slice(cut.time, time));
    const length = this.writesBetween(cut.operation, operation);
    const earlier = passed.slice(0, passed.findLastIndex((each) => each.operation < operation) + 1);
    const premises = new Set([...cut.premises, ...enforced]);

    for (const candidate of this.candidates.filter((each) => !enforced.includes(each))) {
      const wasKnown = premises.has(candidate);
      const isTouched = wasKnown
        ? mayFalsify(effects, candidate, types)
        : anyMeet(candidate.symbols, effects.updates.flatMap(symbolsWritten));
      if (!isTouched) continue;
      const attempt = { window, obligation: { fails: not(candidate.formula), time }, passed: earlier };
      const failures = this.failures.get(candidate) ?? 0;
      const tries = wasKnown ? (length === 1 ? 3 : 2) : Number(failures < LIMITS.proofs.vainCuts);
      const isCarried = await this.carries(candidate, attempt, tries, budget);
      this.failures.set(candidate, isCarried ? 0 : failures + 1);
      if (isCarried) {
        premises.add(candidate);
        continue;
      }
      premises.delete(candidate);
      if (!wasKnown || !this.mustHoldAgain(candidate)) continue;
      const loss = this.losses.get(candidate);
      this.losses.set(candidate, { cut, times: [...(loss?.cut === cut ? loss.times.slice(0, 1) : []), time] });
      if (length < LIMITS.proofs.windowWrites) return;
    }
    for (const each of this.losses.keys()) if (premises.has(each)) this.losses.delete(each);
    const isSame = premises.size === cut.premises.length && cut.premises.every((each) => premises.has(each));
    this.cuts.push({ operation, time, premises: isSame ? cut.premises : [...premises] });
  }

  private mustHoldAgain(premise: Premise): boolean {
    const { wanted, schema, migration } = this.problem.stage;
    return (
      wanted.some((rule) => rulePremise(rule, migration) === premise) ||
      schema.constraints.some((each) => constraintPremise(each) === premise)
    );
  }
}
