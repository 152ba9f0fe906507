// Seed data with a mistake in it fails on any database, and to run it is far cheaper than to search.
import { LIMITS } from '../../base/limits';
import { Graph } from '../../interpreter/store/graph';
import { PLAIN_SCHEDULE } from '../../interpreter/world';
import { refutedBy, type Strategy } from './strategy';

export const emptyDatabase: Strategy = {
  name: 'empty database',
  isLinear: true,
  appliesTo: ({ problem, obligation, shared }) =>
    problem.bindings.size === 0 && obligation.kind !== 'doubt' && !shared.keptWhenEmpty.has(obligation.rule),
  decide(inquiry) {
    const trial = inquiry.trial.within(LIMITS.work.emptyDatabaseRun + inquiry.linearBudget().work);
    const witness = trial.confirm({ graph: new Graph(), bindings: new Map() }, [PLAIN_SCHEDULE]);
    if (!witness) inquiry.shared.keptWhenEmpty.add(inquiry.obligation.rule);
    return refutedBy(witness);
  },
};
