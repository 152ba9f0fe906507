// Decides all the obligations of one migration, and keeps one decision for each rule.
import { LIMITS } from '../base/limits';
import { describeConstraint } from '../language/model/constraint';
import { Decider, type DecidingOptions } from './decide';
import type { Decision, OpenDecision } from './inquiry/decision';
import type { Condition } from './problem/conditions';
import type { Obligation, Problem } from './problem/problem';
import { areContradictory } from './proofs/consistency';
import { clockFor } from './solver/budget';
import { nodeCountOf, type Trial, type Witness } from './trial/trial';

interface Refuted {
  witness: Witness;
  trial: Trial;
}

interface Open {
  obligation: Obligation;
  decision: OpenDecision;
}

interface Conditional {
  rule: string;
  obligation: Obligation;
  conditions: Condition[];
}

/** What was proved outright is not listed. */
export interface Judgement {
  refuted: Refuted[];
  open: Open[];
  /** One for each rule and kind of condition. */
  conditional: Conditional[];
  /** The rules and constraints that its proofs were given. */
  assumed: string[];
  wasCutShort: boolean;
}

/** A condition that the proof of an obligation rests on. */
interface Need {
  obligation: Obligation;
  condition: Condition;
}

/** The same for all the obligations of one rule, and for their witnesses. */
const ruleKey = ({ kind, rule }: { kind: string; rule: string }): string => `${kind} ${rule}`;

/** When a procedure hides a failure, the migration goes on, and may break rules that it would otherwise keep. */
function consequencesOf({ witness, trial }: Refuted): Witness[] {
  if (witness.kind !== 'abort' || !witness.failure.isHidden) return [];
  return trial.stage.wanted.flatMap(
    (broken) => trial.with({ kind: 'violation', broken }).confirm(witness.before) ?? [],
  );
}

function groupedByRule(needs: Need[]): Conditional[] {
  const groups = new Map<string, Conditional>();
  for (const { obligation, condition } of needs) {
    // A key is listed under its constraint, whichever proof needs it.
    const owner = condition.kind === 'key-taken' ? { kind: 'abort', rule: condition.name } : obligation;
    // One migration can give a name to two constraints in turn.
    const covered = 'constraint' in condition ? describeConstraint(condition.constraint) : '';
    const name = `${condition.kind} ${ruleKey(owner)} ${covered}`;
    const group = groups.get(name) ?? { rule: owner.rule, obligation, conditions: [] };
    group.conditions.push(condition);
    groups.set(name, group);
  }
  return [...groups.values()];
}

/** The decisions so far. Its maps are by `ruleKey`. */
class Ledger {
  private readonly refuted = new Map<string, Refuted>();
  private readonly open = new Map<string, Open>();
  private readonly needs: Need[] = [];
  private readonly unprovedChecks = new Map<string, number>();
  private readonly checksAfterFailure = new Map<string, number>();

  /** The nodes of the counterexample to the obligation's rule, if there is one. */
  nodesToBeat(obligation: Obligation): number | undefined {
    const known = this.refuted.get(ruleKey(obligation));
    return known && nodeCountOf(known.witness);
  }

  /** Once a rule has failed, only a few more of its checks get a turn, in the hope of a smaller counterexample. */
  takeTurn(obligation: Obligation): boolean {
    const key = ruleKey(obligation);
    if ((this.unprovedChecks.get(key) ?? 0) >= LIMITS.search.retries) return false;
    const nodes = this.nodesToBeat(obligation);
    if (nodes === undefined) return true;
    if (nodes === 0) return false;
    const turns = (this.checksAfterFailure.get(key) ?? 0) + 1;
    this.checksAfterFailure.set(key, turns);
    return turns <= LIMITS.search.checksAfterFailure;
  }

  record(obligation: Obligation, decision: Decision): void {
    if (decision.kind === 'proved') {
      for (const condition of decision.conditions) this.needs.push({ obligation, condition });
      return;
    }
    const key = ruleKey(obligation);
    this.unprovedChecks.set(key, (this.unprovedChecks.get(key) ?? 0) + 1);
    if (decision.kind === 'open') {
      if (!this.open.has(key)) this.open.set(key, { obligation, decision });
      return;
    }
    for (const witness of [decision.witness, ...consequencesOf(decision)]) {
      this.refuted.set(ruleKey(witness), { witness, trial: decision.trial });
    }
  }

  /** All that some proof needs. */
  get conditions(): Condition[] {
    return [...new Set(this.needs.map(({ condition }) => condition))];
  }

  /** Of a rule that is refuted, nothing else is worth saying. */
  summary(): Pick<Judgement, 'refuted' | 'open' | 'conditional'> {
    const isUnrefuted = ({ obligation }: Open | Need): boolean => !this.refuted.has(ruleKey(obligation));
    return {
      refuted: [...this.refuted.values()],
      open: [...this.open.values()].filter(isUnrefuted),
      conditional: groupedByRule(this.needs.filter(isUnrefuted)),
    };
  }
}

/** If it is hasty, it stops at the first obligation that has no proof. */
export async function judge(problem: Problem, options: DecidingOptions): Promise<Judgement> {
  const decider = new Decider(problem, options);
  const ledger = new Ledger();
  for (const obligation of problem.obligations) {
    if (!ledger.takeTurn(obligation)) continue;
    const decision = await decider.decide(obligation, ledger.nodesToBeat(obligation));
    ledger.record(obligation, decision);
    if (decision.kind !== 'proved' && options.patience === 'hasty') break;
  }

  // Conditions that each proof can have may still be impossible together.
  const { conditions } = ledger;
  const clock = clockFor(options.seconds);
  if (conditions.length > 1 && (await areContradictory(problem, conditions, options.solver, clock))) {
    return judge({ ...problem, stage: { ...problem.stage, isStrict: true } }, options);
  }
  return { ...ledger.summary(), assumed: [...decider.assumed], wasCutShort: decider.wasCutShort || clock.timedOut };
}
