// Tries edits, simplest first, until one makes the whole migration provably safe.
import { LIMITS } from '../../../base/limits';
import { memoized } from '../../../base/remembering';
import { metered } from '../../../base/work';
import { ruleHolds } from '../../../interpreter/rules';
import { leafSteps, type Migration } from '../../../language/model/migration';
import { type Operation, type Span, spanOf } from '../../../language/model/operations';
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
import type { CandidateFix } from './candidate';
import { describeFix } from './describe-fix';
import { doesSomething } from './effect';
import { guardFixes } from './guards';
import { requirementFixes } from './requirements';
import { rewriteFixes } from './rewrites';
import { FixSite } from './site';

/** Each edit reads the file again. */
const STEPS_TO_READ_CHARACTER = 12;

/** A migration with some edits made. */
interface Revision {
  /** The files that differ. */
  texts: ReadonlyMap<string, string>;
  made: CandidateFix[];
  /** The operations that were blamed, each of which must still do something. */
  blamed: number[];
}

interface FailingRevision extends Revision {
  /** Few get their turn, so it is translated only then. */
  problem(): Problem;
  witness: Witness;
}

/** What comes of one more edit. */
type Outcome =
  | { kind: 'safe' }
  /** It mends the failure that it was made for, and another is left. */
  | { kind: 'partial'; revision: FailingRevision }
  | { kind: 'useless' }
  /** No other edit is worth trying. */
  | { kind: 'hopeless' };

const isWrite = ({ kind }: Operation): boolean => kind === 'write';

/** The failures that an edit leaves. They satisfy all premises but those that it may have added to `requires`. */
function stillFailing(failures: Witness[], stage: Stage, budget: Budget): Witness[] {
  const isAllowed = ({ before }: Witness): boolean =>
    stage.migration.requires.every(({ body }) => budget.run(() => ifConclusive(() => ruleHolds(body, before))));
  return failures.filter(isAllowed).flatMap((failure) => {
    const trial = new Trial(stage, [], () => [], targetOf(failure), budget);
    return trial.witnessUnder(failure.before, failure.schedule) ?? [];
  });
}

/** The write to edit: the one that is to blame, or else the last. */
function writeToEdit(
  problem: Problem,
  witness: Witness,
  budget: Budget,
): { operation: number; span: Span } | undefined {
  const { operations } = problem.stage.timeline;
  const span = culpritOf(witness, problem, budget);
  const blamed = operations.findIndex(
    (each) => isWrite(each) && leafSteps([each.step]).some(({ source }) => source === span.source),
  );
  if (blamed >= 0) return { operation: blamed, span };
  const last = operations.findLastIndex(isWrite);
  return last >= 0 ? { operation: last, span: spanOf(operations[last].step) } : undefined;
}

function withEdits(revision: Revision, candidate: CandidateFix, operation: number, site: FixSite): Revision {
  const texts = new Map(revision.texts);
  // From the end, so that no edit moves the place of another.
  for (const { file, at, end, text } of candidate.edits.toSorted((a, b) => b.at - a.at)) {
    const old = texts.get(file) ?? site.textOf(file) ?? '';
    texts.set(file, old.slice(0, at) + text + old.slice(end));
  }
  const blamed = candidate.isGeneral ? site.problem.stage.timeline.operations.findIndex(isWrite) : operation;
  return { texts, made: [...revision.made, candidate], blamed: [...revision.blamed, blamed] };
}

function isAboutPaths({ obligations }: Problem, witnesses: Witness[]): boolean {
  const broken = obligations.filter(
    (obligation) => obligation.kind === 'violation' && witnesses.some(({ rule }) => rule === obligation.rule),
  );
  return hasPaths(broken.map(({ fails }) => fails));
}

class FixSearch {
  /** Every failure so far. To run an edit on these is far cheaper than to judge it. */
  private readonly failures: Witness[];
  private readonly mostJudged: number;
  private tried = 0;
  private judged = 0;

  constructor(
    private readonly original: Problem,
    witnesses: Witness[],
    private readonly tools: Tools,
    private readonly budget: Budget,
  ) {
    this.failures = [...witnesses];
    this.mostJudged = isAboutPaths(original, witnesses)
      ? LIMITS.advice.editsJudged.withPaths
      : LIMITS.advice.editsJudged.usual;
  }

  async safeRevision(): Promise<Revision | undefined> {
    const queue: FailingRevision[] = [
      { problem: () => this.original, witness: this.failures[0], texts: new Map(), made: [], blamed: [] },
    ];
    for (let revision = queue.shift(); revision; revision = queue.shift()) {
      const problem = revision.problem();
      const write = writeToEdit(problem, revision.witness, this.budget);
      if (!write) continue;
      const { texts } = revision;
      const textOf = (file: string): string | undefined => texts.get(file) ?? this.tools.project.sources.get(file);
      const site = new FixSite(problem, revision.witness, write.span, textOf);
      const partial: FailingRevision[] = [];
      for (const candidate of [...rewriteFixes(site), ...guardFixes(site), ...requirementFixes(site)]) {
        if (!this.mayTryAnother()) return undefined;
        const next = withEdits(revision, candidate, write.operation, site);
        const outcome = await this.outcomeOf(next, site);
        if (outcome.kind === 'safe') return next;
        if (outcome.kind === 'hopeless') return undefined;
        if (outcome.kind === 'partial' && next.made.length < LIMITS.advice.editsInFix) partial.push(outcome.revision);
      }
      // An edit that mends one rule is built on before the next is tried, once no single edit has been enough.
      queue.unshift(...partial);
    }
    return undefined;
  }

  private mayTryAnother(): boolean {
    return this.tried < LIMITS.advice.editsTried && this.judged < this.mostJudged && !this.budget.isSpent;
  }

  /** Undefined if the edits have made it unreadable. */
  private async reread({ texts }: Revision, { problem, textOf }: FixSite): Promise<Migration | undefined> {
    const { migration } = problem.stage;
    this.budget.charge(STEPS_TO_READ_CHARACTER * (textOf(migration.file)?.length ?? 0));
    const sidecars = new Map<string, string>();
    for (const file of sidecarOf(migration.file)) {
      const text = textOf(file);
      if (text !== undefined) sidecars.set(file, text);
    }
    return this.tools.project.revise(migration, new Map([...sidecars, ...texts]));
  }

  private async outcomeOf(revision: Revision, site: FixSite): Promise<Outcome> {
    const { budget } = this;
    this.tried++;
    const migration = await this.reread(revision, site);
    if (!migration) return { kind: 'useless' };
    const stage = site.problem.stage.with(migration);
    const left = stillFailing(this.failures, stage, budget);
    if (left.some(({ rule }) => rule === site.witness.rule)) return { kind: 'useless' };
    const problem = memoized(() => metered(budget, () => problemOf(stage, new LabelTypes(stage.given))));
    if (left.length > 0) return { kind: 'partial', revision: { ...revision, problem, witness: left[0] } };
    return this.judgedOutcomeOf(revision, problem());
  }

  private async judgedOutcomeOf(revision: Revision, problem: Problem): Promise<Outcome> {
    const { budget } = this;
    const { solver } = this.tools;
    this.judged++;
    const { refuted, open, conditional } = await judge(problem, {
      solver,
      seconds: budget.clock.seconds,
      patience: 'hasty',
      within: budget,
    });
    if (refuted.length > 0) {
      const { witness } = refuted[0];
      this.failures.push(witness);
      return { kind: 'partial', revision: { ...revision, problem: () => problem, witness } };
    }
    // No other edit of this kind is likely to remove the assumption either.
    if (conditional.some(({ conditions }) => conditions[0].kind !== 'key-taken')) return { kind: 'hopeless' };
    if (open.length > 0 || conditional.length > 0) return { kind: 'useless' };
    for (const operation of new Set(revision.blamed)) {
      if (!(await doesSomething(problem, operation, solver, budget))) return { kind: 'useless' };
    }
    return { kind: 'safe' };
  }
}

export async function proposeFix(
  problem: Problem,
  witnesses: Witness[],
  tools: Tools,
  budget: Budget,
): Promise<Fix | undefined> {
  const safe = await new FixSearch(problem, witnesses, tools, budget).safeRevision();
  return safe && describeFix(safe.made, safe.texts, tools.project.sources);
}
