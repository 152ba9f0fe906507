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
  /** It looks only at nodes that another read has found, so that a new node matters only through that one. */
  ignoresCreation?: boolean;
}

/** A formula can only lose by a `positive` part turning false, and by a `negative` part turning true. */
type Sign = 'positive' | 'negative' | 'both';
const OPPOSITE: Record<Sign, Sign> = { positive: 'negative', negative: 'positive', both: 'both' };

/** The sign of a term's arguments. */
function signInside({ op }: Term, sign: Sign): Sign {
  switch (op.kind) {
    case 'not':
      return OPPOSITE[sign];
    case 'and':
    case 'or':
    case 'exists':
    case 'reach':
    case 'step':
      return sign;
    default:
      // It is sound to fear every change.
      return 'both';
  }
}

const isGuard = ({ op }: Term): boolean => op.kind === 'label' || op.kind === 'edge';

/**
 * Whether the part says that a node exists, beside another that demands a relationship of it. A new node then matters
 * only with a new relationship, which is a read of its own.
 */
const isAnchoredIn = (whole: Term, { op, args: [node] }: Term): boolean =>
  op.kind === 'alive' && whole.op.kind === 'and' && necessaryAtoms(whole).some(({ args }) => args.includes(node));

function newRead(symbol: string, sign: Sign, subjects: readonly Term[], guards: readonly Term[]): Read {
  const fearsLoss = sign !== 'negative';
  const fearsGain = sign !== 'positive';
  return { symbol, wildcard: wildcardFor(symbol), fearsLoss, fearsGain, subjects, guards };
}

class ReadFinder {
  readonly reads: Read[] = [];
  /** The terms that have been visited with no guards, each with its sign. */
  private readonly visited = new Set<string>();

  constructor(private readonly collectsGuards: boolean) {}

  visit(term: Term, sign: Sign, guards: readonly Term[]): void {
    if (guards.length === 0) {
      const key = `${sign} ${term.id}`;
      if (this.visited.has(key)) return;
      this.visited.add(key);
    }
    this.noteOwnReads(term, sign, guards);
    const { op, args } = term;
    if (op.kind === 'defined') this.visit(op.definition.body, 'both', []);
    const innerGuards = op.kind === 'and' && this.collectsGuards ? [...guards, ...args.filter(isGuard)] : guards;
    const innerSign = signInside(term, sign);
    for (const arg of args) {
      if (!isAnchoredIn(term, arg)) this.visit(arg, innerSign, innerGuards);
      // An anchored node matters only by being lost.
      else if (innerSign !== 'negative') this.visit(arg, 'positive', innerGuards);
    }
  }

  private noteOwnReads(term: Term, sign: Sign, guards: readonly Term[]): void {
    const { op, args } = term;
    const symbol = symbolOf(term);
    if (symbol !== undefined) {
      this.reads.push(newRead(symbol, op.kind === 'property' ? 'both' : sign, args, [...guards, term]));
    }
    if (op.kind !== 'choice') return;
    for (const read of op.choice.reads ?? []) {
      // A search for nodes reads 'alive', a label by its name, or an edge.
      this.reads.push({ ...newRead(read, 'both', [], [...guards, term]), ignoresCreation: read === 'label:' });
    }
  }
}

export function readsOf(formula: Term): Read[] {
  const finder = new ReadFinder(formula.size <= LIMITS.regression.guardedSize);
  finder.visit(formula, 'positive', []);
  return finder.reads;
}

/** Updates, by each symbol that they write. */
type Writers = Map<string, Update[]>;

function addWriter(writers: Writers, update: Update): void {
  for (const symbol of symbolsWritten(update)) {
    const known = writers.get(symbol);
    if (known) known.push(update);
    else writers.set(symbol, [update]);
  }
}

type CanReach = (update: Update, read: Read) => boolean;

function hasWriter(writers: Writers, read: Read, canReach: CanReach): boolean {
  if (writers.size === 0) return false;
  const { symbol, wildcard } = read;
  const symbols =
    symbol === wildcard ? [...writers.keys()].filter((each) => each.startsWith(wildcard)) : [symbol, wildcard];
  const matters = (update: Update): boolean =>
    !(read.ignoresCreation && update.kind === 'create') && canReach(update, read);
  return symbols.some((each) => writers.get(each)?.some(matters));
}

/** What some updates may take away, and what they may add. A property that is written counts as both. */
export class Effects {
  private readonly losses: Writers = new Map();
  private readonly gains: Writers = new Map();

  /** With `addsNodes`, nodes without labels may appear beside what the updates do. */
  constructor(
    readonly updates: readonly Update[],
    private readonly addsNodes = false,
  ) {
    for (const update of updates) this.add(update);
  }

  private add(update: Update): void {
    switch (update.kind) {
      case 'create':
        return addWriter(this.gains, update);
      case 'label':
        return addWriter(update.present ? this.gains : this.losses, update);
      case 'properties':
        addWriter(this.losses, update);
        return addWriter(this.gains, update);
      case 'deleteNodes':
      case 'deleteRelationships':
        return addWriter(this.losses, update);
    }
  }

  get written(): Set<string> {
    return new Set([...this.losses.keys(), ...this.gains.keys()]);
  }

  mayFalsify(formula: Term): boolean {
    return readsOf(formula).some((read) => this.threaten(read));
  }

  /** Whether an update that `canReach` the read writes its symbol in a way that the formula fears. */
  threaten(read: Read, canReach: CanReach = () => true): boolean {
    if (this.addsNodes && read.fearsGain && read.symbol === 'alive') return true;
    if (read.fearsLoss && hasWriter(this.losses, read, canReach)) return true;
    return read.fearsGain && hasWriter(this.gains, read, canReach);
  }
}
