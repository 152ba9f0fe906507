// Decides the obligations of one migration: cheap proofs first, then small counterexamples, then harder tries at both.
import type { World } from '../graph/run';
import { anyMeet, symbolsIn } from '../logic/action';
import { not } from '../logic/boolean';
import { FALSE, subterms, type Term, TRUE } from '../logic/term';
import { hasPaths } from '../solver/paths';
import type { Solver } from '../solver/solver';
import { Budget, type Effort } from './budget';
import { canonicalForm } from './canonical';
import { type Condition, constraintConditions, labelsAmong, overlapConditions } from './conditions';
import { isSatisfiable } from './consistency';
import { type DeepOutcome, DeepTries } from './deep';
import { type Premise, rulePremise } from './premises';
import { goalIn, type Obligation, type Problem, type Window } from './problem';
import { type Attempt, prove, queryFor } from './prover';
import { Search } from './search';
import { type Target, Trial, type Witness } from './trial';
import { Windows } from './windows';

/** `isStrict` says that it was reached without conditions, since no database meets them. */
export type Decision = { isStrict?: boolean } & (
  | { kind: 'proved'; conditions: Condition[] }
  | { kind: 'refuted'; witness: Witness; trial: Trial }
  | { kind: 'open'; budget: Budget; approximations: string[]; beyond?: string[] }
);

/** 'hasty' makes only the cheap tries. 'brief' adds the decision procedure, and a few seconds for a harder proof. */
export type Patience = 'hasty' | 'brief' | 'full';

const BRIEF_SECONDS = 3;
/** Numbers of nodes for the two rounds of the search. */
const [SMALL, LARGE] = [3, 7];
const MOST_SEEDS_ASSUMED = 5;
const MOST_CONDITIONS_MINIMISED = 8;
const MOST_PRECEDENTS = 20_000;

/** For the canonical form of each query that was proved, the positions of the conditions that it needed. */
const precedentsBySolver = new WeakMap<Solver, Map<string, number[]>>();

export class Decider {
  /** Checks that were not proved outright. Later obligations assume that they pass. */
  private readonly passed: Obligation[] = [];
  private readonly windows: Windows;
  private prefersWindows = false;
  /** The names of the premises that proofs were given. */
  readonly assumed = new Set<string>();
  private readonly budgets: Budget[] = [];
  /** The kinds of condition that each rule is already known to need. */
  private readonly needs = new Set<string>();

  constructor(
    private readonly problem: Problem,
    private readonly solver: Solver,
    private readonly seconds: number,
    private readonly patience: Patience = 'full',
  ) {
    this.windows = new Windows(problem, solver, seconds);
  }

  /** Whether the clock or a crash had a say in any decision. */
  get wasCutShort(): boolean {
    return this.budgets.some(({ timedOut, crash }) => timedOut || crash);
  }

  private newBudget(): Budget {
    return this.budgets[this.budgets.push(new Budget(this.seconds)) - 1];
  }

  /** With `smallerThan`, it only looks for a counterexample of fewer nodes, as the rule is known to fail. */
  async decide(obligation: Obligation, smallerThan?: number): Promise<Decision> {
    const decision = await this.decideUnder(obligation, !this.problem.stage.isStrict, smallerThan);
    const needsNothing = decision.kind === 'proved' && decision.conditions.length === 0;
    // Long lists of seeds would burden every later proof with facts that none of them needs.
    const isKeyOnly =
      decision.kind === 'proved' &&
      decision.conditions.every(({ kind }) => kind === 'key-taken') &&
      this.passed.length >= MOST_SEEDS_ASSUMED;
    if (!needsNothing && !isKeyOnly && obligation.kind !== 'violation') this.passed.push(obligation);
    return decision;
  }

  private async decideUnder(obligation: Obligation, isLenient: boolean, smallerThan?: number): Promise<Decision> {
    const { problem, solver } = this;
    const { stage, whole } = problem;
    if (obligation.kind === 'doubt' && obligation.fails === TRUE)
      return { kind: 'open', budget: new Budget(this.seconds), approximations: [] };
    const own = isLenient ? constraintConditions(problem, obligation) : [];
    const overlaps = (some: string[], others: string[]): Condition[] =>
      isLenient ? overlapConditions(stage, some, others) : [];
    const conditions: Attempt['conditions'] = (goal, all) => [...own, ...overlaps(labelsAmong(goal), labelsAmong(all))];
    const attemptIn = (window: Window, reach: Attempt['reach']): Attempt => ({
      window,
      obligation,
      passed: this.passed,
      reach,
      conditions: window === whole ? conditions : undefined,
    });

    const isFar = this.windows.isFar(obligation.operation);
    let budget = this.newBudget();
    const finished = new Set<Window>();
    const tryProof = async (window: Window, reach: Attempt['reach'], effort: Effort): Promise<Decision | undefined> => {
      if (finished.has(window)) return undefined;
      const outcome = await prove(attemptIn(window, reach), effort, solver, budget);
      if (!outcome.proved) return void (outcome.isFinal && finished.add(window));
      for (const { name } of outcome.premises) this.assumed.add(name);
      const needed = await this.fewest(attemptIn(window, reach), obligation, outcome.needed, budget);
      // Conditions that no database can meet would prove anything.
      const isVacuous = needed.length > 0 && !(await isSatisfiable(problem, needed, solver, budget));
      if (isVacuous) return { ...(await this.decideUnder(obligation, false, smallerThan)), isStrict: true };
      return { kind: 'proved', conditions: needed };
    };

    // Once the whole way has proved too hard, windows come first.
    const skipsWhole = isFar && own.length === 0 && (this.prefersWindows || (await this.windows.isTangled(obligation)));
    // An induction that fails costs more than a search of small graphs, so only a short one comes before that.
    const isAboutPaths = !isFar && hasPaths([obligation.fails]);
    const early = skipsWhole
      ? undefined
      : await this.byPrecedent(attemptIn(whole, 'near'), budget, () =>
          tryProof(whole, 'near', isAboutPaths ? 'short' : 'quick'),
        );
    if (early) return early;
    const last = isFar ? await this.windows.before(obligation.operation, this.passed) : whole;
    if (isFar) budget = this.newBudget();
    const stepwise =
      last === whole ? undefined : ((await tryProof(last, 'near', 'quick')) ?? (await tryProof(last, 'all', 'quick')));
    this.prefersWindows ||= stepwise !== undefined;
    if (stepwise) return stepwise;

    const conditionsFor = ({ graph }: World): Premise[] => [
      ...own,
      ...[...graph.nodes].flatMap(({ labels }) => overlaps([...labels], [...labels])),
    ];
    const trial = new Trial(stage, whole.premises, conditionsFor, targetFor(obligation));
    const searches = this.searchesFor(obligation, last, trial, budget, (goal) =>
      conditions(symbolsIn([goal]), symbolsIn([goal])),
    );
    const trySearch = async (size: number): Promise<Decision | undefined> => {
      for (const search of searches) {
        const witness = await search.upTo(size, smallerThan);
        if (witness) return { kind: 'refuted', witness, trial };
      }
      return undefined;
    };
    const deep = new DeepTries(
      problem,
      (reach) => attemptIn(whole, reach),
      trial,
      searches[searches.length - 1],
      solver,
      budget,
    );
    const tryDeep = async (outcome: Promise<DeepOutcome>): Promise<Decision | undefined> => {
      const found = await outcome;
      if (found?.kind === 'proved') for (const { name } of found.premises) this.assumed.add(name);
      if (found?.kind !== 'refuted') return found && { kind: 'proved', conditions: [] };
      const isNearlySmall = found.witness.before.graph.nodes.size === SMALL + 2;
      return (isNearlySmall ? await trySearch(SMALL + 1) : undefined) ?? { ...found, trial };
    };
    const tryCheaply = async (): Promise<Decision | undefined> =>
      (await trySearch(SMALL)) ?? (isAboutPaths ? await tryProof(whole, 'near', 'quick') : undefined);
    const tryHarder = async (): Promise<Decision | undefined> => {
      if (this.patience === 'hasty') return isAboutPaths ? undefined : tryProof(whole, 'near', 'patient');
      const early = await tryDeep(deep.brief());
      if (this.patience === 'brief') budget = new Budget(Math.min(BRIEF_SECONDS, this.seconds));
      const found = early ?? (await tryProof(whole, 'all', 'patient'));
      if (found ?? this.patience === 'brief') return found;
      return (await tryDeep(deep.long())) ?? (await trySearch(LARGE)) ?? tryProof(whole, 'all', 'unlimited');
    };
    const isSizeOnly = smallerThan !== undefined && this.patience !== 'hasty';
    const decision = isSizeOnly ? await trySearch(LARGE) : ((await tryCheaply()) ?? (await tryHarder()));
    if (decision) return decision;
    const approximations = await budget.unlessTooLarge(() => approximationsIn(whole, goalIn(whole, obligation)));
    return {
      kind: 'open',
      budget,
      beyond: deep.beyond,
      approximations: [...new Set([...(approximations ?? []), ...(trial.obstacle ? [trial.obstacle] : [])])],
    };
  }

  /** A schema has many rules of one shape, and a proof for one is a proof for all, with the names exchanged. */
  private async byPrecedent(
    attempt: Attempt,
    budget: Budget,
    tryProof: () => Promise<Decision | undefined>,
  ): Promise<Decision | undefined> {
    const query = await budget.unlessTooLarge(() => queryFor(attempt));
    const isPlain = query?.conditions.every(({ kind }) => kind === 'label-overlap');
    const form = query && isPlain && canonicalForm([...query.formulas, FALSE, ...query.optional]);
    if (!form) return tryProof();
    const precedents = precedentsBySolver.get(this.solver) ?? new Map<string, number[]>();
    precedentsBySolver.set(this.solver, precedents);
    const known = precedents.get(form)?.map((index) => query.conditions[index]);
    if (known && (known.length === 0 || (await isSatisfiable(this.problem, known, this.solver, budget)))) {
      for (const { name } of query.premises) this.assumed.add(name);
      return { kind: 'proved', conditions: known };
    }
    const decision = await tryProof();
    if (precedents.size >= MOST_PRECEDENTS) precedents.clear();
    const positions =
      decision?.kind === 'proved' && !decision.isStrict
        ? decision.conditions.map((each) => query.conditions.indexOf(each))
        : [-1];
    if (!positions.includes(-1) && !budget.timedOut && !budget.crash) precedents.set(form, positions);
    return decision;
  }

  /** A database that fails a late window often fails the whole migration too, and is far cheaper to find. */
  private searchesFor(
    obligation: Obligation,
    last: Window,
    trial: Trial,
    budget: Budget,
    conditions: (goal: Term) => Premise[],
  ): Search[] {
    const { problem } = this;
    const searchIn = (window: Window, goal: Pick<Obligation, 'fails' | 'time'>): Search => {
      const seeds = (regressed: Term): Premise[] => {
        const symbols = symbolsIn([regressed]);
        const isOwnRule = (each: Premise): boolean => each.name === obligation.rule && anyMeet(each.symbols, symbols);
        return [...problem.whole.premises.filter((each) => each.isGlobal || isOwnRule(each)), ...conditions(regressed)];
      };
      return new Search(problem, window, goal, seeds, trial, this.solver, budget);
    };
    const rule = obligation.kind === 'violation' ? rulePremise(obligation.broken, problem.stage.migration) : undefined;
    const loss = rule && this.windows.losses.get(rule);
    const atLoss = loss ? loss.times.map((time) => searchIn(loss.window, { fails: not(rule.formula), time })) : [];
    const isLastUseful = last !== problem.whole && (!loss || loss.window === last);
    return [...atLoss, ...(isLastUseful ? [searchIn(last, obligation)] : []), searchIn(problem.whole, obligation)];
  }

  /** Drops the conditions that the proof can do without. */
  private async fewest(
    attempt: Attempt,
    { rule }: Obligation,
    needed: Condition[],
    budget: Budget,
  ): Promise<Condition[]> {
    if (needed.every(({ kind }) => kind === 'key-taken' && this.needs.has(`${kind} ${rule}`))) return needed;
    const holdsUnder = async (kept: Condition[]): Promise<boolean> =>
      (await prove({ ...attempt, conditions: () => kept }, 'quick', this.solver, budget)).proved;
    if (await holdsUnder([])) return [];
    let kept = needed;
    for (const candidate of needed.length > 1 ? needed.slice(0, MOST_CONDITIONS_MINIMISED) : []) {
      const without = kept.filter((each) => each !== candidate);
      if (without.length > 0 && (await holdsUnder(without))) kept = without;
    }
    for (const { kind } of kept) this.needs.add(`${kind} ${rule}`);
    return kept;
  }
}

function targetFor(obligation: Obligation): Target {
  if (obligation.kind === 'violation') return obligation;
  return obligation.kind === 'abort' ? { kind: 'abort', rule: obligation.rule } : { kind: 'any' };
}

/** The constructs without an exact model that a goal depends on. */
function approximationsIn({ regression }: Window, goal: Term): string[] {
  return subterms([goal, ...regression.axiomsFor([goal]).axioms]).flatMap(({ op }) => {
    if (op.kind === 'apply' && /^\w/.test(op.fn.name))
      return [/^[A-Z]/.test(op.fn.name) ? op.fn.name : `${op.fn.name}()`];
    return op.kind === 'choice' && op.choice.approximates ? [op.choice.approximates] : [];
  });
}
