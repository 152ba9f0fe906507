// Each formula of description logic says of some sets of types that they are empty, or not.
import type { Concept, DlFormula, Individual, Role } from '../../language/dl/ast';
import type { Bdd } from './bdd';
import type { NodeTypes } from './node-types';

export type Claim = { kind: 'empty' | 'inhabited'; set: Bdd } | { kind: 'all' | 'any'; parts: Claim[] };

const nominal = (individual: Individual): Concept => ({ kind: 'nominal', individual });

/** That the formula holds, or with `holds` false that it does not. */
export function claimOf(formula: DlFormula, holds: boolean, types: NodeTypes): Claim {
  const isEmpty = (concept: Concept): Claim => ({ kind: holds ? 'empty' : 'inhabited', set: types.concept(concept) });
  const subconcept = (left: Concept, right: Concept): Claim =>
    isEmpty({ kind: 'intersection', left, right: { kind: 'complement', concept: right } });
  const subrole = (left: Role, right: Role): Claim =>
    isEmpty({ kind: 'exists', role: { kind: 'except', left, right }, concept: { kind: 'top' } });
  const both = (...parts: Claim[]): Claim => ({ kind: holds ? 'all' : 'any', parts });
  const either = (...parts: Claim[]): Claim => ({ kind: holds ? 'any' : 'all', parts });
  switch (formula.kind) {
    case 'negation':
      return claimOf(formula.formula, !holds, types);
    case 'conjunction':
      return both(claimOf(formula.left, holds, types), claimOf(formula.right, holds, types));
    case 'disjunction':
      return either(claimOf(formula.left, holds, types), claimOf(formula.right, holds, types));
    case 'subsumed':
      return subconcept(formula.left, formula.right);
    case 'equivalent':
      return both(subconcept(formula.left, formula.right), subconcept(formula.right, formula.left));
    case 'roleSubsumed':
      return subrole(formula.left, formula.right);
    case 'roleEquivalent':
      return both(subrole(formula.left, formula.right), subrole(formula.right, formula.left));
    case 'member':
      return subconcept(nominal(formula.individual), formula.concept);
    case 'related':
      return subconcept(nominal(formula.from), { kind: 'exists', role: formula.role, concept: nominal(formula.to) });
    case 'different':
      return isEmpty({ kind: 'intersection', left: nominal(formula.left), right: nominal(formula.right) });
  }
}
