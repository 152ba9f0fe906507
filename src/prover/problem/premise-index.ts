// Finds the premises that can matter to a graph, so that the cost of a proof does not grow with the number of rules.
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import type { World } from '../../interpreter/world';
import { symbolOf, wildcardFor } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import { FALSE, type Term } from '../../logic/terms/term';
import type { Premise } from './premise';

/** Labels and types of which a graph must have one for the formula to be true. Undefined if there are none such. */
function symbolsNeeded(formula: Term): string[] | undefined {
  const { op, args } = formula;
  if (formula === FALSE) return [];
  if (op.kind === 'label' || op.kind === 'edge') return [symbolOf(formula) as string];
  if (op.kind !== 'and' && op.kind !== 'or' && op.kind !== 'exists') return undefined;
  const parts = args.map(symbolsNeeded);
  if (op.kind !== 'or') return parts.find((part) => part !== undefined);
  return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
}

/** The formula holds on every graph that has none of these labels and types. */
export const triggersOf = (formula: Term): string[] | undefined =>
  formula.size > LIMITS.proofs.triggerSize ? undefined : symbolsNeeded(not(formula));

export class PremiseIndex {
  /** Those that any graph can break. */
  readonly always: Premise[] = [];
  private readonly triggered = new Map<string, Premise[]>();
  private readonly disjoint: Premise[] = [];
  private members?: Set<Premise>;
  private readers?: Map<string, Premise[]>;

  private constructor(private readonly premises: Premise[]) {
    for (const premise of premises) {
      if (premise.disjoint) this.disjoint.push(premise);
      else if (!premise.triggers) this.always.push(premise);
      else {
        for (const symbol of premise.triggers) {
          if (!this.triggered.get(symbol)?.push(premise)) this.triggered.set(symbol, [premise]);
        }
      }
    }
  }

  /** The list must not change afterwards. */
  static readonly of = byObject((premises: Premise[]) => new PremiseIndex(premises));

  /** Without the `disjoint` rules, which `keepingApart` gives. */
  about(symbol: string): Premise[] {
    return this.triggered.get(symbol) ?? [];
  }

  keepingApart(a: string, b: string): Premise | undefined {
    return this.disjoint.find(({ disjoint }) => disjoint?.has(a) && disjoint.has(b));
  }

  has(premise: Premise): boolean {
    this.members ??= new Set(this.premises);
    return this.members.has(premise);
  }

  /** Those that may read one of these symbols. */
  reading(written: Iterable<string>): Set<Premise> {
    if (!this.readers) {
      this.readers = new Map();
      for (const premise of this.premises) {
        const keys = [...premise.symbols].flatMap((symbol) => [symbol, `any ${wildcardFor(symbol)}`]);
        for (const key of new Set(keys)) if (!this.readers.get(key)?.push(premise)) this.readers.set(key, [premise]);
      }
    }
    const keysFor = (symbol: string): string[] =>
      symbol === wildcardFor(symbol) ? [`any ${symbol}`] : [symbol, wildcardFor(symbol)];
    return new Set([...written].flatMap(keysFor).flatMap((key) => this.readers?.get(key) ?? []));
  }

  /** Those that this database may break. */
  relevantTo({ graph }: World): Premise[] {
    const symbols = new Set<string>();
    for (const { labels } of graph.nodes) for (const label of labels) symbols.add(`label:${label}`);
    for (const { type } of graph.relationships) symbols.add('edge:').add(`edge:${type}`);
    return [...new Set([...this.always, ...this.disjoint, ...[...symbols].flatMap((symbol) => this.about(symbol))])];
  }
}
