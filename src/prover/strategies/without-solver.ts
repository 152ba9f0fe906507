// The proofs of a whole migration that need no solver.
import { FALSE, TRUE } from '../../logic/terms/term';
import { goalIn } from '../problem/problem';
import { proveByTableau } from '../proofs/tableau-proof';
import type { Strategy } from './strategy';

/** A write to a node of one label passes the constraint of another, if the two are already assumed apart for it. */
export const labelsApart: Strategy = {
  name: 'labels apart',
  appliesTo: ({ obligation, isLenient }) =>
    isLenient && obligation.kind === 'abort' && obligation.otherLabels !== undefined,
  decide({ obligation, shared, problem }) {
    if (obligation.kind !== 'abort' || !obligation.constraint) return undefined;
    const { label } = obligation.constraint;
    const condition = obligation.otherLabels
      ?.map((other) => shared.lastingApart?.(other, label))
      .find((each) => each && shared.isKnownToNeed(obligation.rule, each));
    return condition && { proof: { proved: true, needed: [condition], premises: [] }, window: problem.whole };
  },
};

/** Regression alone shows that it cannot fail, or that nothing can be said. */
export const simplification: Strategy = {
  name: 'simplification',
  decide({ obligation, problem: { whole }, budget, isTangled }) {
    if (obligation.kind === 'doubt' && obligation.fails === TRUE) return 'hopeless';
    if (isTangled || budget.run(() => goalIn(whole, obligation)) !== FALSE) return undefined;
    return { proof: { proved: true, needed: [], premises: [] }, window: whole };
  },
};

export const tableauProof: Strategy = {
  name: 'tableau proof',
  appliesTo: ({ isTangled }) => !isTangled,
  decide(inquiry) {
    const { problem, budget, usualConditions, allConditions } = inquiry;
    const hasMore = allConditions.listed.length > usualConditions.listed.length;
    for (const conditions of hasMore ? [usualConditions, allConditions] : [usualConditions]) {
      const outcome = proveByTableau(problem, inquiry.attempt(problem.whole, 'all', conditions), budget);
      if (outcome.proved) return { proof: outcome, window: problem.whole };
      inquiry.hasModel = outcome.hasModel;
      inquiry.model = outcome.model;
    }
    return undefined;
  },
};
