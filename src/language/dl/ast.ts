// The syntax tree of description-logic rules and actions.
import type { Expression } from '../cypher/ast';

/** `p1`, or the parameter `$x`. */
export type Individual = { kind: 'individual'; name: string; isParameter: boolean; at: number };

export type Concept =
  | { kind: 'top' | 'bottom' }
  | { kind: 'named'; name: string }
  | { kind: 'nominal'; individual: Individual }
  /** In `predicate`, the node is the variable SELF. */
  | { kind: 'test'; text: string; predicate: Expression }
  | { kind: 'complement'; concept: Concept }
  | { kind: 'intersection' | 'union'; left: Concept; right: Concept }
  | { kind: 'exists' | 'forall'; role: Role; concept: Concept }
  | { kind: 'atLeast' | 'atMost'; bound: number; role: Role; concept: Concept; countsParallel?: true }
  | { kind: 'self'; role: Role }
  | { kind: 'at'; individual: Individual; concept: Concept };

export const SELF = ' self';

export type Role =
  | { kind: 'type'; name: string }
  | { kind: 'inverse' | 'star'; role: Role }
  | { kind: 'identity'; concept: Concept }
  | { kind: 'domain' | 'range'; role: Role; concept: Concept }
  | { kind: 'pair'; from: Individual; to: Individual }
  | { kind: 'sequence' | 'both' | 'either' | 'except'; left: Role; right: Role };

export type DlFormula =
  | { kind: 'subsumed' | 'equivalent'; left: Concept; right: Concept }
  | { kind: 'roleSubsumed' | 'roleEquivalent'; left: Role; right: Role }
  | { kind: 'member'; individual: Individual; concept: Concept }
  | { kind: 'related'; from: Individual; to: Individual; role: Role }
  | { kind: 'different'; left: Individual; right: Individual }
  | { kind: 'negation'; formula: DlFormula }
  | { kind: 'conjunction' | 'disjunction'; left: DlFormula; right: DlFormula };

export type DlAction =
  | { kind: 'updateLabel'; label: string; add: boolean; concept: Concept }
  | { kind: 'updateType'; type: string; add: boolean; role: Role };

export type DlNode = Individual | Concept | Role | DlFormula | DlAction;
