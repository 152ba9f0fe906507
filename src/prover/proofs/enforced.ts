// The constraints that hold at the start of an operation without a proof, because Neo4j has checked them.
import { byObject } from '../../base/remembering';
import type { Constraint } from '../../language/model/constraint';
import type { Operation } from '../../language/model/operations';
import type { Premise } from '../problem/premise';
import { constraintPremise } from '../problem/premises';

function premisesOf(constraints: Constraint[]): { all: Premise[]; unique: Premise[] } {
  const certain = constraints.filter(({ uncertain }) => !uncertain);
  const unique = certain.filter(({ requirement }) => requirement === 'unique');
  return { all: certain.map(constraintPremise), unique: unique.map(constraintPremise) };
}

function constraintsBetween(previous: Operation, next: Operation | undefined): Constraint[] {
  if (next?.kind === 'write') return next.constraints;
  return 'constraints' in previous ? previous.constraints : [];
}

export class EnforcedConstraints {
  /** Many operations share one list, whose premises are then indexed only once. */
  private readonly premisesOf = byObject(premisesOf);

  constructor(private readonly operations: Operation[]) {}

  at(operation: number): Premise[] {
    const previous = this.operations[Math.max(operation - 1, 0)];
    const { all, unique } = this.premisesOf(constraintsBetween(previous, this.operations.at(operation)));
    // Within a transaction, only uniqueness has been checked. The rest waits for the commit.
    return previous.kind === 'write' ? unique : all;
  }
}
