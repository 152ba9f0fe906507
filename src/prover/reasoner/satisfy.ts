// Decides whether some finite graph with at least one node satisfies formulas of description logic.
import { TooLarge } from '../../base/errors';
import type { World } from '../../interpreter/world';
import type { Concept, DlFormula, Role } from '../../language/dl/ast';
import { ALL, type Bdd, Diagrams, NONE } from './bdd';
import { impossibleTypes, type LinearSolver } from './cardinalities';
import { Elimination } from './elimination';
import { modelOf } from './model';
import { Types } from './types';

/** `possible` is sure, and its graph a model, unless something is `beyond` the procedure. */
export type Satisfiability = { verdict: 'impossible' } | { verdict: 'possible'; beyond: string[]; world(): World };

/** Each formula says of some sets of types that they are empty, or not. */
type Claim = { kind: 'empty' | 'inhabited'; set: Bdd } | { kind: 'all' | 'any'; parts: Claim[] };

function claimOf(formula: DlFormula, holds: boolean, types: Types): Claim {
  const empty = (concept: Concept): Claim => ({ kind: holds ? 'empty' : 'inhabited', set: types.concept(concept) });
  const outside = (left: Concept, right: Concept): Claim =>
    empty({ kind: 'intersection', left, right: { kind: 'complement', concept: right } });
  const beside = (left: Role, right: Role): Claim =>
    empty({ kind: 'exists', role: { kind: 'except', left, right }, concept: { kind: 'top' } });
  const both = (...parts: Claim[]): Claim => ({ kind: holds ? 'all' : 'any', parts });
  switch (formula.kind) {
    case 'negation':
      return claimOf(formula.formula, !holds, types);
    case 'conjunction':
    case 'disjunction':
      return {
        kind: holds === (formula.kind === 'conjunction') ? 'all' : 'any',
        parts: [formula.left, formula.right].map((each) => claimOf(each, holds, types)),
      };
    case 'subsumed':
      return outside(formula.left, formula.right);
    case 'equivalent':
      return both(outside(formula.left, formula.right), outside(formula.right, formula.left));
    case 'roleSubsumed':
      return beside(formula.left, formula.right);
    case 'roleEquivalent':
      return both(beside(formula.left, formula.right), beside(formula.right, formula.left));
    case 'member':
      return outside({ kind: 'nominal', individual: formula.individual }, formula.concept);
    case 'related':
      return outside(
        { kind: 'nominal', individual: formula.from },
        { kind: 'exists', role: formula.role, concept: { kind: 'nominal', individual: formula.to } },
      );
    case 'different':
      return empty({
        kind: 'intersection',
        left: { kind: 'nominal', individual: formula.left },
        right: { kind: 'nominal', individual: formula.right },
      });
  }
}

/** `steps` bounds the work. Throws TooLarge. */
export async function satisfy(
  formulas: DlFormula[],
  solve: LinearSolver,
  steps: number,
  mustStop?: () => boolean,
): Promise<Satisfiability> {
  const types = new Types(new Diagrams(steps, mustStop));
  const claims = formulas.map((formula) => claimOf(formula, true, types));
  const elimination = new Elimination(types);
  const { and, not } = types.sets;
  const counts = types.counts.length > 0;
  const beyond = [...types.opaque, ...(counts ? ['counting'] : [])];

  const finite = async (start: Bdd, needed: Bdd[]): Promise<Bdd | undefined> => {
    const kept = elimination.surviving(start);
    const settled = elimination.settled(kept, needed);
    if (settled === undefined) return undefined;
    const impossible = counts ? await unlessTooMany(impossibleTypes(elimination, kept, needed, solve)) : NONE;
    return impossible === NONE ? settled : finite(and(kept, not(impossible)), needed);
  };
  const search = async (open: Claim[], allowed: Bdd, needed: Bdd[]): Promise<Satisfiability> => {
    const claim = open.find(({ kind }) => kind !== 'any') ?? open.at(0);
    const rest = open.filter((each) => each !== claim);
    if (!claim) {
      const kept = await finite(allowed, needed);
      if (kept === undefined) return { verdict: 'impossible' };
      return { verdict: 'possible', beyond, world: () => modelOf(elimination, kept, needed) };
    }
    if ('set' in claim) {
      return claim.kind === 'empty'
        ? search(rest, and(allowed, not(claim.set)), needed)
        : search(rest, allowed, [claim.set, ...needed.filter((set) => set !== ALL)]);
    }
    if (claim.kind === 'all') return search([...claim.parts, ...rest], allowed, needed);
    const kept = elimination.surviving(allowed);
    for (const part of needed.some((set) => and(kept, set) === NONE) ? [] : claim.parts) {
      const found = await search([part, ...rest], kept, needed);
      if (found.verdict === 'possible') return found;
    }
    return { verdict: 'impossible' };
  };
  return search(claims, ALL, [ALL]);
}

const unlessTooMany = (impossible: Promise<Bdd>): Promise<Bdd> =>
  impossible.catch((error: Error) => (error instanceof TooLarge ? NONE : Promise.reject(error)));
