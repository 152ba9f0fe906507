// The questions into which one level of effort is split, in the order in which Z3 is asked them.
import type { ProofInput } from '../problem/proof-input';
import type { Effort } from '../solver/budget';
import type { Induction } from '../solver/inductions';
import { hasPaths, inductionsFor } from '../solver/paths';

export interface SolverTry {
  effort: Effort;
  avoidsMatching: boolean;
  induction: Induction;
}

function triesWithoutInduction(effort: Effort): SolverTry[] {
  if (effort !== 'patient') return [{ effort, avoidsMatching: false, induction: 'none' }];
  // Z3's two ways with quantifiers fail on different problems.
  return [
    { effort: 'quick', avoidsMatching: true, induction: 'none' },
    { effort: 'quick', avoidsMatching: false, induction: 'none' },
    { effort: 'patient', avoidsMatching: false, induction: 'none' },
    { effort: 'patient', avoidsMatching: true, induction: 'none' },
  ];
}

const triesWith = (inductions: Induction[], effort: Effort): SolverTry[] =>
  inductions.map((induction) => ({ effort, avoidsMatching: false, induction }));

export function triesFor({ goal, formulas }: ProofInput, effort: Effort): SolverTry[] {
  if (effort === 'glance' || !hasPaths(formulas)) return triesWithoutInduction(effort);
  const { likely, others } = inductionsFor(goal, formulas.slice(1));
  switch (effort) {
    case 'short':
      return triesWith(likely.slice(0, 1), 'short');
    case 'quick':
      return triesWith(likely, 'quick');
    case 'patient':
      if (likely[0] === 'none') return [...triesWith(others, 'quick'), ...triesWithoutInduction(effort)];
      return [...triesWith(likely, 'steady'), ...triesWith(others, 'quick')];
    case 'steady':
    case 'unlimited':
      return [...triesWith([...likely, ...others], 'patient'), ...triesWith(['exits'], 'unlimited')];
  }
}
