// `entails`: do the project's rules and `given` force `goal`?
import { dirname, resolve } from 'node:path';
import { InputError } from '../../../base/errors';
import { DEFAULT_TIMEOUT_SECONDS } from '../../../base/limits';
import type { Migration, Project, Rule } from '../../../language/model/migration';
import { type FrameOptions, frameStage } from '../../../project/history/frame-stage';
import { inForce } from '../../../project/history/in-force';
import { type HistoryOptions, type Stage, stagesOf } from '../../../project/history/stages';
import { projectAround } from '../../../project/layout';
import { type LoadOptions, loadProject } from '../../../project/load';
import { readYaml } from '../../../project/readers/config';
import { frameOf, withParametersOf } from '../../../project/readers/frame';
import { FileReader } from '../../../project/text/files';
import { type Solver, withSolver } from '../../../prover/solver/solver';
import { describeGraph, describeWorld, nodeNamer } from '../../findings/counterexample';
import { type Consequence, follows, IMPOSSIBLE } from './follows';
import type { EntailsResult, GoalResult } from './result';

export interface ReasoningOptions extends LoadOptions, FrameOptions {
  /** For each question that is put to the prover. */
  timeoutSeconds?: number;
  /** A solver to reuse across calls. The caller closes it. */
  solver?: Solver;
}

export interface EntailsOptions extends ReasoningOptions, Pick<HistoryOptions, 'transaction'> {
  /** A migration of the project. The rules and `given` hold before it, and `goal` is about what it leaves. */
  after?: string;
  /** More files whose `given` is added. */
  given?: string[];
}

function stageFor(frame: Migration, project: Project, options: EntailsOptions): Stage {
  if (options.after === undefined) return frameStage({ frame, actions: [], ...inForce(project, options) });
  const stage = project.selected && stagesOf(project, options).find(({ migration }) => migration === project.selected);
  if (!stage) throw new InputError('--after takes the file of one migration');
  const migration = { ...stage.migration, parameters: withParametersOf(stage.migration, frame) };
  return { ...stage, migration, given: [...stage.given, ...frame.requires] };
}

/** The first file, with the parameters and `given` of the others added. */
async function readClaim(paths: string[], files: FileReader): Promise<Migration> {
  const frames: Migration[] = [];
  for (const path of paths) frames.push(frameOf(await readYaml(path, 'claim', files), files.shown(path)));
  return frames.reduce((all, other) => ({
    ...all,
    parameters: withParametersOf(all, other),
    requires: [...all.requires, ...other.requires],
  }));
}

function describeRefutation(found: Consequence, hasMigration: boolean): GoalResult['counterexample'] {
  if (found.verdict !== 'refuted') return undefined;
  const idOf = nodeNamer();
  const before = describeWorld(found.before, idOf);
  return { ...before, after: hasMigration ? describeGraph(found.after.graph, idOf) : undefined };
}

function describeGoal({ name, text, location }: Rule, found: Consequence, hasMigration: boolean): GoalResult {
  return {
    name,
    text,
    verdict: found.verdict,
    message: found.verdict === 'unknown' ? found.message : undefined,
    counterexample: describeRefutation(found, hasMigration),
    location,
  };
}

function verdictOnAll(goals: GoalResult[]): EntailsResult['verdict'] {
  if (goals.some(({ verdict }) => verdict === 'refuted')) return 'refuted';
  return goals.some(({ verdict }) => verdict === 'unknown') ? 'unknown' : 'entailed';
}

export async function entails(file: string, options: EntailsOptions = {}): Promise<EntailsResult> {
  const cwd = resolve(options.cwd ?? '.');
  const files = new FileReader(cwd);
  const paths = [file, ...(options.given ?? [])].map((each) => resolve(cwd, each));
  const frame = await readClaim(paths, files);
  if (frame.ensures.length === 0) throw new InputError('there is no `goal`', { file: frame.file, line: 1, column: 1 });
  const folder = options.after ?? options.project ?? projectAround(dirname(resolve(cwd, file)), cwd) ?? '.';
  const project = await loadProject(folder, { ...options, mayBeEmpty: true, baseline: false });
  if (options.after !== undefined && project.errors.length > 0) throw project.errors[0];
  const stage = stageFor(frame, project, options);
  const seconds = options.timeoutSeconds ?? project.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS;
  return withSolver(options.solver, async (solver) => {
    const reasoner = { solver, seconds, sources: new Map([...project.sources, ...files.sources]) };
    const goals: GoalResult[] = [];
    for (const rule of frame.ensures) {
      const found = await follows(rule, stage, reasoner);
      goals.push(describeGoal(rule, found, options.after !== undefined));
    }
    const verdict = verdictOnAll(goals);
    const isVacuous =
      verdict === 'entailed' && (await follows(IMPOSSIBLE, stage, reasoner, 'hasty')).verdict === 'entailed';
    return {
      formatVersion: 1,
      verdict,
      goals,
      counterexample: goals.find((goal) => goal.counterexample)?.counterexample,
      isVacuous: isVacuous || undefined,
    };
  });
}
