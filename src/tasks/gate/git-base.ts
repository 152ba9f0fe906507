// Compares a project with what it was where its branch left another.
import { execFileSync } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { InputError } from '../../base/errors';
import { shapeOf } from '../../language/cypher/walk';
import type { Project } from '../../language/model/migration';
import { migrationIdentity, ruleIdentity } from '../../project/history/identity';
import { type HistoryOptions, type Stage, stagesOf } from '../../project/history/stages';
import { mayBeMigration } from '../../project/runners/discover';
import { problemOf } from '../../prover/problem/problem';

function git(cwd: string, ...args: string[]): Buffer {
  try {
    return execFileSync('git', args, { cwd, stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: 2 ** 30 });
  } catch (error) {
    const { stderr, message } = error as Error & { stderr?: Buffer };
    const cause = stderr ? stderr.toString().trim().split('\n')[0] || 'the two have no commit in common' : message;
    const advice = stderr && !cause.includes('not a git repository') ? '. In CI, fetch the whole history' : '';
    throw new InputError(`--git-base: git ${args[0]} failed: ${cause}${advice}`);
  }
}

/** A file that is new reads as empty there. Undefined if the project cannot be read as it was. */
async function projectAt(reference: string, project: Project): Promise<Project | undefined> {
  const top = git(project.root, 'rev-parse', '--show-toplevel').toString().trim();
  const base = git(top, 'merge-base', '--end-of-options', reference, 'HEAD').toString().trim();
  const paths = (...args: string[]): Set<string> =>
    new Set(
      git(top, ...args)
        .toString()
        .split('\0'),
    );
  const differing = (filter: string): Set<string> =>
    paths('diff', '--name-only', '-z', '--no-renames', `--diff-filter=${filter}`, base);
  const present = paths('ls-tree', '-r', '-z', '--name-only', base);
  const edited = differing('MT');
  const nameOf = (path: string): string => relative(top, realpathSync(path)).split(sep).join('/');
  const folders = [project.root, project.folder ?? project.root].map(nameOf);
  const isOurs = (name: string): boolean =>
    folders.some((folder) => name.startsWith(folder)) &&
    (mayBeMigration(name.replace(/.*\//, '')) || /(invariants|graphmig)\.ya?ml$/.test(name));
  if ([...differing('D')].some(isOurs)) return undefined;
  const readFile = (path: string): Buffer => {
    const name = nameOf(path);
    if (!present.has(name)) return Buffer.alloc(0);
    return edited.has(name) ? git(top, 'cat-file', 'blob', `${base}:${name}`) : readFileSync(path);
  };
  return project.reload({ readFile, baseline: false }).catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
}

/** From what is assumed or must be kept, to its name. */
function factsOf({ schema, given, wanted }: Stage): Record<'assumed' | 'kept', Map<string, string>> {
  const constraints = schema.constraints.map((each): [string, string] => [
    shapeOf({ ...each, location: undefined }),
    each.name,
  ]);
  const withRules = (rules: Stage['given']): Map<string, string> =>
    new Map([...constraints, ...rules.map((rule): [string, string] => [ruleIdentity(rule), rule.name])]);
  return { assumed: withRules(given), kept: withRules(wanted) };
}

function isAffected(now: Stage, before: Stage): boolean {
  const shape = ({ migration, timeline, startsEmpty, firstWrites }: Stage): string =>
    JSON.stringify([
      [migrationIdentity(migration), startsEmpty, firstWrites],
      [timeline.operations.map(({ kind }) => kind), timeline.priorSchema.map(({ name }) => name)],
    ]);
  if (shape(now) !== shape(before)) return true;
  const own = factsOf(now);
  const old = factsOf(before);
  const added = [...own.kept].flatMap(([fact, name]) => (old.kept.has(fact) ? [] : [name]));
  const assumesLess = [...old.assumed.keys()].some((fact) => !own.assumed.has(fact));
  const mayOverlapMore = now.overlap.digest !== before.overlap.digest;
  if (added.length === 0 && !assumesLess && !mayOverlapMore) return false;
  const { obligations } = problemOf(now);
  return (
    obligations.some(({ rule, kind }) => assumesLess || kind === 'doubt' || added.includes(rule)) ||
    (obligations.length > 0 && now.overlap.exceeds(before.overlap))
  );
}

export async function changedSince(
  reference: string,
  project: Project,
  options: HistoryOptions,
): Promise<(stage: Stage) => boolean> {
  const old = await projectAt(reference, project);
  const stages = new Map((old ? stagesOf(old, options) : []).map((stage) => [stage.migration.id, stage]));
  return (stage) => {
    const before = stages.get(stage.migration.id);
    return !before || isAffected(stage, before);
  };
}
