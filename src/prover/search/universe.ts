// The room that a small database is given: its nodes, and a slot for each relationship that it could have.
import { LIMITS } from '../../base/limits';
import { nameIn, symbolOf } from '../../logic/terms/action';
import type { RelationshipSlot, Universe } from '../../logic/terms/ground';
import type { Term } from '../../logic/terms/term';
import { largestBound } from './count-bounds';

/** A relationship type that is not among these symbols. */
export function spareType(symbols: string[]): string {
  let spare = 'RELATED_TO';
  while (symbols.includes(`edge:${spare}`)) spare += '_';
  return spare;
}

/** Those that the terms name, and a spare one if they speak of relationships of any type. */
function typesIn(terms: Term[]): Set<string> {
  const edges = terms.filter(({ op }) => op.kind === 'edge');
  const spare = spareType(edges.flatMap((edge) => symbolOf(edge) ?? []));
  return new Set(edges.map((edge) => nameIn(edge) ?? spare));
}

/** Whether it can matter to the term that two nodes have several relationships of one type. */
function tellsParallelsApart({ op, args }: Term): boolean {
  if (op.kind === 'count') return op.variables.some(({ sort }) => sort === 'relationship');
  return op.kind !== 'edge' && args.some(({ sort }) => sort === 'relationship');
}

function parallelSlots(terms: Term[]): number {
  if (!terms.some(tellsParallelsApart)) return 1;
  const pastLargestBound = largestBound(terms, 'relationship') + 1;
  return Math.min(Math.max(2, pastLargestBound), LIMITS.search.parallelRelationships);
}

/** Enough for those that the terms name, and at least two. */
function positionsFor(terms: Term[]): number {
  let last = 1;
  for (const { op, sort } of terms) {
    if (op.kind === 'element' && sort === 'position') last = Math.max(last, op.index);
  }
  return last + 1;
}

/** Parallel slots are one object, repeated. In a chain, each node is joined only to the next. */
export function universeFor(terms: Term[], nodes: number, isChain = false): Universe {
  const parallel = isChain ? 1 : parallelSlots(terms);
  const slots: RelationshipSlot[] = [];
  for (const type of typesIn(terms)) {
    for (let from = 0; from < nodes; from++) {
      for (let to = 0; to < nodes; to++) {
        if (!isChain || to === from + 1) slots.push(...Array<RelationshipSlot>(parallel).fill({ type, from, to }));
      }
    }
  }
  return { nodes, slots, positions: positionsFor(terms) };
}
