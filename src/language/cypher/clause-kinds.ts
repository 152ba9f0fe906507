// What is true of each kind of clause. A new kind does not compile until it has its answers here.
import type { Clause, PathPattern } from './ast';

interface ClauseFacts {
  /** It may change the graph by itself, whatever the clauses inside it do. */
  mayWrite: boolean;
  /** Neo4j lets a statement end with it. */
  mayBeLast: boolean;
  /** What it makes of one row may depend on the other rows, as with DISTINCT, LIMIT and count(). */
  mayCombineRows: boolean;
}

export const CLAUSE_FACTS: Record<Clause['kind'], ClauseFacts> = {
  match: { mayWrite: false, mayBeLast: false, mayCombineRows: false },
  unwind: { mayWrite: false, mayBeLast: false, mayCombineRows: false },
  loadCsv: { mayWrite: false, mayBeLast: false, mayCombineRows: false },
  with: { mayWrite: false, mayBeLast: false, mayCombineRows: true },
  return: { mayWrite: false, mayBeLast: true, mayCombineRows: true },
  create: { mayWrite: true, mayBeLast: true, mayCombineRows: false },
  merge: { mayWrite: true, mayBeLast: true, mayCombineRows: false },
  set: { mayWrite: true, mayBeLast: true, mayCombineRows: false },
  remove: { mayWrite: true, mayBeLast: true, mayCombineRows: false },
  delete: { mayWrite: true, mayBeLast: true, mayCombineRows: false },
  callProcedure: { mayWrite: true, mayBeLast: true, mayCombineRows: false },
  callSubquery: { mayWrite: false, mayBeLast: true, mayCombineRows: false },
  foreach: { mayWrite: false, mayBeLast: true, mayCombineRows: false },
  use: { mayWrite: false, mayBeLast: true, mayCombineRows: false },
  finish: { mayWrite: false, mayBeLast: true, mayCombineRows: false },
};

/** The patterns that a clause itself looks for, and those that it may create. */
export function patternsOf(clause: Clause): { sought: PathPattern[]; created: PathPattern[] } {
  switch (clause.kind) {
    case 'match':
      return { sought: clause.patterns, created: [] };
    case 'create':
      return { sought: [], created: clause.patterns };
    case 'merge':
      return { sought: [clause.pattern], created: [clause.pattern] };
    case 'unwind':
    case 'loadCsv':
    case 'with':
    case 'return':
    case 'set':
    case 'remove':
    case 'delete':
    case 'callProcedure':
    case 'callSubquery':
    case 'foreach':
    case 'use':
    case 'finish':
      return { sought: [], created: [] };
  }
}
