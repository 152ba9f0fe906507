// Sets a project up around the migrations that are already there.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { leafSteps, type Project } from '../../language/model/migration';
import { findIn, isInside } from '../../project/layout';
import { loadProject } from '../../project/load';
import { readConfig } from '../../project/readers/config';
import { mayBeMigration, versionOf } from '../../project/runners/discover';
import { FileReader } from '../../project/text/files';
import { starterConfig, starterRules } from './starter-files';

export interface InitResult {
  formatVersion: 1;
  /** The folder of migrations, how many it holds, and their runner. */
  migrations: string;
  count: number;
  runner?: string;
  /** Other folders that hold migrations. */
  others: string[];
  written: string[];
  kept: string[];
}

const NOT_SOURCES = /^(\..*|node_modules|vendor|target|build|dist|out|tests?|__tests__)$/;

const isNamedLikeMigration = (name: string): boolean =>
  mayBeMigration(name) && (versionOf(name) !== undefined || /change-?log/i.test(name));

/** The topmost folders that hold files which are named like migrations. The search goes on below the first folder. */
function likelyFoldersIn(folder: string, reader: FileReader, depth = 0): string[] {
  const entries = reader.attempt(folder, () => readdirSync(folder, { withFileTypes: true }));
  const isLikely = entries.some((each) => each.isFile() && isNamedLikeMigration(each.name));
  const own = isLikely ? [folder] : [];
  if ((isLikely && depth > 0) || depth >= LIMITS.advice.initFolderDepth) return own;
  const inner = entries.filter((each) => each.isDirectory() && !NOT_SOURCES.test(each.name));
  return [...own, ...inner.flatMap(({ name }) => likelyFoldersIn(join(folder, name), reader, depth + 1))];
}

/** Undefined if it holds no Cypher that can be read. */
async function projectIn(folder: string, cwd: string): Promise<Project | undefined> {
  try {
    const project = await loadProject(folder, { cwd });
    const steps = project.migrations.flatMap((each) => leafSteps(each.steps));
    const isReadable = steps.some((step) => step.kind === 'dl' || step.statement.kind !== 'unmodelled');
    return isReadable ? project : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** One for each folder of migrations. That which the root itself leads to comes first. */
async function projectsUnder(root: string, cwd: string, reader: FileReader): Promise<Project[]> {
  const usual = findIn(root, 'migrations');
  const folders = likelyFoldersIn(root, reader).filter((each) => !usual || !isInside(each, usual));
  if (usual || findIn(root, 'config')) folders.unshift(root);
  const projects: Project[] = [];
  for (const folder of folders) {
    const project = await projectIn(folder, cwd);
    if (project && !projects.some((other) => other.folder === project.folder)) projects.push(project);
  }
  return projects;
}

export async function init(folder = '.', options: { cwd?: string } = {}): Promise<InitResult> {
  const cwd = resolve(options.cwd ?? '.');
  const root = resolve(cwd, folder);
  const reader = new FileReader(cwd);
  const projects = await projectsUnder(root, cwd, reader);
  const project = projects.at(0);
  const migrations = project?.folder ?? findIn(root, 'migrations') ?? join(root, 'migrations');
  const oldConfig = findIn(root, 'config');
  const namedRules = (await readConfig(oldConfig, reader)).paths.invariants;

  const written: string[] = [];
  const kept: string[] = [];
  const write = (path: string, text: string): void => {
    reader.attempt(dirname(path), () => writeFileSync(path, text, { flag: 'wx' }));
    written.push(reader.shown(path));
  };

  const fromRoot = relative(root, migrations).split(sep).join('/') || '.';
  if (oldConfig) kept.push(reader.shown(oldConfig));
  else write(join(root, 'graphmig.yaml'), starterConfig(fromRoot, project));

  const oldRules = namedRules ? [namedRules].find(existsSync) : findIn(root, 'invariants');
  if (oldRules) kept.push(reader.shown(oldRules));
  else write(namedRules ?? join(root, 'invariants.yaml'), starterRules(project));

  if (!project) reader.attempt(root, () => mkdirSync(migrations, { recursive: true }));
  return {
    formatVersion: 1,
    migrations: reader.shown(migrations),
    count: project?.migrations.length ?? 0,
    runner: project?.runner,
    others: projects.slice(1).map((each) => reader.shown(each.folder ?? each.root)),
    written,
    kept,
  };
}
