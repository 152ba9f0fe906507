// Sets a project up around the migrations that are already there.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { findAll, requiredLabels } from '../../language/cypher/walk';
import { leafSteps, type Project, treeOf } from '../../language/model/migration';
import { printName } from '../../language/values/print';
import { findIn, isInside } from '../../project/layout';
import { loadProject } from '../../project/load';
import { readConfig } from '../../project/readers/config';
import { mayBeMigration, versionOf } from '../../project/runners/discover';
import { FileReader } from '../../project/text/files';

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

/** The topmost folders that hold files which are named like migrations. */
function candidatesIn(folder: string, reader: FileReader, depth = 0): string[] {
  const entries = reader.attempt(folder, () => readdirSync(folder, { withFileTypes: true }));
  const isNamedSo = (name: string): boolean =>
    mayBeMigration(name) && (versionOf(name) !== undefined || /change-?log/i.test(name));
  const own = entries.some((each) => each.isFile() && isNamedSo(each.name)) ? [folder] : [];
  const inner = entries.filter(
    (each) => depth < LIMITS.advice.initFolderDepth && each.isDirectory() && !NOT_SOURCES.test(each.name),
  );
  return own.length > 0 && depth > 0
    ? own
    : [...own, ...inner.flatMap(({ name }) => candidatesIn(join(folder, name), reader, depth + 1))];
}

/** Undefined if it holds no Cypher that can be read. */
async function projectIn(folder: string, cwd: string): Promise<Project | undefined> {
  const project = await loadProject(folder, { cwd }).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  const steps = project?.migrations.flatMap((each) => leafSteps(each.steps)) ?? [];
  return project && steps.some((step) => step.kind === 'dl' || step.statement.kind !== 'unmodelled')
    ? project
    : undefined;
}

/** Endpoint rules for the relationships that the migrations only ever show between the same two labels. */
function suggestionsFor(project: Project | undefined): string[] {
  const seen = new Map<string, Set<string>>();
  for (const step of project?.migrations.flatMap(({ steps }) => leafSteps(steps)) ?? []) {
    const all = findAll(treeOf(step), 'node');
    for (const { nodes, relationships } of findAll(treeOf(step), 'path').filter(({ exotic }) => !exotic)) {
      const labels = nodes.map((node) =>
        all
          .flatMap((each) =>
            each === node || (node.variable && each.variable === node.variable) ? requiredLabels(each.labels) : [],
          )
          .at(0),
      );
      relationships.forEach(({ labels: types, direction }, index) => {
        const [type] = requiredLabels(types);
        const [from, to] = direction === 'left' ? [labels[index + 1], labels[index]] : labels.slice(index);
        if (type && from && to && direction !== 'either') {
          seen.set(
            type,
            (seen.get(type) ?? new Set<string>()).add(
              `(:${printName(from)})-[:${printName(type)}]->(:${printName(to)})`,
            ),
          );
        }
      });
    }
  }
  return [...seen]
    .filter(([, shapes]) => shapes.size === 1)
    .slice(0, LIMITS.advice.initSuggestions)
    .map(
      ([type, [shape]]) =>
        `  # ${type.toLowerCase().replace(/[^a-z\d]+/g, '-')}-ends: { endpoints: ${JSON.stringify(shape)} }\n`,
    );
}

const starterRules = (
  project: Project | undefined,
): string => `# Rules that Neo4j cannot enforce. graphmig assumes each before a migration, and proves it afterwards.
# Uncomment those that are true of your data. \`graphmig schema infer\` proposes more from a live database.
invariants:
${suggestionsFor(project).join('')}  # has-name: { every: "(p:Person)", must: p.name IS NOT NULL }
  # one-owner: { every: "(d:Document)", must: "COUNT { (d)<-[:OWNS]-() } = 1" }
`;

export async function init(folder = '.', options: { cwd?: string } = {}): Promise<InitResult> {
  const cwd = resolve(options.cwd ?? '.');
  const root = resolve(cwd, folder);
  const reader = new FileReader(cwd);
  const usual = findIn(root, 'migrations');
  const candidates = candidatesIn(root, reader).filter((each) => !usual || !isInside(each, usual));
  const found: Project[] = [];
  for (const each of [...(usual || findIn(root, 'config') ? [root] : []), ...candidates]) {
    const project = await projectIn(each, cwd);
    if (project && !found.some((other) => other.folder === project.folder)) found.push(project);
  }
  const [project, ...others] = found as [Project | undefined, ...Project[]];
  const migrations = project?.folder ?? usual ?? join(root, 'migrations');
  const settings = {
    migrations: relative(root, migrations).split(sep).join('/') || '.',
    ...(project && { runner: project.runner }),
  };
  const config = `${Object.entries(settings)
    .map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`)
    .join('')}# Set this to what your runner does with a Cypher file. Unset, each statement is its own transaction.
# transaction: per-migration
`;
  const configured = (await readConfig(findIn(root, 'config'), reader)).paths.invariants;
  const [written, kept]: string[][] = [[], []];
  for (const [kind, name, text] of [
    ['config', 'graphmig.yaml', config],
    ['invariants', 'invariants.yaml', starterRules(project)],
  ] as const) {
    const named = kind === 'invariants' ? configured : undefined;
    const existing = named ? [named].find(existsSync) : findIn(root, kind);
    const path = named ?? join(root, name);
    if (!existing) reader.attempt(dirname(path), () => writeFileSync(path, text, { flag: 'wx' }));
    (existing ? kept : written).push(reader.shown(existing ?? path));
  }
  if (!project) reader.attempt(root, () => mkdirSync(migrations, { recursive: true }));
  return {
    formatVersion: 1,
    migrations: reader.shown(migrations),
    count: project?.migrations.length ?? 0,
    runner: project?.runner,
    others: others.map((each) => reader.shown(each.folder ?? each.root)),
    written,
    kept,
  };
}
