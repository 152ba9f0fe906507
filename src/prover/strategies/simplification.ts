// Regression alone shows that the obligation cannot fail, or that nothing can be said.
import { FALSE, TRUE } from '../../logic/terms/term';
import { goalIn } from '../problem/problem';
import { provedIn, type Strategy } from './strategy';

export const simplification: Strategy = {
  name: 'simplification',
  decide({ obligation, problem, budget, isTangled }) {
    const isAlwaysInDoubt = obligation.kind === 'doubt' && obligation.fails === TRUE;
    if (isAlwaysInDoubt) return { kind: 'hopeless' };
    if (isTangled) return undefined;
    const goal = budget.run(() => goalIn(problem.whole, obligation));
    if (goal !== FALSE) return undefined;
    return provedIn(problem.whole, { proved: true, needed: [], premises: [] });
  },
};
