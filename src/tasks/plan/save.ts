// Writes a plan to files: the plan file with `plan` filled in, and a migration.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { type Document, isMap, isScalar, parseDocument } from 'yaml';
import { InputError } from '../../base/errors';
import type { ValueMap } from '../../language/values/value';
import { writeWhole } from '../../project/text/files';
import { migrationText } from './as-migration';
import type { PlanStep } from './task/file';
import { planned } from './task/outcome';
import type { Task } from './task/task';

export interface SaveOptions {
  /** A plan file for `plan replay` and `plan certify`. It may be the one that was read. */
  save?: string;
  /** A YAML migration for `verify`, `preflight` and `apply`. */
  saveMigration?: string;
  /** Replace these files. */
  force?: boolean;
}

/** The paths of actions are relative to the plan file, so they change when it moves to another folder. */
function moveActionPaths(document: Document, from: string, to: string): void {
  const actions = document.get('actions');
  if (from === to || !isMap(actions)) return;
  for (const { value } of actions.items) {
    if (isScalar(value)) value.value = relative(to, resolve(from, String(value.value))).replaceAll('\\', '/');
  }
}

function planText({ text, path }: Task, plan: PlanStep[], target: string): string {
  const document = parseDocument(text);
  moveActionPaths(document, dirname(path), dirname(target));
  const steps = plan.map(planned).map(({ action, args }) => document.createNode({ action, args }, { flow: true }));
  document.set('plan', document.createNode(steps));
  return document.toString({ lineWidth: 0 });
}

export class Saver {
  private readonly cwd: string;

  /** Fails before the search, if a file may not be replaced. */
  constructor(
    { project, path }: Task,
    private readonly options: SaveOptions,
  ) {
    this.cwd = project.cwd;
    if (!options.force) this.refuseToReplace(path);
    this.checkMigrationName(path);
  }

  private refuseToReplace(planPath: string): void {
    const { save, saveMigration } = this.options;
    for (const file of [save, saveMigration]) {
      if (file === undefined) continue;
      const path = resolve(this.cwd, file);
      const isPlanFile = file === save && path === planPath;
      if (!isPlanFile && existsSync(path)) {
        throw new InputError(`${file} is there already. Name another, or replace it with --force`);
      }
    }
  }

  private checkMigrationName(planPath: string): void {
    const { save, saveMigration } = this.options;
    if (saveMigration === undefined) return;
    if (!/\.ya?ml$/i.test(saveMigration)) {
      throw new InputError(
        'a plan is saved as a YAML migration, so the name must end in .yaml. `graphmig compile` turns it into Cypher',
      );
    }
    const planPaths = [planPath, resolve(this.cwd, save ?? planPath)];
    if (planPaths.includes(resolve(this.cwd, saveMigration))) {
      throw new InputError('the migration needs a file of its own');
    }
  }

  /** Returns the files written. If one of the texts cannot be made, neither is written. */
  save(task: Task, plan: PlanStep[], values?: ValueMap): string[] | undefined {
    const { save, saveMigration } = this.options;
    const files: { file: string; text: string }[] = [];
    if (save !== undefined) files.push({ file: save, text: planText(task, plan, resolve(this.cwd, save)) });
    if (saveMigration !== undefined && plan.length > 0) {
      files.push({ file: saveMigration, text: migrationText(task, plan, values) });
    }
    for (const { file, text } of files) writeWhole(resolve(this.cwd, file), text);
    return files.length > 0 ? files.map(({ file }) => file) : undefined;
  }
}
