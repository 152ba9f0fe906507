// Whether one rule follows from what a stage is given, once its steps have run.
import { generatedSnippet } from '../../../base/source';
import type { World } from '../../../interpreter/world';
import { parseDlFormula } from '../../../language/dl/parse';
import type { Rule } from '../../../language/model/migration';
import { atTime } from '../../../logic/terms/at-time';
import { allOf, not } from '../../../logic/terms/boolean';
import { isCertain } from '../../../logic/translate/writes/writer';
import type { Stage } from '../../../project/history/stages';
import { Decider } from '../../../prover/decide';
import type { Patience } from '../../../prover/inquiry/decision';
import { constraintPremise, rulePremise } from '../../../prover/problem/premises';
import { type Obligation, type Problem, problemOf } from '../../../prover/problem/problem';
import type { SmtSolver } from '../../../prover/solver/questions';
import { FindingWriter } from '../../findings/findings';

export type Consequence =
  /** `assumed` names the rules that the proof was given. */
  | { verdict: 'entailed'; assumed: string[] }
  | { verdict: 'refuted'; before: World; after: World }
  | { verdict: 'unknown'; message: string };

export interface Reasoner {
  solver: SmtSolver;
  seconds: number;
  sources: Map<string, string>;
}

/** A rule in description logic that stands in no file. */
export function claim(text: string): Rule {
  const location = { file: '', line: 1, column: 1 };
  const source = generatedSnippet(text, location);
  return { name: text, text, complaint: text, location, body: { kind: 'dl', source, formula: parseDlFormula(source) } };
}

/** It follows exactly if no graph fits. */
export const IMPOSSIBLE = claim('!(Top sub Top)');

/** That the steps run to their end, and leave the rule false. Runs that Neo4j refuses do not count. */
function obligationFor(rule: Rule, problem: Problem): Obligation {
  const { translation, stage } = problem;
  const time = translation.updates.length;
  const operation = stage.timeline.operations.length;
  const enforced = time === 0 ? [] : stage.timeline.schemaAfter.constraints.filter(({ uncertain }) => !uncertain);
  const fails = allOf([
    not(rulePremise(rule, stage.migration).formula),
    ...translation.checks.filter(isCertain).map((check) => not(check.fails)),
    ...enforced.map((each) => atTime(constraintPremise(each).formula, time)),
  ]);
  return { kind: 'violation', rule: rule.name, broken: rule, fails, time, operation };
}

export async function follows(
  rule: Rule,
  from: Stage,
  { solver, seconds, sources }: Reasoner,
  patience: Patience = 'full',
): Promise<Consequence> {
  const problem = problemOf({ ...from, wanted: [rule], isStrict: true });
  const own = obligationFor(rule, problem);
  const decider = new Decider(problem, { solver, seconds, patience });
  const writer = new FindingWriter(problem, sources);
  const decision = await decider.decide(own);
  if (decision.kind === 'refuted') {
    return { verdict: 'refuted', before: decision.witness.before, after: decision.witness.outcome.world };
  }
  if (decision.kind === 'open') return { verdict: 'unknown', message: writer.unknown(own, decision).message };
  for (const doubt of problem.translation.checks.filter(({ kind }) => kind === 'doubt')) {
    const { kind } = await decider.decide({ ...doubt, time: own.time });
    if (kind !== 'proved') {
      return { verdict: 'unknown', message: `graphmig has no model of ${doubt.rule}` };
    }
  }
  return { verdict: 'entailed', assumed: [...decider.assumed] };
}
