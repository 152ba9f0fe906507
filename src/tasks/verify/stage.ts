// Everything about one migration that takes a proof. Its result depends on the stage alone, and not on what was
// verified before it or beside it.
import { LIMITS } from '../../base/limits';
import { metered } from '../../base/work';
import { forgetOldTerms, withScratchTerms } from '../../logic/terms/term-table';
import type { Stage } from '../../project/history/stages';
import { judge } from '../../prover/judge';
import { LabelTypes } from '../../prover/problem/label-types';
import { constraintPremise, sharedPremises } from '../../prover/problem/premises';
import { problemOf } from '../../prover/problem/problem';
import { assertConsistent } from '../../prover/proofs/consistency';
import { Budget, workFor } from '../../prover/solver/budget';
import { Stopwatch } from '../../prover/stopwatch';
import { proposeFix } from '../advise/fixes/propose';
import { neverMatching } from '../advise/warnings/never-matches';
import { FindingWriter, outgrownFinding, priorSchemaFindings } from '../findings/findings';
import type { StageResult, Tools } from '../findings/stage-result';

/** Makes the terms that all stages share, before any that will be forgotten. */
function translateRules({ schema, timeline, given, wanted, migration }: Stage): void {
  sharedPremises(schema.constraints, given, migration);
  sharedPremises([], wanted, migration);
  for (const constraint of schema.constraints) if (constraint.uncertain) constraintPremise(constraint);
  for (const operation of timeline.operations) {
    if (operation.kind === 'constrain') constraintPremise(operation.constraint);
  }
}

async function resultOf(stage: Stage, tools: Tools, budget: Budget, stopwatch: Stopwatch): Promise<StageResult> {
  const { project, solver, seconds, wantsFixes } = tools;
  const types = new LabelTypes(stage.given);
  const problem = await stopwatch.time('translation', () => metered(budget, () => problemOf(stage, types)));
  await assertConsistent(problem, solver, new Budget(seconds, workFor(seconds)));
  const { refuted, open, conditional, assumed, wasCutShort } = await judge(problem, { solver, seconds, stopwatch });
  const extras = new Budget(seconds, workFor(seconds, LIMITS.work.fix));
  const witnesses = refuted.map(({ witness }) => witness);
  const fix =
    wantsFixes && refuted.length > 0
      ? await stopwatch.time('fixes', () => extras.unlessTooLarge(() => proposeFix(problem, witnesses, tools, extras)))
      : undefined;
  const warnings = await stopwatch.time('warnings', () => neverMatching(problem, solver, extras.clock));
  const blaming = new Budget(seconds, workFor(seconds));
  const writer = new FindingWriter(problem, project.sources, blaming);
  return {
    findings: [
      ...refuted.map(({ witness, trial }) => ({ ...writer.unsafe(witness, trial), fix })),
      ...open.map(({ obligation, decision }) => writer.unknown(obligation, decision)),
      ...conditional.map(({ rule, obligation, conditions }) => writer.conditional(rule, obligation, conditions)),
    ],
    warnings,
    assumed: [...new Set([...assumed, ...[...types.used].map(({ name }) => name)])],
    isRepeatable: !wasCutShort && !extras.wasCutShort && !blaming.wasCutShort,
  };
}

async function verifyAlone(stage: Stage, tools: Tools): Promise<StageResult> {
  const round = stage.round && (await verifyAlone(stage.round, { ...tools, wantsFixes: false }));
  if (round?.findings.length === 0) return round;
  const { project, seconds } = tools;
  const stopwatch = new Stopwatch();
  const budget = new Budget(
    seconds,
    workFor(seconds) / 4 + LIMITS.work.translationPerStatement * stage.migration.steps.length,
  );
  const recorded = { ...tools, solver: stopwatch.recording(tools.solver) };
  forgetOldTerms();
  const result = await budget.unlessTooLarge(() => {
    translateRules(stage);
    return withScratchTerms(() => resultOf(stage, recorded, budget, stopwatch), LIMITS.caches.stageTerms);
  });
  const findings = result?.findings ?? [outgrownFinding(stage, budget, project.sources)];
  return {
    ...(result ?? { warnings: [], assumed: [], isRepeatable: !budget.wasCutShort }),
    findings: [...findings, ...priorSchemaFindings(stage.timeline, project.sources)],
    timings: stopwatch.timings,
  };
}

let turn: Promise<unknown> = Promise.resolve();

/** Stages take turns, even those of different runs, since each has the table of terms to itself. */
export function verifyStage(stage: Stage, tools: Tools): Promise<StageResult> {
  const result = turn.then(() => verifyAlone(stage, tools));
  turn = result.catch(() => undefined);
  return result;
}
