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
import type { Fix } from '../findings/result';
import type { StageResult, Tools } from '../findings/stage-result';

/** Makes the terms that all stages share, before any that will be forgotten. */
function translateRules({ schema, timeline, given, wanted, migration }: Stage): void {
  sharedPremises(schema.constraints, given, migration);
  sharedPremises([], wanted, migration);
  for (const constraint of schema.constraints) {
    if (constraint.uncertain) constraintPremise(constraint);
  }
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
  const advising = new Budget(seconds, workFor(seconds, LIMITS.work.fix));
  const witnesses = refuted.map(({ witness }) => witness);
  const findFix = (): Promise<Fix | undefined> =>
    advising.unlessTooLarge(() => proposeFix(problem, witnesses, tools, advising));
  const fix = wantsFixes && refuted.length > 0 ? await stopwatch.time('fixes', findFix) : undefined;
  const warnings = await stopwatch.time('warnings', () => neverMatching(problem, solver, advising.clock));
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
    isRepeatable: !wasCutShort && !advising.wasCutShort && !blaming.wasCutShort,
  };
}

/** For reading the migration into logic. Each proof has a budget of its own. */
function translationBudget({ migration }: Stage, seconds: number): Budget {
  const forStatements = LIMITS.work.translationPerStatement * migration.steps.length;
  return new Budget(seconds, workFor(seconds, LIMITS.work.translation) + forStatements);
}

const outgrownResult = (stage: Stage, budget: Budget, { project }: Tools): StageResult => ({
  findings: [outgrownFinding(stage, budget, project.sources)],
  warnings: [],
  assumed: [],
  isRepeatable: !budget.wasCutShort,
});

async function verifyAlone(stage: Stage, tools: Tools): Promise<StageResult> {
  // A migration that repeats is safe if one round of it is, and needs nothing.
  if (stage.round) {
    const round = await verifyAlone(stage.round, { ...tools, wantsFixes: false });
    if (round.findings.length === 0) return round;
  }
  const stopwatch = new Stopwatch();
  const budget = translationBudget(stage, tools.seconds);
  const recorded = { ...tools, solver: stopwatch.recording(tools.solver) };
  forgetOldTerms();
  const finished = await budget.unlessTooLarge(() => {
    translateRules(stage);
    return withScratchTerms(() => resultOf(stage, recorded, budget, stopwatch), LIMITS.caches.stageTerms);
  });
  const result = finished ?? outgrownResult(stage, budget, tools);
  return {
    ...result,
    findings: [...result.findings, ...priorSchemaFindings(stage.timeline, tools.project.sources)],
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
