// A write to a node of one label passes the constraint of another, if the two are already assumed apart for it.
import { provedIn, type Strategy } from './strategy';

export const labelsApart: Strategy = {
  name: 'labels apart',
  appliesTo: ({ obligation, isLenient }) =>
    isLenient && obligation.kind === 'abort' && obligation.otherLabels !== undefined,
  decide({ obligation, shared, problem }) {
    if (obligation.kind !== 'abort' || !obligation.constraint) return undefined;
    const { rule, constraint, otherLabels = [] } = obligation;
    const pairs = otherLabels.flatMap((other) => shared.lastingApart?.(other, constraint.label) ?? []);
    const assumed = pairs.find((pair) => shared.isKnownToNeed(rule, pair));
    if (!assumed) return undefined;
    return provedIn(problem.whole, { proved: true, needed: [assumed], premises: [] });
  },
};
