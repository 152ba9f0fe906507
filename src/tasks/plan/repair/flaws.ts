// Runs a plan on the actions' logical form, to the end whatever goes wrong, and lists what does.
import { LIMITS } from '../../../base/limits';
import type { Entity, Relationship } from '../../../interpreter/store/graph';
import type { World } from '../../../interpreter/world';
import type { Migration, Rule } from '../../../language/model/migration';
import type { Value } from '../../../language/values/value';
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
import { Changeable } from './changeable';
import { MomentEvaluator } from './evaluate';
import { isBlank, lastMomentOf, type Moment, momentAfter, scopeAt, type StepRun } from './moment';
import { NeedFinder, type Needs } from './need-finder';
import type { StartIndex } from './start-index';
import { deletesType, rowsUpdatedBy } from './updates';

/** Has the finder explain what is wrong. */
export type Flaw = (finder: NeedFinder) => void;

/** The first steps of a plan, as they were run. Plans that begin alike share them. */
interface Prefix {
  last?: Moment;
  flaws: Flaw[];
  newNodes: Set<Entity>;
  longer: Map<Move, Prefix>;
}

/** What a step with this action does, and what must hold around it. */
interface Contract {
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

function appliesToSomething(update: Update, time: number): Term {
  const { variables, formula } = rowsUpdatedBy(update, time);
  return exists(variables, formula);
}

function contractOf(action: Action, { updates, checks }: Translation, invariants: Term[]): Contract {
  const effects = new Effects(updates, takesNodes(action));
  const nodesExist = [...action.parameters]
    .filter(([, type]) => type === 'NODE')
    .map(([name]) => alive(constant(`$${name}`, 'node'), 0));
  return {
    updates,
    before: [...nodesExist, ...formulasOf(action.requires, action)],
    after: [...checks.map(({ fails }) => not(fails)), ...formulasOf(action.ensures, action)],
    acts: anyOf(updates.map(appliesToSomething)),
    risked: invariants.filter((each) => effects.mayFalsify(each)),
  };
}

export class FlawFinder {
  readonly evaluator: MomentEvaluator;
  private readonly changeable: Changeable;
  private readonly contracts = new Map<Action, Contract>();
  private readonly invariants: Term[];
  private readonly goals: Term[];
  private readonly root: Prefix = { flaws: [], newNodes: new Set(), longer: new Map() };
  private readonly needs = new WeakMap<Flaw, Needs>();
  private prefixes = 0;

  constructor(
    task: Task,
    translations: Map<Action, Translation>,
    private readonly start: World,
    index: StartIndex,
    private readonly maxNew: number,
  ) {
    const updates = [...translations.values()].flatMap((each) => each.updates);
    this.changeable = new Changeable(updates, task.actions.some(takesNodes), index);
    this.evaluator = new MomentEvaluator(index, this.changeable);
    this.invariants = formulasOf(task.invariants, task.frame);
    this.goals = formulasOf(task.frame.ensures, task.frame);
    for (const [action, translation] of translations) {
      this.contracts.set(action, contractOf(action, translation, this.invariants));
    }
  }

  /** With `isAnyEnough`, it may stop at the first. */
  flawsOf(plan: Move[], isAnyEnough: boolean): Flaw[] {
    if (this.prefixes > LIMITS.caches.planPrefixes) {
      this.root.longer.clear();
      this.prefixes = 0;
    }
    let prefix = this.root;
    for (const [index, move] of plan.entries()) {
      if (!prefix.longer.has(move)) {
        this.prefixes++;
        prefix.longer.set(move, this.extended(prefix, move, index));
      }
      prefix = prefix.longer.get(move) as Prefix;
      if (isAnyEnough && prefix.flaws.length > 0) return prefix.flaws;
    }
    const end = this.beginStep(prefix, plan.length);
    return [...prefix.flaws, ...this.failing(this.goals, end.moments[0])];
  }

  needsOf(flaw: Flaw): Needs {
    const known = this.needs.get(flaw);
    if (known) return known;
    const finder = new NeedFinder(this.evaluator, this.changeable);
    flaw(finder);
    this.needs.set(flaw, finder.needs);
    return finder.needs;
  }

  private failing(formulas: Term[], now: Moment): Flaw[] {
    return formulas
      .filter((formula) => !this.evaluator.value(formula, scopeAt(now.run, now)))
      .map((formula) => (finder) => finder.explain(formula, scopeAt(now.run, now)));
  }

  /** Without a move, it is the end of the plan, where the goals are read. */
  private beginStep({ last }: Prefix, index: number, move?: Move): StepRun {
    const args = move?.args ?? [];
    const names = [...(move?.action.parameters.keys() ?? [])];
    const constants = new Map(this.start.bindings);
    names.forEach((name, at) => constants.set(`$${name}`, args[at]));
    const run: StepRun = { index, constants, moments: [], made: new Map() };
    const blanks = args.filter(isBlank).filter((node) => !last?.touched.has(node));
    run.moments.push(momentAfter(last, run, blanks));
    return run;
  }

  private subjectsOf(update: Update, rows: Value[][], run: StepRun): Entity[] {
    if (update.kind === 'create') return rows.map((row) => this.evaluator.made(update.site, row, run));
    const subjects = rows.map(([subject]) => subject as Entity | null).filter((each) => each !== null);
    if (update.kind !== 'deleteRelationships') return subjects;
    return subjects.filter((each) => deletesType(update, (each as Relationship).type));
  }

  private extended(prefix: Prefix, move: Move, index: number): Prefix {
    const { updates, before, after, risked, acts } = this.contracts.get(move.action) as Contract;
    const run = this.beginStep(prefix, index, move);
    const [first] = run.moments;
    const newNodes = new Set([...prefix.newNodes, ...first.subjects]);
    let hasActed = false;
    for (const [time, update] of updates.entries()) {
      const now = run.moments[time];
      const rows = this.evaluator.rows(rowsUpdatedBy(update, time), scopeAt(run, now));
      if (rows.length > 0) hasActed = true;
      const subjects = this.subjectsOf(update, rows, run);
      if (update.kind === 'create' && update.site.sort === 'node') for (const each of subjects) newNodes.add(each);
      run.moments.push(momentAfter(now, run, subjects, update));
    }
    const last = lastMomentOf(run);
    // A shortest plan has no step that does nothing, unless it is there for the blank node that it brings.
    const mustAct = !hasActed && first.subjects.size === 0 ? [acts] : [];
    const rules = index === 0 ? this.invariants : risked;
    const flaws = [
      ...prefix.flaws,
      ...this.failing(before, first),
      ...this.failing([...mustAct, ...after, ...rules], last),
    ];
    if (newNodes.size > this.maxNew && newNodes.size > prefix.newNodes.size) {
      flaws.push((finder) => newNodes.forEach((each) => finder.explainBirth(each)));
    }
    return { last, flaws, newNodes, longer: new Map() };
  }
}
