// Shows the logic behind a verdict: the constraints, the action, and the weakest precondition.
import { InputError, isStackOverflow, TooLarge } from '../../../base/errors';
import { findAll } from '../../../language/cypher/walk';
import type { DlAction, DlFormula } from '../../../language/dl/ast';
import { type Fragment, fragmentOf, GUARANTEES } from '../../../language/dl/fragment';
import { printDl } from '../../../language/dl/print';
import type { Project, Rule, Step } from '../../../language/model/migration';
import { isSchemaCommand } from '../../../language/model/schema';
import { asFormula } from '../../../logic/roll-up/roll-up';
import { asDlAction, readsEarlierState } from '../../../logic/roll-up/updates';
import { symbolsIn } from '../../../logic/terms/action';
import { not } from '../../../logic/terms/boolean';
import { TermPrinter } from '../../../logic/terms/print';
import { printUpdate } from '../../../logic/terms/print-update';
import { type Term, TRUE } from '../../../logic/terms/term';
import { translateMigration } from '../../../logic/translate/migration';
import { type HistoryOptions, stagesOf } from '../../../project/history/stages';
import { type LoadOptions, loadProject } from '../../../project/load';
import { queryFor } from '../../../prover/problem/attempt';
import type { Premise } from '../../../prover/problem/premise';
import { constraintPremise, rulePremise } from '../../../prover/problem/premises';
import { factIn, goalIn, type Obligation, type Problem, problemOf } from '../../../prover/problem/problem';
import { proofScript } from '../../../prover/solver/problems';
import { questionOf } from '../query/question';
import { tractabilityOf } from '../query/tractable';
import type { ActionStep, ExplainResult, Logic, Precondition } from './result';

export interface ExplainOptions extends HistoryOptions {
  /** Include the solver's input for each part of the precondition. */
  smt?: boolean;
}

function comparisonsIn([step, ...more]: Step[]): ExplainResult['comparisons'] {
  if (step?.kind !== 'cypher' || more.length > 0) return undefined;
  // Which value a parameter has makes no difference to the class.
  const params = Object.fromEntries(findAll(step.statement, 'parameter').map(({ name }, index) => [name, `${index}`]));
  try {
    return tractabilityOf(questionOf(step, params));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

class Explainer {
  private isStale: (atom: Term) => boolean = () => false;
  private readonly printer = new TermPrinter(undefined, (atom) => this.isStale(atom));
  private readonly inDl = {
    rules: [] as DlFormula[],
    conditions: [] as DlFormula[],
    actions: [] as DlAction[],
    goals: [] as DlFormula[],
  };
  /** The first part of each kind that has no DL form. */
  private readonly outside: Partial<Record<keyof typeof this.inDl, string>> = {};

  constructor(private readonly problem: Problem) {}

  private logic(
    group: keyof typeof this.inDl,
    name: string,
    dl: DlFormula | DlAction | undefined,
    print: () => string,
  ): Logic {
    if (dl) (this.inDl[group] as unknown[]).push(dl);
    else this.outside[group] ??= name;
    this.printer.forgetVariables();
    return dl ? { notation: 'dl', text: printDl(dl) } : { notation: 'first-order', text: print() };
  }

  private fact(group: 'rules' | 'conditions', premise: Premise, rule?: Rule): Logic {
    const formula = factIn(this.problem.whole, premise);
    const dl = rule?.body.kind === 'dl' ? rule.body.formula : asFormula(formula);
    return this.logic(group, premise.name, dl, () => this.printer.print(formula));
  }

  private rule(group: 'rules' | 'conditions', rule: Rule): Logic {
    return this.fact(group, rulePremise(rule, this.problem.stage.migration), rule);
  }

  private step(step: Step): ActionStep {
    const { line } = step.source.locate(0);
    const name = `the step at line ${line}`;
    if (step.kind === 'dl') {
      return { line, kind: 'updates', updates: [this.logic('actions', name, step.action, String)] };
    }
    if (step.kind === 'if') {
      const conditions = step.conditions.map((rule) => this.rule('conditions', rule));
      const [then, otherwise] = [step.then, step.otherwise].map((steps) => steps.map((each) => this.step(each)));
      return { line, kind: 'if', conditions, then, else: otherwise };
    }
    if (isSchemaCommand(step.statement)) return { line, kind: 'other', description: 'changes the schema' };
    const { stage, whole } = this.problem;
    const { updates, checks } = translateMigration(
      [{ kind: 'write', step, constraints: [] }],
      stage.migration.parameters,
    );
    const obstacle =
      step.statement.kind === 'unmodelled'
        ? step.statement.what
        : checks.find(({ kind, fails }) => kind === 'doubt' && fails === TRUE)?.rule;
    if (obstacle !== undefined) {
      this.outside.actions ??= name;
      return { line, kind: 'other', description: `has no model: ${obstacle}` };
    }
    const symbols = symbolsIn(
      [...whole.premises, ...stage.wanted.map((rule) => rulePremise(rule, stage.migration))].map(
        ({ formula }) => formula,
      ),
    );
    const keys = [...new Set([...symbols].flatMap((symbol) => /^(?:node|relationship):(.+)/s.exec(symbol)?.[1] ?? []))];
    const described = updates.map((update, position) => {
      this.isStale = (atom) => readsEarlierState(atom, updates, position);
      return this.logic('actions', name, asDlAction(updates, position), () => printUpdate(update, keys, this.printer));
    });
    this.isStale = () => false;
    return { line, kind: 'updates', updates: described };
  }

  private precondition(obligation: Obligation, index: number, withSmt?: boolean): Precondition {
    const { whole: window, obligations } = this.problem;
    const { kind, rule } = obligation;
    const holds = not(goalIn(window, obligation));
    const logic = this.logic('goals', `the precondition for ${rule}`, asFormula(holds), () =>
      this.printer.print(holds),
    );
    const passed = obligations.slice(0, index).filter((each) => each.kind !== 'violation');
    const smt = withSmt
      ? proofScript(queryFor({ window, obligation, passed, reach: 'all' }).formulas, [], true)
      : undefined;
    return { kind, rule, ...logic, smt };
  }

  private definitions(): string[] {
    const { printer, problem } = this;
    const lines: string[] = [];
    const goals = problem.obligations.map((each) => goalIn(problem.whole, each));
    const print = (make: () => string): void => void (printer.forgetVariables(), lines.push(make()));
    for (const axiom of problem.whole.regression.axiomsFor(goals).axioms) print(() => printer.print(axiom));
    for (const each of printer.definitions) {
      print(
        () => `${printer.symbol(each, each.name)}(${printer.list(each.parameters)}) := ${printer.print(each.body)}`,
      );
    }
    for (const each of printer.choices) {
      lines.push(
        `${printer.symbol(each, each.name)} is unknown: it stands for ${each.approximates ?? 'a choice that Neo4j makes'}`,
      );
    }
    return lines;
  }

  /** The question is in a logic if the constraints are, together with either the action or its precondition. */
  private fragment(): Fragment {
    const { inDl, outside } = this;
    const isActionInDl = !outside.actions && !outside.conditions;
    const obstacle = outside.rules ?? (isActionInDl ? undefined : outside.goals);
    if (obstacle) return { name: 'beyond', because: `${obstacle} has no form in description logic` };
    if (isActionInDl) return fragmentOf(inDl.rules, inDl.conditions, inDl.actions);
    return fragmentOf(inDl.rules, inDl.goals, []);
  }

  explain(withSmt?: boolean): ExplainResult {
    const { stage, obligations, translation } = this.problem;
    const { migration, schema, given, wanted } = stage;
    const constraints = [
      ...schema.constraints.map((each) => ({ name: each.name, ...this.fact('rules', constraintPremise(each)) })),
      ...given.map((rule) => ({ name: rule.name, ...this.rule('rules', rule) })),
    ];
    for (const rule of wanted) if (!given.includes(rule)) this.rule('rules', rule);
    const action = migration.steps.map((step) => this.step(step));
    const precondition = obligations.map((each, index) => this.precondition(each, index, withSmt));
    const isObliged = (rule: Rule): boolean =>
      obligations.some((each) => each.kind === 'violation' && each.broken === rule);
    const untouched = translation.isComplete ? wanted.filter((rule) => !isObliged(rule)).map(({ name }) => name) : [];
    const fragment = this.fragment();
    return {
      formatVersion: 1,
      file: migration.file,
      version: migration.version,
      constraints,
      action,
      precondition,
      untouched,
      definitions: this.definitions(),
      fragment: { ...fragment, guarantee: GUARANTEES[fragment.name] },
      comparisons: comparisonsIn(migration.steps),
    };
  }
}

/** Explains the migration that the project was loaded from, or else its last. */
export function explainProject(project: Project, options: ExplainOptions = {}): ExplainResult {
  if (project.errors.length > 0) throw project.errors[0];
  const [stage] = stagesOf(project, options).slice(-1);
  try {
    return new Explainer(problemOf(stage)).explain(options.smt);
  } catch (error) {
    if (!(error instanceof TooLarge) && !isStackOverflow(error)) throw error;
    throw new InputError(`the precondition of ${stage.migration.file} is too large to write out`);
  }
}

/** `path` is one migration. Throws InputError on bad input. */
export async function explain(path: string, options: ExplainOptions & LoadOptions = {}): Promise<ExplainResult> {
  const project = await loadProject(path, options);
  if (!project.selected) throw new InputError(`name one migration, such as ${project.migrations[0].file}`);
  return explainProject(project, options);
}
