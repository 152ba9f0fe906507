// Which changes to a graph can turn a formula from true to false, judged from where its symbols stand.
import { LIMITS } from '../../base/limits';
import { symbolOf, symbolsWritten, type Update, wildcardFor } from '../terms/action';
import { necessaryAtoms } from '../terms/rewrite';
import type { Term } from '../terms/term';

/** One place where a formula reads the graph. */
export interface Read {
  symbol: string;
  /** The symbol of an update that may write anything of its kind. */
  wildcard: string;
  /** Whether the formula can turn false when the atom does, and when the atom turns true. A value fears both. */
  fearsLoss: boolean;
  fearsGain: boolean;
  /** What it is read of. Empty if that is not known. */
  subjects: readonly Term[];
  /** The label and edge atoms beside it. Where one of them is false, the read makes no difference. */
  guards: readonly Term[];
}

type Sign = 'positive' | 'negative' | 'both';
const OPPOSITE: Record<Sign, Sign> = { positive: 'negative', negative: 'positive', both: 'both' };
const KEEPS_SIGN = new Set(['and', 'or', 'exists', 'reach', 'step']);

const isGuard = ({ op }: Term): boolean => op.kind === 'label' || op.kind === 'edge';

/**
 * Whether the part says that a node exists, beside another that demands a relationship of it. A new node then matters
 * only with a new relationship, which is a read of its own.
 */
const isAnchoredIn = (whole: Term, { op, args: [node] }: Term): boolean =>
  op.kind === 'alive' && whole.op.kind === 'and' && necessaryAtoms(whole).some(({ args }) => args.includes(node));

export function readsOf(formula: Term): Read[] {
  const reads: Read[] = [];
  const visited = new Set<string>();
  const visit = (term: Term, sign: Sign, outer: readonly Term[]): void => {
    const { op, args } = term;
    if (outer.length === 0 && visited.size === visited.add(`${sign} ${term.id}`).size) return;
    const note = (symbol: string, own: Sign, subjects: readonly Term[]): void => {
      const fears = { fearsLoss: own !== 'negative', fearsGain: own !== 'positive' };
      reads.push({ symbol, wildcard: wildcardFor(symbol), ...fears, subjects, guards: [...outer, term] });
    };
    const symbol = symbolOf(term);
    if (symbol !== undefined) note(symbol, op.kind === 'property' ? 'both' : sign, args);
    if (op.kind === 'choice') for (const each of op.choice.reads ?? []) note(each, 'both', []);
    if (op.kind === 'defined') visit(op.definition.body, 'both', []);
    const guards =
      op.kind === 'and' && formula.size <= LIMITS.regression.guardedSize ? [...outer, ...args.filter(isGuard)] : outer;
    const inner = op.kind === 'not' ? OPPOSITE[sign] : KEEPS_SIGN.has(op.kind) ? sign : 'both';
    for (const arg of args) {
      if (!isAnchoredIn(term, arg)) visit(arg, inner, guards);
      else if (inner !== 'negative') visit(arg, 'positive', guards);
    }
  };
  visit(formula, 'positive', []);
  return reads;
}

/** What some updates may take away, and what they may add. A property that is written counts as both. */
export class Effects {
  private readonly losses = new Map<string, Update[]>();
  private readonly gains = new Map<string, Update[]>();

  /** With `addsNodes`, nodes without labels may appear beside what the updates do. */
  constructor(
    readonly updates: readonly Update[],
    private readonly addsNodes = false,
  ) {
    for (const update of updates) {
      const adds = update.kind === 'create' || (update.kind === 'label' && update.present);
      const sides = update.kind === 'properties' ? [this.losses, this.gains] : [adds ? this.gains : this.losses];
      for (const symbol of symbolsWritten(update)) {
        for (const side of sides) if (!side.get(symbol)?.push(update)) side.set(symbol, [update]);
      }
    }
  }

  get written(): Set<string> {
    return new Set([...this.losses.keys(), ...this.gains.keys()]);
  }

  mayFalsify(formula: Term): boolean {
    return readsOf(formula).some((read) => this.threaten(read));
  }

  /** Whether an update that `canReach` the read writes its symbol in a way that the formula fears. */
  threaten(read: Read, canReach: (update: Update, read: Read) => boolean = () => true): boolean {
    const { symbol, wildcard, fearsLoss, fearsGain } = read;
    const isIn = (side: Map<string, Update[]>): boolean => {
      if (side.size === 0) return false;
      const written =
        symbol === wildcard ? [...side.keys()].filter((each) => each.startsWith(wildcard)) : [symbol, wildcard];
      return written.some((each) => side.get(each)?.some((update) => canReach(update, read)));
    };
    if (this.addsNodes && fearsGain && symbol === 'alive') return true;
    return (fearsLoss && isIn(this.losses)) || (fearsGain && isIn(this.gains));
  }
}
