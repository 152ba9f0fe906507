// The tableau with a limit on nodes, for a smallest counterexample. The sizes that it rules out are not searched again.
import { searchByTableau } from '../inquiry/searches';
import { refutedBy, type Strategy } from './strategy';

export const tableauSearch: Strategy = {
  name: 'tableau search',
  decide(inquiry) {
    const { problem, obligation, shared, smallerThan } = inquiry;
    const window = inquiry.isTangled ? shared.windows.aloneAt(obligation.operation) : problem.whole;
    if (!window) return undefined;
    const { found, least } = searchByTableau(inquiry, { window, goal: obligation });
    if (found) return refutedBy(found);
    if (window === problem.whole) inquiry.leastNodes = least;
    const hasNoSmaller = smallerThan !== undefined && inquiry.leastNodes >= smallerThan;
    return hasNoSmaller ? { kind: 'hopeless' } : undefined;
  },
};
