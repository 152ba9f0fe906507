// Writes a plan to files: the plan file with `plan` filled in, and a migration.
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { isMap, isScalar, parseDocument } from 'yaml';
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

function planText({ text, path }: Task, plan: PlanStep[], target: string): string {
  const document = parseDocument(text);
  const actions = document.get('actions');
  for (const { value } of isMap(actions) ? actions.items : []) {
    if (isScalar(value) && dirname(target) !== dirname(path)) {
      value.value = relative(dirname(target), resolve(dirname(path), String(value.value))).replaceAll('\\', '/');
    }
  }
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
    const { save, saveMigration, force } = options;
    this.cwd = project.cwd;
    const isOwn = (file: string): boolean => file === save && resolve(this.cwd, file) === path;
    const taken = [save, saveMigration].find(
      (file) => file !== undefined && !isOwn(file) && existsSync(resolve(this.cwd, file)),
    );
    if (taken !== undefined && !force) {
      throw new InputError(`${taken} is there already. Name another, or replace it with --force`);
    }
    if (saveMigration !== undefined && !/\.ya?ml$/i.test(saveMigration)) {
      throw new InputError(
        'a plan is saved as a YAML migration, so the name must end in .yaml. `graphmig compile` turns it into Cypher',
      );
    }
    if (
      saveMigration !== undefined &&
      [path, resolve(this.cwd, save ?? path)].includes(resolve(this.cwd, saveMigration))
    ) {
      throw new InputError('the migration needs a file of its own');
    }
  }

  /** Returns the files written. */
  save(task: Task, plan: PlanStep[], values?: ValueMap): string[] | undefined {
    const { save, saveMigration } = this.options;
    const files = [
      ...(save === undefined ? [] : [[save, planText(task, plan, resolve(this.cwd, save))]]),
      ...(saveMigration === undefined || plan.length === 0 ? [] : [[saveMigration, migrationText(task, plan, values)]]),
    ];
    for (const [file, text] of files) writeWhole(resolve(this.cwd, file), text);
    return files.length > 0 ? files.map(([file]) => file) : undefined;
  }
}
