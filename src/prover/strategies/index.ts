// The ways to decide an obligation, cheapest first. The first that answers has the last word.
// Most obligations never get here, because label types settle them before they are built (../label-types.ts).
import { emptyDatabase, largeSearch, smallSearch, tableauSearch } from './counterexamples';
import { briefReasoning, longReasoning } from './description-logic';
import { ownStatement, stepByStep } from './long-migrations';
import { allKeysNew, keysKnownToBeNew } from './new-keys';
import { newNodesOnly } from './new-nodes';
import { hastyProof, lastProof, pathProof, patientProof, quickProof } from './solver-proofs';
import type { Strategy } from './strategy';
import { labelsApart, simplification, tableauProof } from './without-solver';

export const STRATEGIES: Strategy[] = [
  // These need no solver.
  labelsApart,
  ownStatement,
  simplification,
  tableauProof,
  tableauSearch,
  emptyDatabase,
  // These ask Z3 a few bounded questions.
  quickProof,
  stepByStep,
  newNodesOnly,
  keysKnownToBeNew,
  smallSearch,
  allKeysNew,
  pathProof,
  hastyProof,
  // These take what work is left.
  briefReasoning,
  patientProof,
  longReasoning,
  largeSearch,
  lastProof,
];
