// A plan file within its project: what must hold, and which of it the actions can affect.
import { dirname, resolve } from 'node:path';
import { InputError } from '../../../base/errors';
import type { Constraint } from '../../../language/model/constraint';
import type { Migration, Project } from '../../../language/model/migration';
import { type Operation, timelineOf } from '../../../language/model/operations';
import { EMPTY_SCHEMA } from '../../../language/model/schema';
import { Effects } from '../../../logic/regression/polarity';
import type { Term } from '../../../logic/terms/term';
import { translateMigration, type Translation } from '../../../logic/translate/migration';
import type { Connection } from '../../../neo4j/driver/connection';
import { inForceOn } from '../../../neo4j/history/position';
import type { FrameOptions } from '../../../project/history/frame-stage';
import { inForce, type InForce } from '../../../project/history/in-force';
import { projectAround } from '../../../project/layout';
import { type LoadOptions, loadProject } from '../../../project/load';
import { constraintPremise, rulePremise } from '../../../prover/problem/premises';
import type { Action, PlanFile, PlanStep } from './file';
import { readPlanFile } from './read-file';

export interface TaskOptions extends LoadOptions, FrameOptions {}

export interface Task extends InForce, PlanFile {
  project: Project;
}

/** The rules in force are those of the files; `onDatabase` corrects that. Throws InputError. */
export async function loadTask(file: string, options: TaskOptions): Promise<Task> {
  const cwd = resolve(options.cwd ?? '.');
  const own = await readPlanFile(resolve(cwd, file), cwd);
  const folder = options.project ?? projectAround(dirname(own.path), cwd) ?? '.';
  const project = await loadProject(folder, { ...options, mayBeEmpty: true, baseline: false });
  return {
    ...own,
    project: { ...project, sources: new Map([...project.sources, ...own.sources]) },
    ...inForce(project, options),
  };
}

/** The task with the rules that are in force where the database stands. */
export async function onDatabase(
  task: Task,
  connection: Connection,
  options: TaskOptions,
): Promise<Task & { unenforced: Constraint[] }> {
  return { ...task, ...(await inForceOn(task.project, connection, options)) };
}

export const operationsOf = (action: Migration, constraints: Constraint[]): Operation[] =>
  timelineOf(action, { ...EMPTY_SCHEMA, constraints }, 'per-migration').operations;

export function translationOf(action: Action, { constraints, invariants, frame }: Task): Translation {
  const rules = [
    ...[...invariants, ...frame.ensures].map((rule) => rulePremise(rule, frame)),
    ...[...action.requires, ...action.ensures].map((rule) => rulePremise(rule, action)),
  ];
  return translateMigration(operationsOf(action, constraints), action.parameters, () =>
    rules.map(({ formula }) => formula),
  );
}

export const isExact = ({ checks }: Translation): boolean => checks.every(({ kind }) => kind !== 'doubt');

export const takesNodes = ({ parameters }: Migration): boolean => [...parameters.values()].includes('NODE');

/** The task without the rules that no action can break. They need checking only at the start. */
export function withRulesAtRisk(task: Task): Task {
  const translations = task.actions.map((action) => translationOf(action, task));
  if (!translations.every(isExact)) return task;
  const effects = new Effects(
    translations.flatMap(({ updates }) => updates),
    task.actions.some(takesNodes),
  );
  const isAtRisk = ({ formula }: { formula: Term }): boolean => effects.mayFalsify(formula);
  return {
    ...task,
    constraints: task.constraints.filter((each) => isAtRisk(constraintPremise(each))),
    invariants: task.invariants.filter((each) => isAtRisk(rulePremise(each, task.frame))),
  };
}

export function planOf({ plan, frame }: Task): PlanStep[] {
  if (plan) return plan;
  throw new InputError('there is no `plan`. `graphmig plan search --save` writes one', {
    file: frame.file,
    line: 1,
    column: 1,
  });
}
