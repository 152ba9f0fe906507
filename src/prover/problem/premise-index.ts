// Finds the premises that can matter to a graph, so that the cost of a proof does not grow with the number of rules.
import { LIMITS } from '../../base/limits';
import { byObject } from '../../base/remembering';
import type { World } from '../../interpreter/world';
import { symbolOf, wildcardFor } from '../../logic/terms/action';
import { not } from '../../logic/terms/boolean';
import { FALSE, type Term } from '../../logic/terms/term';
import { ListsByName } from './lists-by-name';
import type { Premise } from './premise';

/** Labels and types of which a graph must have one for the formula to be true. Undefined if there are none such. */
function symbolsNeeded(formula: Term): string[] | undefined {
  const { op, args } = formula;
  if (formula === FALSE) return [];
  if (op.kind === 'label' || op.kind === 'edge') return [symbolOf(formula) as string];
  if (op.kind === 'and' || op.kind === 'exists') return args.map(symbolsNeeded).find((part) => part !== undefined);
  if (op.kind !== 'or') return undefined;
  const options = args.map(symbolsNeeded);
  return options.every((option) => option !== undefined) ? options.flat() : undefined;
}

/** The formula holds on every graph that has none of these labels and types. */
export const triggersOf = (formula: Term): string[] | undefined =>
  formula.size > LIMITS.proofs.triggerSize ? undefined : symbolsNeeded(not(formula));

/** Stands for any symbol of the same kind, such as any label. */
const anyLike = (symbol: string): string => `any ${wildcardFor(symbol)}`;

function indexReaders(premises: Premise[]): ListsByName<Premise> {
  const readers = new ListsByName<Premise>();
  for (const premise of premises) {
    const names = [...premise.symbols].flatMap((symbol) => [symbol, anyLike(symbol)]);
    for (const name of new Set(names)) readers.add(name, premise);
  }
  return readers;
}

/** The names under which `indexReaders` lists the premises that may read what is written. */
function readerNamesFor(written: string): string[] {
  const wildcard = wildcardFor(written);
  return written === wildcard ? [anyLike(written)] : [written, wildcard];
}

export class PremiseIndex {
  /** Those that any graph can break. */
  readonly always: Premise[] = [];
  private readonly triggered = new ListsByName<Premise>();
  private readonly disjoint: Premise[] = [];
  private members?: Set<Premise>;
  private readers?: ListsByName<Premise>;

  private constructor(private readonly premises: Premise[]) {
    for (const premise of premises) {
      if (premise.disjoint) this.disjoint.push(premise);
      else if (!premise.triggers) this.always.push(premise);
      else for (const symbol of premise.triggers) this.triggered.add(symbol, premise);
    }
  }

  /** The list must not change afterwards. */
  static readonly of = byObject((premises: Premise[]) => new PremiseIndex(premises));

  /** Without the `disjoint` rules, which `keepingApart` gives. */
  about(symbol: string): readonly Premise[] {
    return this.triggered.get(symbol);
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
    this.readers ??= indexReaders(this.premises);
    const { readers } = this;
    const names = [...written].flatMap(readerNamesFor);
    return new Set(names.flatMap((name) => readers.get(name)));
  }

  /** Those that this database may break. */
  relevantTo({ graph }: World): Premise[] {
    const symbols = new Set<string>();
    for (const { labels } of graph.nodes) {
      for (const label of labels) symbols.add(`label:${label}`);
    }
    for (const { type } of graph.relationships) {
      symbols.add('edge:');
      symbols.add(`edge:${type}`);
    }
    const triggered = [...symbols].flatMap((symbol) => this.about(symbol));
    return [...new Set([...this.always, ...this.disjoint, ...triggered])];
  }
}
