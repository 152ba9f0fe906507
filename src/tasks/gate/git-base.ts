// Compares a project with what it was where its branch left another.
import { execFileSync } from 'node:child_process';
import { readFileSync, realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { InputError } from '../../base/errors';
import { shapeOf } from '../../language/cypher/walk';
import type { Project } from '../../language/model/migration';
import { migrationIdentity, ruleIdentity } from '../../project/history/identity';
import { withReruns } from '../../project/history/reruns';
import { type HistoryOptions, type Stage, stagesOf } from '../../project/history/stages';
import { mayBeMigration } from '../../project/runners/discover';
import { problemOf } from '../../prover/problem/problem';

function whyGitFailed({ stderr, message }: Error & { stderr?: Buffer }): string {
  if (!stderr) return message;
  // merge-base fails without a word.
  const cause = stderr.toString().trim().split('\n')[0] || 'the two have no commit in common';
  return cause.includes('not a git repository') ? cause : `${cause}. In CI, fetch the whole history`;
}

function git(cwd: string, ...args: string[]): Buffer {
  try {
    return execFileSync('git', args, { cwd, stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: 2 ** 30 });
  } catch (error) {
    throw new InputError(`--git-base: git ${args[0]} failed: ${whyGitFailed(error as Error)}`);
  }
}

/** For a command that is given -z. */
function pathsFromGit(cwd: string, ...args: string[]): Set<string> {
  const output = git(cwd, ...args).toString();
  return new Set(output.split('\0'));
}

/** A file that is new reads as empty there. Undefined if the project cannot be read as it was. */
async function projectAt(reference: string, project: Project): Promise<Project | undefined> {
  const top = git(project.root, 'rev-parse', '--show-toplevel').toString().trim();
  const base = git(top, 'merge-base', '--end-of-options', reference, 'HEAD').toString().trim();
  const differing = (filter: string): Set<string> =>
    pathsFromGit(top, 'diff', '--name-only', '-z', '--no-renames', `--diff-filter=${filter}`, base);
  const present = pathsFromGit(top, 'ls-tree', '-r', '-z', '--name-only', base);
  const edited = differing('MT');
  const nameOf = (path: string): string => relative(top, realpathSync(path)).split(sep).join('/');
  const folders = [project.root, project.folder ?? project.root].map(nameOf);
  const isOurs = (name: string): boolean =>
    folders.some((folder) => name.startsWith(folder)) &&
    (mayBeMigration(name.replace(/.*\//, '')) || /(invariants|graphmig)\.ya?ml$/.test(name));
  const deleted = differing('D');
  if ([...deleted].some(isOurs)) return undefined;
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

/** The names of the constraints and of these rules, by what each says. */
function factsOf({ schema }: Stage, rules: Stage['given']): Map<string, string> {
  const facts = new Map<string, string>();
  for (const constraint of schema.constraints) {
    facts.set(shapeOf({ ...constraint, location: undefined }), constraint.name);
  }
  for (const rule of rules) facts.set(ruleIdentity(rule), rule.name);
  return facts;
}

/** The names of the facts that `others` lacks. */
const namesBeyond = (facts: Map<string, string>, others: Map<string, string>): string[] =>
  [...facts].filter(([fact]) => !others.has(fact)).map(([, name]) => name);

/** Equal for stages that do the same, whatever their rules. */
const actionOf = ({ migration, timeline, startsEmpty, firstWrites }: Stage): string =>
  JSON.stringify([
    migrationIdentity(migration),
    startsEmpty,
    firstWrites,
    timeline.operations.map(({ kind }) => kind),
    timeline.priorSchema.map(({ name }) => name),
  ]);

function isAffected(now: Stage, before: Stage): boolean {
  if (actionOf(now) !== actionOf(before)) return true;
  const added = namesBeyond(factsOf(now, now.wanted), factsOf(before, before.wanted));
  const assumesLess = namesBeyond(factsOf(before, before.given), factsOf(now, now.given)).length > 0;
  const mayOverlapMore = now.overlap.digest !== before.overlap.digest;
  if (added.length === 0 && !assumesLess && !mayOverlapMore) return false;
  const { obligations } = problemOf(now);
  if (obligations.length === 0) return false;
  if (assumesLess || obligations.some(({ rule, kind }) => kind === 'doubt' || added.includes(rule))) return true;
  return now.overlap.exceeds(before.overlap);
}

/** Returns a test of whether a stage is new, or could have another verdict than it had. */
export async function changedSince(
  reference: string,
  project: Project,
  options: HistoryOptions,
): Promise<(stage: Stage) => boolean> {
  const old = await projectAt(reference, project);
  const oldStages = old ? stagesOf(withReruns(old, options), options) : [];
  const keyOf = ({ migration }: Stage): string => JSON.stringify([migration.id, migration.isRerun]);
  const stages = new Map(oldStages.map((stage) => [keyOf(stage), stage]));
  return (stage) => {
    const before = stages.get(keyOf(stage));
    return !before || isAffected(stage, before);
  };
}
