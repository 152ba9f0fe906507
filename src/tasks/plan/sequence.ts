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
import { frameStage, treesOf } from '../../project/history/frame-stage';
import type { Premise } from '../../prover/problem/premise';
import { constraintPremise, rulePremise } from '../../prover/problem/premises';
import { type Problem, problemOf } from '../../prover/problem/problem';
import type { PlanProver } from './prover';
import { followedBy, instantiated } from './task/compose';
import type { Action } from './task/file';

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

/** A node that is passed to a step, and the time at which that step starts. */
interface NodeArgument {
  name: string;
  time: number;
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
  /** That the goal holds, at each of `times`. */
  readonly goals: Term[];
  private readonly instances: Migration[] = [];

  constructor(
    readonly actions: Action[],
    { task, kept }: PlanProver,
  ) {
    const stages = [frameStage(task)];
    for (const [index, action] of actions.entries()) {
      const parameters = [...action.parameters].map(([name, type]): [string, ParameterType] => [
        argumentName(name, actions.length - index),
        type,
      ]);
      const instance = instantiated({ action, args: parameters.map(([name]) => ({ kind: 'parameter', name })) });
      stages.push(followedBy(stages[index], instance, parameters));
      this.instances.push(instance);
    }
    this.problem = problemOf(stages[actions.length]);
    const { stage, translation } = this.problem;
    const { times, checks, updates } = translation;
    this.times = stages.map(({ timeline }) => times[timeline.operations.length] ?? updates.length);
    const contracts = this.instances.map(({ requires, ensures }, index) =>
      and(this.holdAt(requires, index), this.holdAt([...ensures, ...kept], index + 1)),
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
    this.goals = stages.map((_, step) => this.holdAt(task.frame.ensures, step));
  }

  /** That the rules hold after this many steps. */
  private holdAt(rules: Rule[], steps: number): Term {
    const formulas = rules.map((rule) => rulePremise(rule, this.problem.stage.migration).formula);
    return atTime(allOf(formulas), this.times[steps]);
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
    const facts: Term[] = [];
    for (const [name, type] of this.problem.stage.migration.parameters) {
      if (type === 'NODE' || type.options[0].name !== 'ANY') continue;
      const value = constant(`$${name}`, 'value');
      facts.push(or(isOfType(value, 'STRING'), isOfType(value, 'INTEGER')));
    }
    return allOf(facts);
  }

  /** That its values have their types. */
  get typing(): Premise[] {
    return this.problem.whole.premises.filter(({ isGlobal, symbols }) => isGlobal && symbols.size === 0);
  }

  /** Whether a step could be passed a UUID that an earlier one has generated, which the logic takes to be unguessable. */
  get passesUuids(): boolean {
    const generatesBefore = (step: number): boolean => {
      const calls = findAll(this.instances.slice(0, step).flatMap(treesOf), 'call');
      return calls.some(({ name }) => UUID_FUNCTIONS.has(name));
    };
    const takesText = ({ parameters }: Action): boolean =>
      [...parameters.values()].some((type) => type !== 'NODE' && hasType('', type));
    return this.actions.some((action, step) => takesText(action) && generatesBefore(step));
  }

  /** One for each way in which node arguments are old nodes, or were created by earlier steps. Throws TooLarge. */
  regressions(): Generator<Regression> {
    return this.aliasings(this.nodeArguments(), this.problem.whole.regression, new Map());
  }

  private nodeArguments(): NodeArgument[] {
    const nodes: NodeArgument[] = [];
    for (const [step, { parameters }] of this.actions.entries()) {
      for (const [name, type] of parameters) {
        if (type !== 'NODE') continue;
        nodes.push({ name: `$${argumentName(name, this.actions.length - step)}`, time: this.times[step] });
      }
    }
    return nodes;
  }

  private nodeSitesBefore(time: number): Site[] {
    const sites = this.problem.translation.updates.flatMap((each) => (each.kind === 'create' ? [each.site] : []));
    return sites.filter((site) => site.sort === 'node' && site.time < time);
  }

  /** `regression` has the `aliases` of the arguments before the `open` ones. */
  private *aliasings(
    open: NodeArgument[],
    regression: Regression,
    aliases: ReadonlyMap<Term, Term>,
  ): Generator<Regression> {
    if (open.length === 0) {
      yield regression;
      return;
    }
    const [{ name, time }, ...rest] = open;
    yield* this.aliasings(rest, regression, aliases);
    const shapes = this.nodeSitesBefore(time).flatMap((site) => regression.candidates.shapesOf(site));
    for (const shape of shapes) {
      const row = shape.free.map(({ sort }, at) => constant(`${name}.${at}`, sort));
      const more = new Map(aliases).set(constant(name, 'node'), substitute(shape, shape.free, row));
      yield* this.aliasings(rest, new Aliasing(this.problem.translation.updates, more), more);
    }
  }
}
