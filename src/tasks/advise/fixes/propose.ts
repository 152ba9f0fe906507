// Tries edits, simplest first, until one makes the whole migration provably safe.
import { LIMITS } from '../../../base/limits';
import { memoized } from '../../../base/remembering';
import { metered } from '../../../base/work';
import { ruleHolds } from '../../../interpreter/rules';
import { leafSteps } from '../../../language/model/migration';
import { spanOf } from '../../../language/model/operations';
import { ifConclusive } from '../../../language/values/conclusive';
import type { Stage } from '../../../project/history/stages';
import { sidecarOf } from '../../../project/runners/discover';
import { judge } from '../../../prover/judge';
import { LabelTypes } from '../../../prover/problem/label-types';
import { type Problem, problemOf } from '../../../prover/problem/problem';
import type { Budget } from '../../../prover/solver/budget';
import { hasPaths } from '../../../prover/solver/paths';
import { culpritOf } from '../../../prover/trial/blame';
import { targetOf, Trial, type Witness } from '../../../prover/trial/trial';
import type { Fix } from '../../findings/result';
import type { Tools } from '../../findings/stage-result';
import { doesSomething } from './effect';
import { guarded } from './guards';
import { required } from './requirements';
import { rewritten } from './rewrites';
import { type Candidate, Site } from './site';

/** A proof about paths that fails takes far longer than any other. */
const MOST_JUDGED = { usual: 8, withPaths: 1 };

/** Each edit reads the file again. */
const STEPS_TO_READ_CHARACTER = 12;

/** A migration with some edits made, and a way in which it still fails. */
interface Attempt {
  /** Few attempts get their turn, so it is translated only then. */
  problem(): Problem;
  witness: Witness;
  texts: ReadonlyMap<string, string>;
  made: Candidate[];
  /** The operations that were blamed, each of which must still do something. */
  blamed: number[];
}

function applied(
  { edits }: Candidate,
  texts: ReadonlyMap<string, string>,
  textOf: Site['textOf'],
): Map<string, string> {
  const result = new Map(texts);
  for (const { file, at, end, text } of edits.toSorted((a, b) => b.at - a.at)) {
    const old = result.get(file) ?? textOf(file) ?? '';
    result.set(file, old.slice(0, at) + text + old.slice(end));
  }
  return result;
}

async function describe(
  { made, texts }: Pick<Attempt, 'made' | 'texts'>,
  sources: ReadonlyMap<string, string>,
): Promise<Fix> {
  const { createTwoFilesPatch, FILE_HEADERS_ONLY } = await import('diff');
  const patches = [...texts].map(([file, text]) =>
    createTwoFilesPatch(
      sources.has(file) ? file : '/dev/null',
      file,
      sources.get(file) ?? '',
      text,
      undefined,
      undefined,
      { context: 2, headerOptions: FILE_HEADERS_ONLY },
    ),
  );
  const distinct = (parts: (string | undefined)[]): string[] => [...new Set(parts.flatMap((each) => each ?? []))];
  return {
    summary: distinct(made.map(({ summary }) => summary)).join('; '),
    skips: distinct(made.map(({ skips }) => skips)).join(' ') || undefined,
    diff: patches.join(''),
  };
}

/** The failures that an edit leaves. They satisfy all premises but those that it may have added to `requires`. */
function stillFailing(failures: Witness[], stage: Stage, budget: Budget): Witness[] {
  const isAllowed = ({ before }: Witness): boolean =>
    stage.migration.requires.every(({ body }) => budget.run(() => ifConclusive(() => ruleHolds(body, before))));
  return failures
    .filter(isAllowed)
    .flatMap(
      (each) => new Trial(stage, [], () => [], targetOf(each), budget).witnessUnder(each.before, each.schedule) ?? [],
    );
}

export async function proposeFix(
  original: Problem,
  witnesses: Witness[],
  { project, solver }: Tools,
  budget: Budget,
): Promise<Fix | undefined> {
  const isAboutPaths = hasPaths(
    original.obligations.flatMap((obligation) =>
      obligation.kind === 'violation' && witnesses.some(({ rule }) => rule === obligation.rule) ? obligation.fails : [],
    ),
  );
  const mostJudged = MOST_JUDGED[isAboutPaths ? 'withPaths' : 'usual'];
  const failures = [...witnesses];
  const queue: Attempt[] = [{ problem: () => original, witness: witnesses[0], texts: new Map(), made: [], blamed: [] }];
  let tried = 0;
  let judged = 0;
  // An edit that mends one rule is built on before the next is tried, once no single edit has been enough.
  for (let attempt = queue.shift(); attempt; attempt = queue.shift()) {
    const problem = attempt.problem();
    const { witness } = attempt;
    const textOf = (file: string): string | undefined => attempt.texts.get(file) ?? project.sources.get(file);
    const span = culpritOf(witness, problem, budget);
    const { operations } = problem.stage.timeline;
    const own = operations.findIndex(
      ({ kind, step }) => kind === 'write' && leafSteps([step]).some(({ source }) => source === span.source),
    );
    const operation = own >= 0 ? own : operations.findLastIndex(({ kind }) => kind === 'write');
    if (operation < 0) continue;
    const site = new Site(problem, witness, own >= 0 ? span : spanOf(operations[operation].step), textOf);
    const further: Attempt[] = [];
    for (const candidate of [...rewritten(site), ...guarded(site), ...required(site)]) {
      if (++tried > LIMITS.advice.editsTried || judged >= mostJudged || budget.isSpent) return undefined;
      budget.charge(STEPS_TO_READ_CHARACTER * (textOf(problem.stage.migration.file)?.length ?? 0));
      const next = {
        texts: applied(candidate, attempt.texts, textOf),
        made: [...attempt.made, candidate],
        blamed: [
          ...attempt.blamed,
          candidate.isGeneral ? operations.findIndex(({ kind }) => kind === 'write') : operation,
        ],
      };
      const sidecars = sidecarOf(problem.stage.migration.file).flatMap((file): [string, string][] =>
        textOf(file) === undefined ? [] : [[file, textOf(file) as string]],
      );
      const migration = await project.revise(problem.stage.migration, new Map([...sidecars, ...next.texts]));
      if (!migration) continue;
      const stage = problem.stage.with(migration);
      const known = stillFailing(failures, stage, budget);
      if (known.some(({ rule }) => rule === witness.rule)) continue;
      const revised = memoized(() => metered(budget, () => problemOf(stage, new LabelTypes(stage.given))));
      const judgement =
        known.length > 0
          ? undefined
          : (judged++,
            await judge(revised(), { solver, seconds: budget.clock.seconds, patience: 'hasty', within: budget }));
      const left = known.at(0) ?? judgement?.refuted.at(0)?.witness;
      if (left) {
        if (known.length === 0) failures.push(left);
        if (next.made.length < LIMITS.advice.editsInFix) further.push({ ...next, problem: revised, witness: left });
      } else if (judgement?.conditional.some(({ conditions }) => conditions[0].kind !== 'key-taken')) {
        // No other edit of this kind is likely to remove the assumption either.
        return undefined;
      } else if (judgement?.open.length === 0 && judgement.conditional.length === 0) {
        let isUseful = true;
        for (const each of new Set(next.blamed)) isUseful &&= await doesSomething(revised(), each, solver, budget);
        if (isUseful) return describe(next, project.sources);
      }
    }
    queue.unshift(...further);
  }
  return undefined;
}
