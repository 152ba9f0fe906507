// Decides whether some finite graph with at least one node satisfies formulas of description logic.
import { TooLarge } from '../../base/errors';
import type { World } from '../../interpreter/world';
import type { DlFormula } from '../../language/dl/ast';
import { ALL, type Bdd, Diagrams, NONE } from './bdd';
import { impossibleTypes, type LinearSolver } from './cardinalities';
import { type Claim, claimOf } from './claims';
import { Elimination } from './elimination';
import { NodeTypes } from './node-types';
import { worldOfTypes } from './world';

/** `possible` is sure, and its graph a model, unless something is `beyond` the procedure. */
export type Satisfiability = { verdict: 'impossible' } | { verdict: 'possible'; beyond: string[]; world(): World };

const IMPOSSIBLE: Satisfiability = { verdict: 'impossible' };

/** Tries each way to make the claims true: `allowed` are the types left, and each of `needed` must have a node. */
class ClaimSearch {
  private readonly elimination: Elimination;
  private readonly sets: Diagrams;
  private readonly hasCounts: boolean;

  constructor(
    private readonly types: NodeTypes,
    private readonly solve: LinearSolver,
  ) {
    this.elimination = new Elimination(types);
    this.sets = types.sets;
    this.hasCounts = types.counts.length > 0;
  }

  async search(open: Claim[], allowed: Bdd, needed: Bdd[]): Promise<Satisfiability> {
    const { and, not } = this.sets;
    // Guesses come last.
    const claim = open.find(({ kind }) => kind !== 'any') ?? open.at(0);
    if (!claim) return this.conclude(allowed, needed);
    const rest = open.filter((each) => each !== claim);
    switch (claim.kind) {
      case 'empty':
        return this.search(rest, and(allowed, not(claim.set)), needed);
      case 'inhabited':
        return this.search(rest, allowed, [claim.set, ...needed.filter((set) => set !== ALL)]);
      case 'all':
        return this.search([...claim.parts, ...rest], allowed, needed);
      case 'any':
        return this.guess(claim.parts, rest, allowed, needed);
    }
  }

  private async guess(options: Claim[], rest: Claim[], allowed: Bdd, needed: Bdd[]): Promise<Satisfiability> {
    const kept = this.elimination.surviving(allowed);
    if (needed.some((set) => this.sets.and(kept, set) === NONE)) return IMPOSSIBLE;
    for (const option of options) {
      const found = await this.search([option, ...rest], kept, needed);
      if (found.verdict === 'possible') return found;
    }
    return IMPOSSIBLE;
  }

  /** Takes turns between elimination and counting, until neither removes a type. */
  private async conclude(allowed: Bdd, needed: Bdd[]): Promise<Satisfiability> {
    const { elimination, sets } = this;
    const kept = elimination.surviving(allowed);
    const settled = elimination.settled(kept, needed);
    if (settled === undefined) return IMPOSSIBLE;
    const impossible = await this.excludedByCounts(kept, needed);
    if (impossible !== NONE) return this.conclude(sets.and(kept, sets.not(impossible)), needed);
    const beyond = [...this.types.opaque, ...(this.hasCounts ? ['counting'] : [])];
    return { verdict: 'possible', beyond, world: () => worldOfTypes(elimination, settled, needed) };
  }

  private async excludedByCounts(kept: Bdd, needed: Bdd[]): Promise<Bdd> {
    if (!this.hasCounts) return NONE;
    try {
      return await impossibleTypes(this.elimination, kept, needed, this.solve);
    } catch (error) {
      if (error instanceof TooLarge) return NONE;
      throw error;
    }
  }
}

/** `steps` bounds the work. Throws TooLarge. */
export async function satisfy(
  formulas: DlFormula[],
  solve: LinearSolver,
  steps: number,
  mustStop?: () => boolean,
): Promise<Satisfiability> {
  const types = new NodeTypes(new Diagrams(steps, mustStop));
  const claims = formulas.map((formula) => claimOf(formula, true, types));
  return new ClaimSearch(types, solve).search(claims, ALL, [ALL]);
}
