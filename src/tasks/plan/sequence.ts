// Some actions in a row, with unknown arguments: the formula that says they run and end in the goal.
import { findAll } from '../../language/cypher/walk';
import type { Migration, ParameterType, Rule } from '../../language/model/migration';
import { UUID_FUNCTIONS } from '../../language/values/functions';
import { hasType } from '../../language/values/types';
import { Regression } from '../../logic/regression/regress';
import type { Update } from '../../logic/terms/action';
import { atTime } from '../../logic/terms/at-time';
import { constant, hasType as isOfType } from '../../logic/terms/atoms';
import { allOf, and, anyOf, not, or } from '../../logic/terms/boolean';
import { type Bindings, substitute } from '../../logic/terms/rewrite';
import { FALSE, type Site, subterms, type Term } from '../../logic/terms/term';
import { type Check, isCertain } from '../../logic/translate/writes/writer';
import type { Premise } from '../../prover/problem/premise';
import { constraintPremise, rulePremise } from '../../prover/problem/premises';
import { type Problem, problemOf } from '../../prover/problem/problem';
import type { Prover } from './certify';
import { followedBy, frameStage, instantiated } from './task/compose';
import type { Action } from './task/file';
import { treesOf } from './task/task';

/** Counted from the end, so that a sequence and a longer one that ends in it agree on them. */
export const argumentName = (name: string, fromEnd: number): string => `${name}#${fromEnd}`;

/** Takes some arguments to be nodes that an earlier step creates. */
export class Aliasing extends Regression {
  constructor(
    updates: readonly Update[],
    private readonly aliases: ReadonlyMap<Term, Term>,
  ) {
    super(updates);
  }

  protected override visit(term: Term, bindings: Bindings): Term {
    return this.aliases.get(term) ?? super.visit(term, bindings);
  }
}

export class Sequence {
  readonly problem: Problem;
  /** At the start, and after each action. */
  readonly times: number[];
  /** Holds whenever the actions run. */
  readonly mayRun: Term;
  /** Holds only if they run. */
  readonly surelyRuns: Term;
  /** Where the model of the actions may be wrong. */
  readonly isDoubtful: Term;
  readonly goals: Term[];
  private readonly instances: Migration[];

  constructor(
    readonly actions: Action[],
    { task, kept }: Prover,
  ) {
    const stages = [frameStage(task)];
    this.instances = actions.map((action, index) => {
      const parameters = [...action.parameters].map(([name, type]): [string, ParameterType] => [
        argumentName(name, actions.length - index),
        type,
      ]);
      const instance = instantiated({ action, args: parameters.map(([name]) => ({ kind: 'parameter', name })) });
      stages.push(followedBy(stages[index], instance, parameters));
      return instance;
    });
    this.problem = problemOf(stages[actions.length]);
    const { stage, translation } = this.problem;
    const { times, checks, updates } = translation;
    this.times = stages.map(({ timeline }) => times[timeline.operations.length] ?? updates.length);
    const holds = (rules: Rule[], step: number): Term =>
      atTime(allOf(rules.map((rule) => rulePremise(rule, stage.migration).formula)), this.times[step]);
    const contracts = this.instances.map(({ requires, ensures }, index) =>
      and(holds(requires, index), holds([...ensures, ...kept], index + 1)),
    );
    const enforced = allOf(
      stage.schema.constraints.filter(({ uncertain }) => !uncertain).map((each) => constraintPremise(each).formula),
    );
    const passes = (some: Check[]): Term[] => some.map(({ fails }) => not(fails));
    this.mayRun = allOf([
      ...contracts,
      ...passes(checks.filter(isCertain)),
      ...this.times.slice(1).map((time) => atTime(enforced, time)),
    ]);
    this.surelyRuns = allOf([...contracts, ...passes(checks)]);
    this.isDoubtful = anyOf(checks.filter(({ kind }) => kind === 'doubt').map(({ fails }) => fails));
    this.goals = stages.map((_, step) => holds(task.frame.ensures, step));
  }

  /** They run, and reach the goal for the first time at the end. */
  reaches(runs: Term): Term {
    return and(runs, ...this.goals.slice(0, -1).map(not), this.goals[this.actions.length]);
  }

  get mayReach(): Term {
    return or(this.isDoubtful, this.reaches(this.mayRun));
  }

  /** A condition on the start under which they surely reach the goal. Throws TooLarge. */
  get suffices(): Term {
    const formula = this.problem.whole.regression.regress(and(this.surelyRuns, this.goals[this.actions.length]), 0);
    return subterms([formula]).some(({ op }) => op.kind === 'choice') ? FALSE : formula;
  }

  /** That the parameters without a type are strings or integers. */
  get hasPlainArguments(): Term {
    const untyped = [...this.problem.stage.migration.parameters].filter(
      ([, type]) => type !== 'NODE' && type.options[0].name === 'ANY',
    );
    return allOf(
      untyped.map(([name]) =>
        or(...(['STRING', 'INTEGER'] as const).map((type) => isOfType(constant(`$${name}`, 'value'), type))),
      ),
    );
  }

  /** That its values have their types. */
  get typing(): Premise[] {
    return this.problem.whole.premises.filter(({ isGlobal, symbols }) => isGlobal && symbols.size === 0);
  }

  /** Whether a step could be passed a UUID that an earlier one has generated, which the logic takes to be unguessable. */
  get passesUuids(): boolean {
    const generates = (step: number): boolean =>
      findAll(this.instances.slice(0, step).flatMap(treesOf), 'call').some(({ name }) => UUID_FUNCTIONS.has(name));
    return this.actions.some(
      ({ parameters }, step) =>
        [...parameters.values()].some((type) => type !== 'NODE' && hasType('', type)) && generates(step),
    );
  }

  /** One for each way in which node arguments are old nodes, or were created by earlier steps. Throws TooLarge. */
  *regressions(): Generator<Regression> {
    const { translation, whole } = this.problem;
    const nodes = this.actions.flatMap(({ parameters }, step) =>
      [...parameters].flatMap(([name, type]) =>
        type === 'NODE' ? [{ name: `$${argumentName(name, this.actions.length - step)}`, time: this.times[step] }] : [],
      ),
    );
    const sites = translation.updates.flatMap((each): Site[] =>
      each.kind === 'create' && each.site.sort === 'node' ? [each.site] : [],
    );
    function* from(index: number, regression: Regression, aliases: ReadonlyMap<Term, Term>): Generator<Regression> {
      if (index === nodes.length) return void (yield regression);
      const { name, time } = nodes[index];
      yield* from(index + 1, regression, aliases);
      for (const shape of sites
        .filter((site) => site.time < time)
        .flatMap((site) => regression.candidates.shapesOf(site))) {
        const row = shape.free.map(({ sort }, at) => constant(`${name}.${at}`, sort));
        const more = new Map(aliases).set(constant(name, 'node'), substitute(shape, shape.free, row));
        yield* from(index + 1, new Aliasing(translation.updates, more), more);
      }
    }
    yield* from(0, whole.regression, new Map());
  }
}
