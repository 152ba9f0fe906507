// A rule about every node of a label often cannot break at an old node, because the migration takes nothing from those.
// Then each place that creates a node is a small question of its own, however far away its relationships are made.
import { Effects, type Read, readsOf } from '../../logic/regression/polarity';
import { Regression } from '../../logic/regression/regress';
import { created } from '../../logic/terms/atoms';
import { exists, opened } from '../../logic/terms/rewrite';
import type { Site, Term } from '../../logic/terms/term';
import { withScratchTerms } from '../../logic/terms/term-table';
import type { Inquiry } from '../inquiry/inquiry';
import type { Proof } from '../problem/attempt';
import type { Premise } from '../problem/premise';
import { rulePremise } from '../problem/premises';
import { nodeSitesOf, type Problem, type Window } from '../problem/problem';
import { proveByTableau } from '../proofs/tableau-proof';
import type { Budget } from '../solver/budget';
import { provedIn, type Strategy } from './strategy';

/** Whether the rule says of each node something that the updates cannot take from one that was there before. */
function sparesOldNodes({ translation: { updates }, types }: Problem, rule: Premise, breach: Term): boolean {
  const variables = breach.op.kind === 'exists' ? breach.op.variables : [];
  if (!types || variables.length !== 1 || variables[0].sort !== 'node') return false;
  const [node] = variables;
  const isOfNode = ({ subjects }: Read): boolean => subjects.length === 1 && subjects[0] === node;
  const reads = readsOf(rule.formula);
  const readsOfNode = reads.filter(isOfNode);
  const otherReads = reads.filter((read) => !isOfNode(read));
  // To create a node does nothing to an old one's own labels and properties.
  const changes = updates.filter(({ kind }) => kind !== 'create');
  return !types.mayFalsify(new Effects(changes), readsOfNode) && !types.mayFalsify(new Effects(updates), otherReads);
}

/** That no node which this site creates breaks the rule. */
function proveAt(site: Site, { problem, obligation }: Inquiry, window: Window, budget: Budget): Proof | undefined {
  const [, breach] = opened(obligation.fails, [created(site, site.parameters)]);
  const goal = { fails: exists(site.parameters, breach), time: obligation.time };
  const outcome = proveByTableau(problem, { window, obligation: goal, passed: [] }, budget);
  return outcome.proved ? outcome : undefined;
}

function proveOnNewNodes(inquiry: Inquiry): Proof | undefined {
  const { problem, obligation } = inquiry;
  if (obligation.kind !== 'violation') return undefined;
  const rule = rulePremise(obligation.broken, problem.stage.migration);
  const heldAtStart = problem.whole.premises.includes(rule);
  if (!heldAtStart || !sparesOldNodes(problem, rule, obligation.fails)) return undefined;

  // A regression of its own, since its terms are forgotten afterwards.
  const window = { ...problem.whole, regression: new Regression(problem.translation.updates) };
  const budget = inquiry.linearBudget();
  const premises = new Set([rule]);
  for (const site of nodeSitesOf(problem)) {
    const proof = proveAt(site, inquiry, window, budget);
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
    return provedIn(inquiry.problem.whole, proof);
  },
};
