// Everything about one migration that takes a proof.
import { proposeFix } from '../fixes/propose';
import type { Project, Warning } from '../model/migration';
import type { Solver } from '../solver/solver';
import { Budget } from './budget';
import { assertConsistent } from './consistency';
import { type Draft, FindingWriter } from './findings';
import type { Stage } from './history';
import { judge } from './judge';
import { neverMatching } from './never-matching';
import { problemOf } from './problem';

export { forgetOldTerms } from '../logic/term';

/** Plain data, so that it can be cached. */
export interface StageResult {
  findings: Draft[];
  warnings: Warning[];
  assumed: string[];
  /** Whether another run would give the same. */
  isRepeatable: boolean;
}

export interface Tools {
  project: Project;
  solver: Solver;
  seconds: number;
  wantsFixes: boolean;
}

export async function verifyStage(stage: Stage, tools: Tools): Promise<StageResult> {
  const { project, solver, seconds, wantsFixes } = tools;
  const problem = problemOf(stage);
  await assertConsistent(problem, solver, new Budget(seconds));
  const { refuted, open, conditional, assumed, wasCutShort } = await judge(problem, solver, seconds);
  const writer = new FindingWriter(problem, project.sources);
  const fix =
    wantsFixes && refuted.length > 0
      ? await proposeFix(
          problem,
          refuted.map(({ witness }) => witness),
          tools,
        )
      : undefined;
  const findings = [
    ...refuted.map(({ witness, trial }) => ({ ...writer.unsafe(witness, trial), fix })),
    ...open.map(({ obligation, decision }) => writer.unknown(obligation, decision)),
    ...conditional.map(({ obligation, conditions }) => writer.conditional(obligation, conditions)),
  ];
  return { findings, warnings: await neverMatching(problem, solver, seconds), assumed, isRepeatable: !wasCutShort };
}
