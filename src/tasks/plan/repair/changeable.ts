// What of a graph the actions can change, and what that means for a search for rows. It may take a term for
// changeable that is not, and never the other way round.
import { LIMITS } from '../../../base/limits';
import { anyMeet, symbolsIn, symbolsWritten, type Update } from '../../../logic/terms/action';
import { subterms, type Term } from '../../../logic/terms/term';
import type { JoinCosts } from '../../../prover/matching/join';
import type { StartIndex } from './start-index';

function propertiesOfNew(update: Update): string[] {
  if (update.kind !== 'create') return [];
  const { sort, properties } = update.site;
  return (properties.keys ?? ['']).map((key) => `${sort}:${key}`);
}

export class Changeable implements JoinCosts {
  readonly followsPaths = false;
  private readonly known = new Map<Term, boolean>();
  private readonly written: string[];

  /** `updates` are those of all actions. */
  constructor(
    updates: Update[],
    bringsNodes: boolean,
    private readonly start: StartIndex,
  ) {
    this.written = [...updates.flatMap(symbolsWritten), ...updates.flatMap(propertiesOfNew)];
    if (bringsNodes) this.written.push('alive');
  }

  mayChange(term: Term): boolean {
    let changes = this.known.get(term);
    if (changes === undefined) {
      // A quantifier may range over all nodes, and a choice reads what its arguments do not show.
      const hides = subterms([term]).some(({ op }) => op.kind === 'choice' || 'variables' in op);
      changes = hides || anyMeet(symbolsIn([term]), this.written);
      this.known.set(term, changes);
    }
    return changes;
  }

  /** A property is as good as a name if no action changes it, and few things share a value. */
  holdersOf(property: Term): 'few' | 'many' {
    const { op, args } = property;
    if (op.kind !== 'property' || this.mayChange(property)) return 'many';
    return this.start.mostHolders(args[0].sort, op.key) <= LIMITS.plans.namesakes ? 'few' : 'many';
  }

  /** Of several reasons, the best is one that is quick to state, and then one that no action can change. */
  costOf(test: Term): number {
    return 2 * test.height + (this.mayChange(test) ? 1 : 0);
  }

  bestFirst(terms: readonly Term[]): Term[] {
    return terms.toSorted((a, b) => this.costOf(a) - this.costOf(b));
  }
}
