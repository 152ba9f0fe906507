// Decides all the obligations of one migration, and keeps one decision for each rule.
import { LIMITS } from '../base/limits';
import { describeConstraint } from '../language/model/constraint';
import { Decider, type Deciding } from './decide';
import type { Condition } from './problem/conditions';
import type { Obligation, Problem } from './problem/problem';
import { isSatisfiable } from './proofs/consistency';
import { clockFor } from './solver/budget';
import type { Decision } from './strategies/inquiry';
import type { Trial, Witness } from './trial/trial';

export interface Judgement {
  refuted: { witness: Witness; trial: Trial }[];
  open: { obligation: Obligation; decision: Decision & { kind: 'open' } }[];
  /** One for each rule and kind of condition. */
  conditional: { rule: string; obligation: Obligation; conditions: Condition[] }[];
  /** The rules and constraints that its proofs were given. */
  assumed: string[];
  wasCutShort: boolean;
}

/** When a procedure hides a failure, the migration goes on, and may break rules that it would otherwise keep. */
function consequencesOf(witness: Witness, trial: Trial): Witness[] {
  if (witness.kind !== 'abort' || !witness.failure.isHidden) return [];
  return trial.stage.wanted.flatMap(
    (broken) => trial.with({ kind: 'violation', broken }).confirm(witness.before) ?? [],
  );
}

const keyOf = ({ kind, rule }: { kind: string; rule: string }): string => `${kind} ${rule}`;

interface Need {
  obligation: Obligation;
  condition: Condition;
}

/** A key is listed under its constraint, whichever proof needs it. */
function byRule(needs: Need[]): Judgement['conditional'] {
  const groups = new Map<string, Judgement['conditional'][number]>();
  for (const { obligation, condition } of needs) {
    const { kind, rule } = condition.kind === 'key-taken' ? { kind: 'abort', rule: condition.name } : obligation;
    // One migration can give a name to two constraints in turn.
    const covered = 'constraint' in condition ? describeConstraint(condition.constraint) : '';
    const name = `${condition.kind} ${keyOf({ kind, rule })} ${covered}`;
    if (!groups.get(name)?.conditions.push(condition)) groups.set(name, { rule, obligation, conditions: [condition] });
  }
  return [...groups.values()];
}

/** If it is hasty, it stops at the first obligation that has no proof. */
export async function judge(problem: Problem, options: Deciding): Promise<Judgement> {
  const decider = new Decider(problem, options);
  const refuted = new Map<string, Judgement['refuted'][number]>();
  const open = new Map<string, Judgement['open'][number]>();
  const needs: Need[] = [];
  const retries = new Map<string, number>();
  const checksAfterFailure = new Map<string, number>();
  for (const obligation of problem.obligations) {
    const key = keyOf(obligation);
    const tries = retries.get(key) ?? 0;
    const size = refuted.get(key)?.witness.before.graph.nodes.size;
    if (size === 0 || tries >= LIMITS.search.retries) continue;
    if (size !== undefined) checksAfterFailure.set(key, (checksAfterFailure.get(key) ?? 0) + 1);
    if ((checksAfterFailure.get(key) ?? 0) > LIMITS.search.checksAfterFailure) continue;
    const decision = await decider.decide(obligation, size);
    if (decision.kind === 'proved') {
      for (const condition of decision.conditions) needs.push({ obligation, condition });
      continue;
    }
    retries.set(key, tries + 1);
    if (decision.kind === 'refuted') {
      for (const witness of [decision.witness, ...consequencesOf(decision.witness, decision.trial)]) {
        refuted.set(keyOf(witness), { witness, trial: decision.trial });
      }
    } else if (!open.has(key)) open.set(key, { obligation, decision });
    if (options.patience === 'hasty') break;
  }
  // Conditions that each proof can have may still be impossible together.
  const all = [...new Set(needs.map(({ condition }) => condition))];
  const clock = clockFor(options.seconds);
  if (all.length > 1 && !(await isSatisfiable(problem, all, options.solver, clock))) {
    return judge({ ...problem, stage: { ...problem.stage, isStrict: true } }, options);
  }
  const isUnrefuted = ({ obligation }: { obligation: Obligation }): boolean => !refuted.has(keyOf(obligation));
  return {
    refuted: [...refuted.values()],
    open: [...open.values()].filter(isUnrefuted),
    conditional: byRule(needs.filter(isUnrefuted)),
    assumed: [...decider.assumed],
    wasCutShort: decider.wasCutShort || clock.timedOut,
  };
}
