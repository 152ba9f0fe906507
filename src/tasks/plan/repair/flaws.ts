// Runs a plan on the actions' logical form, to the end whatever goes wrong, and lists what does.
import { LIMITS } from '../../../base/limits';
import { type Entity, GraphNode } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import type { Migration, Rule } from '../../../language/model/migration';
import { Effects } from '../../../logic/regression/polarity';
import type { Update } from '../../../logic/terms/action';
import { alive, constant } from '../../../logic/terms/atoms';
import { anyOf, not } from '../../../logic/terms/boolean';
import { exists } from '../../../logic/terms/rewrite';
import { conjuncts, subterms, type Term } from '../../../logic/terms/term';
import type { Translation } from '../../../logic/translate/migration';
import { rulePremise } from '../../../prover/problem/premises';
import type { Action } from '../task/file';
import type { Move } from '../task/run';
import { takesNodes, type Task } from '../task/task';
import { Evaluator, scopeAt } from './evaluate';
import { JoinPlanner } from './join';
import { type Moment, momentAfter, type Run, type StartIndex, truthAfter } from './moment';
import { Explainer, rowsOf } from './needs';

/** Tells an explainer what is wrong. */
export type Flaw = (explainer: Explainer) => void;

interface Prefix {
  last?: Moment;
  flaws: Flaw[];
  newNodes: Set<Entity>;
  longer: Map<Move, Prefix>;
}

interface Demands {
  updates: Update[];
  before: Term[];
  after: Term[];
  /** The rules that it may break. */
  risked: Term[];
  /** That it applies to something. */
  acts: Term;
}

/** Those with no exact model are left to the interpreter. */
const formulasOf = (rules: Rule[], owner: Migration): Term[] =>
  rules
    .flatMap((rule) => conjuncts(rulePremise(rule, owner).formula))
    .filter((each) => !subterms([each]).some(({ op }) => op.kind === 'choice' || op.kind === 'reach'));

export class FlawFinder {
  readonly evaluator: Evaluator;
  private readonly planner: JoinPlanner;
  private readonly demands = new Map<Action, Demands>();
  private readonly invariants: Term[];
  private readonly goals: Term[];
  private readonly root: Prefix = { flaws: [], newNodes: new Set(), longer: new Map() };
  private readonly needs = new WeakMap<Flaw, Explainer['needs']>();
  private prefixes = 0;

  constructor(
    task: Task,
    translations: Map<Action, Translation>,
    private readonly start: World,
    index: StartIndex,
    private readonly maxNew: number,
  ) {
    this.planner = new JoinPlanner(
      [...translations.values()].flatMap(({ updates }) => updates),
      task.actions.some(takesNodes),
      index,
    );
    this.evaluator = new Evaluator(index, this.planner);
    this.invariants = formulasOf(task.invariants, task.frame);
    this.goals = formulasOf(task.frame.ensures, task.frame);
    for (const [action, { updates, checks }] of translations) {
      const effects = new Effects(updates, takesNodes(action));
      const nodes = [...action.parameters].flatMap(([name, type]) =>
        type === 'NODE' ? [alive(constant(`$${name}`, 'node'), 0)] : [],
      );
      this.demands.set(action, {
        updates,
        before: [...nodes, ...formulasOf(action.requires, action)],
        after: [...checks.map(({ fails }) => not(fails)), ...formulasOf(action.ensures, action)],
        acts: anyOf(updates.map((each, time) => exists(...rowsOf(each, time)))),
        risked: this.invariants.filter((each) => effects.mayFalsify(each)),
      });
    }
  }

  private failing(formulas: Term[], run: Run, now: Moment): Flaw[] {
    return formulas
      .filter((formula) => !this.evaluator.value(formula, scopeAt(run, now)))
      .map((formula) => (explainer) => explainer.explain(formula, scopeAt(run, now)));
  }

  private entered({ last }: Prefix, index: number, move?: Move): Run {
    const own = [...(move?.action.parameters.keys() ?? [])].map(
      (name, at) => [`$${name}`, (move as Move).args[at]] as const,
    );
    const run: Run = { index, constants: new Map([...this.start.bindings, ...own]), moments: [], made: new Map() };
    const blanks = move?.args.filter(
      (arg): arg is GraphNode => arg instanceof GraphNode && arg.id < 0 && !last?.touched.has(arg),
    );
    run.moments.push(momentAfter(last, run, blanks ?? []));
    return run;
  }

  private extended(prefix: Prefix, move: Move, index: number): Prefix {
    const { updates, before, after, risked, acts } = this.demands.get(move.action) as Demands;
    const run = this.entered(prefix, index, move);
    const newNodes = new Set([...prefix.newNodes, ...run.moments[0].subjects]);
    let hasActed = false;
    for (const [time, update] of updates.entries()) {
      const rows = this.evaluator.rows(...rowsOf(update, time), scopeAt(run, run.moments[time]));
      hasActed ||= rows.length > 0;
      const subjects = rows
        .map((row) =>
          update.kind === 'create' ? this.evaluator.made(update.site, row, run) : (row[0] as Entity | null),
        )
        .filter((each) => each !== null)
        .filter(
          ({ labels }) =>
            update.kind !== 'deleteRelationships' ||
            truthAfter(update, { kind: 'edge', time }, [...labels][0]) === false,
        );
      if (update.kind === 'create' && update.site.sort === 'node') for (const each of subjects) newNodes.add(each);
      run.moments.push(momentAfter(run.moments[time], run, subjects, update));
    }
    const last = run.moments[updates.length];
    // A shortest plan has no step that does nothing, unless it is there for the blank node that it brings.
    const mustAct = !hasActed && run.moments[0].subjects.size === 0 ? [acts] : [];
    const flaws = [
      ...prefix.flaws,
      ...this.failing(before, run, run.moments[0]),
      ...this.failing([...mustAct, ...after, ...(index === 0 ? this.invariants : risked)], run, last),
    ];
    if (newNodes.size > this.maxNew && newNodes.size > prefix.newNodes.size) {
      flaws.push((explainer) => newNodes.forEach((each) => explainer.explainBirth(each)));
    }
    return { last, flaws, newNodes, longer: new Map() };
  }

  /** With `isAnyEnough`, it may stop at the first. */
  flawsOf(plan: Move[], isAnyEnough: boolean): Flaw[] {
    if (this.prefixes > LIMITS.caches.planPrefixes) {
      this.root.longer = new Map<Move, Prefix>();
      this.prefixes = 0;
    }
    let prefix = this.root;
    for (const [index, move] of plan.entries()) {
      if (!prefix.longer.has(move) && ++this.prefixes) prefix.longer.set(move, this.extended(prefix, move, index));
      prefix = prefix.longer.get(move) as Prefix;
      if (isAnyEnough && prefix.flaws.length > 0) return prefix.flaws;
    }
    const end = this.entered(prefix, plan.length);
    return [...prefix.flaws, ...this.failing(this.goals, end, end.moments[0])];
  }

  needsOf(flaw: Flaw): Explainer['needs'] {
    if (!this.needs.has(flaw)) {
      const explainer = new Explainer(this.evaluator, this.planner);
      flaw(explainer);
      this.needs.set(flaw, explainer.needs);
    }
    return this.needs.get(flaw) as Explainer['needs'];
  }
}
