// A rule about every node of a label often cannot break at an old node, because the migration takes nothing from those.
// Then each place that creates a node is a small question of its own, however far away its relationships are made.
import { Effects, type Read, readsOf } from '../../logic/regression/polarity';
import { Regression } from '../../logic/regression/regress';
import { created } from '../../logic/terms/atoms';
import { exists, opened } from '../../logic/terms/rewrite';
import type { Site, Term } from '../../logic/terms/term';
import { withScratchTerms } from '../../logic/terms/term-table';
import type { Proof } from '../problem/attempt';
import type { Premise } from '../problem/premise';
import { rulePremise } from '../problem/premises';
import type { Problem } from '../problem/problem';
import { proveByTableau } from '../proofs/tableau-proof';
import type { Budget } from '../solver/budget';
import type { Inquiry } from './inquiry';
import type { Strategy } from './strategy';

/** Whether the rule says of each node something that the updates cannot take from one that was there before. */
function sparesOldNodes({ translation: { updates }, types }: Problem, rule: Premise, breach: Term): boolean {
  const variables = breach.op.kind === 'exists' ? breach.op.variables : [];
  if (!types || variables.length !== 1 || variables[0].sort !== 'node') return false;
  const isOwn = ({ subjects }: Read): boolean => subjects.length === 1 && subjects[0] === variables[0];
  const reads = readsOf(rule.formula);
  const changes = new Effects(updates.filter(({ kind }) => kind !== 'create'));
  const others = reads.filter((read) => !isOwn(read));
  return !types.mayFalsify(changes, reads.filter(isOwn)) && !types.mayFalsify(new Effects(updates), others);
}

function proveAt(
  site: Site,
  { problem, obligation }: Inquiry,
  regression: Regression,
  budget: Budget,
): Proof | undefined {
  const [, breach] = opened(obligation.fails, [created(site, site.parameters)]);
  const goal = { fails: exists(site.parameters, breach), time: obligation.time };
  const attempt = { window: { ...problem.whole, regression }, obligation: goal, passed: [] };
  const outcome = proveByTableau(problem, attempt, budget);
  return outcome.proved ? outcome : undefined;
}

function proveOnNewNodes(inquiry: Inquiry): Proof | undefined {
  const { problem, obligation } = inquiry;
  if (obligation.kind !== 'violation') return undefined;
  const rule = rulePremise(obligation.broken, problem.stage.migration);
  if (!problem.whole.premises.includes(rule) || !sparesOldNodes(problem, rule, obligation.fails)) return undefined;
  const { updates } = problem.translation;
  const regression = new Regression(updates);
  const budget = inquiry.linearBudget();
  const premises = new Set([rule]);
  for (const update of updates) {
    if (update.kind !== 'create' || update.site.sort !== 'node') continue;
    const proof = proveAt(update.site, inquiry, regression, budget);
    if (!proof) return undefined;
    for (const premise of proof.premises) premises.add(premise);
  }
  return { proved: true, needed: [], premises: [...premises] };
}

export const newNodesOnly: Strategy = {
  name: 'new nodes only',
  isLinear: true,
  appliesTo: ({ isFar, obligation }) => isFar && obligation.kind === 'violation',
  async decide(inquiry) {
    const proof = await withScratchTerms(() => Promise.resolve(proveOnNewNodes(inquiry)));
    return proof && { proof, window: inquiry.problem.whole };
  },
};
