// Which changes to a graph can turn a formula from true to false, judged from where its symbols stand.
import { anyMeet, symbolOf, symbolsIn, symbolsWritten, type Update } from './action';
import type { Term } from './term';

/** The symbols whose loss, and whose gain, may make the formula false. */
export interface Exposure {
  toLoss: Set<string>;
  toGain: Set<string>;
}

export function exposureOf(formula: Term): Exposure {
  const exposure: Exposure = { toLoss: new Set(), toGain: new Set() };
  const visited = new Set<number>();
  const visit = (term: Term, isPositive: boolean): void => {
    const { kind } = term.op;
    if (visited.size === visited.add(isPositive ? term.id : -term.id).size) return;
    if (/^(not|and|or|exists|reach|step)$/.test(kind))
      for (const arg of term.args) visit(arg, isPositive !== (kind === 'not'));
    else if (kind === 'alive' || kind === 'label' || kind === 'edge')
      exposure[isPositive ? 'toLoss' : 'toGain'].add(symbolOf(term) as string);
    else
      for (const symbol of symbolsIn([term])) for (const side of [exposure.toLoss, exposure.toGain]) side.add(symbol);
  };
  visit(formula, true);
  return exposure;
}

/** What some updates may take away, and what they may add. A property that is written counts as both. */
export function effectsOf(updates: readonly Update[]): { lost: string[]; gained: string[] } {
  const adds = (update: Update): boolean => update.kind === 'create' || (update.kind === 'label' && update.present);
  const written = (some: Update[]): string[] => [...new Set(some.flatMap(symbolsWritten))];
  return {
    lost: written(updates.filter((update) => !adds(update))),
    gained: written(updates.filter((update) => adds(update) || update.kind === 'properties')),
  };
}

export function mayFalsify({ lost, gained }: ReturnType<typeof effectsOf>, { toLoss, toGain }: Exposure): boolean {
  return anyMeet(lost, toLoss) || anyMeet(gained, toGain);
}
