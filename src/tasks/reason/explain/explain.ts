// Shows the logic behind a verdict: the constraints, the action, and the weakest precondition.
import { InputError, isStackOverflow, TooLarge } from '../../../base/errors';
import { findAll } from '../../../language/cypher/walk';
import type { DlAction, DlFormula } from '../../../language/dl/ast';
import { GUARANTEES } from '../../../language/dl/fragment';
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
import type { Premise } from '../../../prover/problem/premise';
import { constraintPremise, rulePremise } from '../../../prover/problem/premises';
import { factIn, goalIn, type Obligation, type Problem, problemOf } from '../../../prover/problem/problem';
import { proofInputOf } from '../../../prover/problem/proof-input';
import { proofScript } from '../../../prover/solver/problems';
import { questionOf } from '../query/question';
import { tractabilityOf } from '../query/tractable';
import { type DlForms, QuestionInDl } from './dl-forms';
import type { ActionStep, ExplainResult, Logic, Precondition } from './result';

export interface ExplainOptions extends HistoryOptions {
  /** Include the solver's input for each part of the precondition. */
  smt?: boolean;
}

/** Undefined unless the steps are one query that `query` takes. */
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

/** The property keys that some rule or constraint reads. */
function keysInRules({ stage, whole }: Problem): string[] {
  const wanted = stage.wanted.map((rule) => rulePremise(rule, stage.migration));
  const symbols = symbolsIn([...whole.premises, ...wanted].map(({ formula }) => formula));
  const keys = [...symbols].flatMap((symbol) => /^(?:node|relationship):(.+)/s.exec(symbol)?.[1] ?? []);
  return [...new Set(keys)];
}

const nameOfStep = (line: number): string => `the step at line ${line}`;

class Explainer {
  /** While an update is printed: whether an atom reads the graph as it was before an earlier one. */
  private isStale: (atom: Term) => boolean = () => false;
  private readonly printer = new TermPrinter(undefined, (atom) => this.isStale(atom));
  private readonly inDl = new QuestionInDl();

  constructor(private readonly problem: Problem) {}

  /** Prints a part in description logic if it has such a form, and notes which it was. */
  private logic<Form extends DlFormula | DlAction>(
    group: DlForms<Form>,
    name: string,
    dl: Form | undefined,
    printFirstOrder: () => string,
  ): Logic {
    group.add(name, dl);
    this.printer.forgetVariables();
    return dl ? { notation: 'dl', text: printDl(dl) } : { notation: 'first-order', text: printFirstOrder() };
  }

  private fact(group: DlForms<DlFormula>, premise: Premise, rule?: Rule): Logic {
    const formula = factIn(this.problem.whole, premise);
    const dl = rule?.body.kind === 'dl' ? rule.body.formula : asFormula(formula);
    return this.logic(group, premise.name, dl, () => this.printer.print(formula));
  }

  private rule(group: DlForms<DlFormula>, rule: Rule): Logic {
    return this.fact(group, rulePremise(rule, this.problem.stage.migration), rule);
  }

  private step(step: Step): ActionStep {
    const { line } = step.source.locate(0);
    switch (step.kind) {
      case 'dl': {
        const update = this.logic(this.inDl.actions, nameOfStep(line), step.action, () => printDl(step.action));
        return { line, kind: 'updates', updates: [update] };
      }
      case 'if':
        return {
          line,
          kind: 'if',
          conditions: step.conditions.map((rule) => this.rule(this.inDl.conditions, rule)),
          then: step.then.map((each) => this.step(each)),
          else: step.otherwise.map((each) => this.step(each)),
        };
      case 'cypher':
        return this.statement(step, line);
    }
  }

  private statement(step: Step & { kind: 'cypher' }, line: number): ActionStep {
    const { statement } = step;
    if (isSchemaCommand(statement)) return { line, kind: 'other', description: 'changes the schema' };
    const { parameters } = this.problem.stage.migration;
    const { updates, checks } = translateMigration([{ kind: 'write', step, constraints: [] }], parameters);
    const certainDoubt = checks.find(({ kind, fails }) => kind === 'doubt' && fails === TRUE);
    const obstacle = statement.kind === 'unmodelled' ? statement.what : certainDoubt?.rule;
    if (obstacle !== undefined) {
      this.inDl.actions.add(nameOfStep(line), undefined);
      return { line, kind: 'other', description: `has no model: ${obstacle}` };
    }
    const keys = keysInRules(this.problem);
    const described = updates.map((update, position) => {
      this.isStale = (atom) => readsEarlierState(atom, updates, position);
      const dl = asDlAction(updates, position);
      return this.logic(this.inDl.actions, nameOfStep(line), dl, () => printUpdate(update, keys, this.printer));
    });
    this.isStale = () => false;
    return { line, kind: 'updates', updates: described };
  }

  private precondition(obligation: Obligation, index: number, withSmt?: boolean): Precondition {
    const { whole: window, obligations } = this.problem;
    const { kind, rule } = obligation;
    const holds = not(goalIn(window, obligation));
    const name = `the precondition for ${rule}`;
    const logic = this.logic(this.inDl.preconditions, name, asFormula(holds), () => this.printer.print(holds));
    const passed = obligations.slice(0, index).filter((each) => each.kind !== 'violation');
    const smt = withSmt
      ? proofScript(proofInputOf({ window, obligation, passed, reach: 'all' }).formulas, [], true)
      : undefined;
    return { kind, rule, ...logic, smt };
  }

  private definitions(): string[] {
    const { printer, problem } = this;
    const lines: string[] = [];
    const goals = problem.obligations.map((each) => goalIn(problem.whole, each));
    for (const axiom of problem.whole.regression.axiomsFor(goals).axioms) {
      printer.forgetVariables();
      lines.push(printer.print(axiom));
    }
    for (const definition of printer.definitions) {
      printer.forgetVariables();
      const head = `${printer.symbol(definition, definition.name)}(${printer.list(definition.parameters)})`;
      lines.push(`${head} := ${printer.print(definition.body)}`);
    }
    for (const choice of printer.choices) {
      const meaning = choice.approximates ?? 'a choice that Neo4j makes';
      lines.push(`${printer.symbol(choice, choice.name)} is unknown: it stands for ${meaning}`);
    }
    return lines;
  }

  explain(withSmt?: boolean): ExplainResult {
    const { stage, obligations, translation } = this.problem;
    const { migration, schema, given, wanted } = stage;
    const constraints = [
      ...schema.constraints.map((each) => ({
        name: each.name,
        ...this.fact(this.inDl.rules, constraintPremise(each)),
      })),
      ...given.map((rule) => ({ name: rule.name, ...this.rule(this.inDl.rules, rule) })),
    ];
    // These are not listed, but they count towards the fragment.
    for (const rule of wanted) {
      if (!given.includes(rule)) this.rule(this.inDl.rules, rule);
    }
    const action = migration.steps.map((step) => this.step(step));
    const precondition = obligations.map((each, index) => this.precondition(each, index, withSmt));
    const isObliged = (rule: Rule): boolean =>
      obligations.some((each) => each.kind === 'violation' && each.broken === rule);
    const untouched = translation.isComplete ? wanted.filter((rule) => !isObliged(rule)).map(({ name }) => name) : [];
    const fragment = this.inDl.fragment();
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
