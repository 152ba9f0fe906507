// The tableau on the whole migration and all rules. Where it finds a graph instead, the searches start from that.
import { proveByTableau } from '../proofs/tableau-proof';
import { provedIn, type Strategy } from './strategy';

export const tableauProof: Strategy = {
  name: 'tableau proof',
  appliesTo: ({ isTangled }) => !isTangled,
  decide(inquiry) {
    const { problem, budget, usualConditions, allConditions } = inquiry;
    const offers = [usualConditions];
    if (allConditions.listed.length > usualConditions.listed.length) offers.push(allConditions);
    for (const conditions of offers) {
      const outcome = proveByTableau(problem, inquiry.attempt(problem.whole, 'all', conditions), budget);
      if (outcome.proved) return provedIn(problem.whole, outcome);
      inquiry.hasModel = outcome.hasModel;
      inquiry.model = outcome.model;
    }
    return undefined;
  },
};
