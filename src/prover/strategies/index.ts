// The ways to decide an obligation, cheapest first. The first that answers has the last word.
// Most obligations never get here, because label types settle them before they are built (../problem/label-types.ts).
import { emptyDatabase } from './empty-database';
import { labelsApart } from './labels-apart';
import { allKeysNew, knownNewKeys } from './new-keys';
import { newNodesOnly } from './new-nodes-only';
import { ownStatement } from './own-statement';
import { briefReasoning, longReasoning } from './reasoning';
import { simplification } from './simplification';
import { hastyProof, lastProof, pathProof, patientProof, quickProof } from './solver-proofs';
import { largeSearch, smallSearch } from './solver-searches';
import { stepByStep } from './step-by-step';
import type { Strategy } from './strategy';
import { tableauProof } from './tableau-proof';
import { tableauSearch } from './tableau-search';

export const STRATEGIES: Strategy[] = [
  // These need no solver.
  labelsApart, // A write to another label passes a constraint, if the two are already assumed apart for it.
  ownStatement, // In a long migration, the tableau on one statement and the constraints.
  simplification, // Regression alone.
  tableauProof, // The tableau on the whole migration and all rules.
  tableauSearch, // The tableau with a limit on nodes, for a smallest counterexample.
  emptyDatabase, // One run of the interpreter, which finds most mistakes in seed data.

  // These make a few bounded tries, most of them with Z3.
  quickProof, // Z3, with the rules that share a label or type with the goal.
  stepByStep, // In a long migration, the rules carried from window to window.
  newNodesOnly, // For a rule that no old node can come to break, the tableau on each created node.
  knownNewKeys, // Regression, given that no old node has a key which the checks have assumed free anyway.
  smallSearch, // Z3, for a counterexample of a few nodes.
  allKeysNew, // Regression, given that no old node has any literal key which the migration creates.
  pathProof, // The quick proof of a goal with paths, with all the likely inductions.
  hastyProof, // One harder proof for whoever stops here, as the search for a fix does.

  // These take what work is left.
  briefReasoning, // Type elimination on the rules that are tree-shaped, and a search along a chain.
  patientProof, // Z3, with all rules and more effort.
  longReasoning, // Type elimination with more steps, and a longer chain.
  largeSearch, // Z3, for a counterexample of more nodes.
  lastProof, // Z3, with all rules and all the work that is left.
];
