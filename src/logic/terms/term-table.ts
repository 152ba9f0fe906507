// Makes terms, each only once, and owns how long they are remembered.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { literalKey } from '../../language/values/value';
import { boundVariables, nextId, NO_TERMS, NOW, type Op, type Sort, type Term } from './term';

/** A term in the table. TRUE, FALSE and variables are not, and lack these fields. */
interface Entry extends Term {
  readonly hash: number;
  /** See `detailOf`. */
  readonly detail: string | number;
  /** The next older entry in its bucket. */
  older: Entry | undefined;
  isForgotten: boolean;
  /** The number of entries on the deepest path. */
  readonly depth: number;
}

const depthOf = (term: Partial<Entry>): number => term.depth ?? 0;

/** The newest entry of each bucket. Their number is a power of two. A Map would take twice as long. */
let buckets = new Array<Entry | undefined>(1 << 14).fill(undefined);
/** In the order in which they were made. */
const entries: Entry[] = [];
/** How many entries there were when the outermost scope, a call of `withScratchTerms`, began. Undefined outside any. */
let lasting: number | undefined;

/** With the kind, the sort and the time, this tells one operator from another. */
function detailOf(op: Op): string | number {
  switch (op.kind) {
    case 'exists':
    case 'count':
    case 'step':
      return op.variables.length === 1 ? op.variables[0].id : op.variables.map(({ id }) => id).join();
    case 'literal':
      return literalKey(op.value);
    case 'apply':
      return op.fn.name;
    case 'created':
      return op.site.id;
    case 'argument':
      return `${op.site.id}.${op.index}`;
    case 'choice':
      return op.choice.id;
    case 'defined':
      return op.definition.id;
    case 'label':
      return op.label;
    case 'property':
      return op.key;
    case 'edge':
      return op.type ?? 0;
    case 'variable':
    case 'constant':
      return op.name;
    case 'element':
      return op.index;
    case 'compare':
      return op.operator;
    case 'hasType':
      return op.items ? `${op.type} ${op.items}` : op.type;
    case 'uuid':
      return op.source;
    case 'true':
    case 'false':
    case 'not':
    case 'and':
    case 'or':
    case 'ite':
    case 'sum':
    case 'same':
    case 'equal':
    case 'reach':
    case 'alive':
      return 0;
  }
}

/** Reading a field that only some kinds have is slow, so the kind is asked first. */
function timeOf(op: Op): number {
  switch (op.kind) {
    case 'alive':
    case 'label':
    case 'edge':
    case 'property':
    case 'choice':
      return op.time;
    default:
      op satisfies { kind: string; time?: never };
      return 0;
  }
}

function mix(hash: number, part: number): number {
  const product = Math.imul(hash ^ part, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function hashOf(kind: string, time: number, detail: string | number, args: readonly Term[]): number {
  let hash = mix(kind.charCodeAt(0) + 128 * kind.length, time << 11);
  if (typeof detail === 'number') {
    hash = mix(hash, detail);
  } else {
    for (let index = 0; index < detail.length; index++) hash = mix(hash, detail.charCodeAt(index));
  }
  for (const arg of args) hash = mix(hash, arg.id);
  // Small enough for V8 to store without a box.
  return hash & 0x3fffffff;
}

const bucketOf = (hash: number): number => hash & (buckets.length - 1);

function addToBucket(entry: Entry): void {
  const bucket = bucketOf(entry.hash);
  entry.older = buckets[bucket];
  buckets[bucket] = entry;
}

function remember(entry: Entry): void {
  addToBucket(entry);
  entries.push(entry);
  if (entries.length <= buckets.length) return;
  buckets = new Array<Entry | undefined>(buckets.length * 4).fill(undefined);
  entries.forEach(addToBucket);
}

function sameTerms(some: readonly Term[], others: readonly Term[]): boolean {
  if (some.length !== others.length) return false;
  for (let index = 0; index < some.length; index++) {
    if (some[index] !== others[index]) return false;
  }
  return true;
}

/** Shares the list of an argument where it can, since these lists would be much of a term's memory. */
function freeIn(args: readonly Term[], bound: readonly Term[]): readonly Term[] {
  let free = NO_TERMS;
  for (const arg of args) {
    if (free.length === 0) free = arg.free;
    if (arg.free === free) continue;
    for (const variable of arg.free) {
      if (!free.includes(variable)) free = free.concat(variable);
    }
  }
  if (bound.length === 0) return free;
  // The result of `filter` has room to grow, and a copy has none.
  return free.filter((variable) => !bound.includes(variable)).slice();
}

function latestOf(op: Op): number {
  if (op.kind === 'created') return op.site.time + 1;
  const time = timeOf(op);
  return time === NOW ? Infinity : time;
}

/** Builds a term exactly as given. The constructors in atoms.ts, boolean.ts and rewrite.ts simplify. */
export function make(op: Op, sort: Sort, args: readonly Term[] = NO_TERMS): Term {
  const detail = detailOf(op);
  const { kind } = op;
  const time = timeOf(op);
  const hash = hashOf(kind, time, detail, args);
  for (let known = buckets[bucketOf(hash)]; known; known = known.older) {
    if (known.hash !== hash) continue;
    const isSameOp =
      known.op === op || (known.op.kind === kind && known.detail === detail && timeOf(known.op) === time);
    if (isSameOp && known.sort === sort && sameTerms(known.args, args)) return known;
  }
  makeRoom();
  const entry = newEntry(op, sort, args, hash, detail);
  remember(entry);
  return entry;
}

/** Work in a scope gives up when the table is full. Outside any, the table starts anew. */
function makeRoom(): void {
  if (entries.length - (lasting ?? 0) < LIMITS.memory.terms) return;
  if (lasting !== undefined) throw new TooLarge('memory');
  startNewEra();
}

function newEntry(op: Op, sort: Sort, args: readonly Term[], hash: number, detail: string | number): Entry {
  const bound = boundVariables(op);
  let height = 0;
  let size = 1;
  let depth = 1;
  let latest = latestOf(op);
  for (const arg of args) {
    height = Math.max(height, arg.height);
    latest = Math.max(latest, arg.latest);
    size += arg.size;
    depth = Math.max(depth, depthOf(arg) + 1);
  }
  if (depth > LIMITS.memory.termDepth && lasting !== undefined) throw new TooLarge('stack');
  return {
    id: nextId(),
    op,
    sort,
    args,
    free: freeIn(args, bound),
    height: height + bound.length,
    size,
    latest,
    negation: undefined,
    hash,
    detail,
    older: undefined,
    isForgotten: false,
    depth,
  };
}

/** A forgotten term stays valid. It is only no longer the same object as an equal term that is made later. */
function forgetFrom(count: number): void {
  while (entries.length > count) {
    const entry = entries.pop() as Entry;
    entry.isForgotten = true;
    // The newest entry of all is the first of its bucket.
    buckets[bucketOf(entry.hash)] = entry.older;
    entry.older = undefined;
    if (entry.negation?.negation === entry) entry.negation.negation = undefined;
    entry.negation = undefined;
  }
}

/** Whether making the same term again would give this object. */
export const isRemembered = (term: Term): boolean => !(term as Partial<Entry>).isForgotten;

/** Forgets the terms that `work` makes when it is done, unless they are at most `mostKept`. So memory stays bounded. */
export async function withScratchTerms<Result>(work: () => Promise<Result>, mostKept = 0): Promise<Result> {
  const count = entries.length;
  const isOutermost = lasting === undefined;
  lasting ??= count;
  try {
    return await work();
  } finally {
    if (entries.length - count > mostKept) forgetFrom(count);
    if (isOutermost) lasting = undefined;
  }
}

/** For work of which only few terms are used again, and only by passes that make them anew. The others can go. */
export function forgettingTerms(work: () => void): void {
  const count = entries.length;
  try {
    work();
  } finally {
    forgetFrom(count);
  }
}

let era = {};

/** Whoever keeps terms from one piece of work to the next keeps them under this key, to lose them with the table. */
export const currentEra = (): object => era;

function startNewEra(): void {
  forgetFrom(0);
  era = {};
}

/** Between pieces of work: starts anew if too many terms have piled up. */
export function forgetOldTerms(): void {
  if (lasting === undefined && entries.length > LIMITS.caches.lastingTerms) startNewEra();
}
