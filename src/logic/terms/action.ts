// An action is a list of updates. Each reads the graph at or before its own position in the list, which is its time.
import { isStateOp, type PropertyWrites, type Site, type StateOp, subterms, type Term } from './term';

/** `subject` is a variable, and the update applies to everything that satisfies `when` in its place. */
export type Update =
  | { kind: 'create'; site: Site }
  | { kind: 'label'; label: string; present: boolean; subject: Term; when: Term }
  | { kind: 'properties'; subject: Term; when: Term; properties: PropertyWrites }
  | { kind: 'deleteNodes'; subject: Term; when: Term }
  /** `when` may also speak of the `ends`. Without `types`, it may apply to any type but those in `except`. */
  | { kind: 'deleteRelationships'; subject: Term; ends: [Term, Term]; types?: string[]; except?: string[]; when: Term };

/** The condition on the elements that an update applies to, or on the rows for which it creates one. */
export const conditionOf = (update: Update): Term => (update.kind === 'create' ? update.site.when : update.when);

// A symbol names one part of a graph's state: 'alive', 'label:A', 'edge:T', 'node:key' or 'relationship:key'.
// With nothing after the colon, it stands for all of its kind.

/** What an atom with this operator and these arguments reads. */
export function symbolRead(op: StateOp, args: readonly Term[]): string {
  switch (op.kind) {
    case 'alive':
      return 'alive';
    case 'label':
      return `label:${op.label}`;
    case 'edge':
      return `edge:${op.type ?? ''}`;
    case 'property':
      return `${args[0].sort}:${op.key}`;
  }
}

/** Undefined unless the term is an atom that reads the graph. */
export const symbolOf = ({ op, args }: Term): string | undefined => (isStateOp(op) ? symbolRead(op, args) : undefined);

export const ALL_SYMBOLS = ['alive', 'label:', 'edge:', 'node:', 'relationship:'];

export const wildcardFor = (symbol: string): string => symbol.slice(0, symbol.indexOf(':') + 1);

/** Whether two symbols can name the same part of the state. */
export const symbolsMeet = (a: string, b: string): boolean => a === b || a === wildcardFor(b) || b === wildcardFor(a);

export function anyMeet(a: Iterable<string>, b: Iterable<string>): boolean {
  for (const left of a) {
    for (const right of b) if (symbolsMeet(left, right)) return true;
  }
  return false;
}

/** All that the terms read, by their atoms or through choices. */
export function symbolsIn(terms: readonly Term[]): Set<string> {
  const symbols = new Set<string>();
  for (const term of subterms(terms)) {
    const symbol = symbolOf(term);
    if (symbol !== undefined) symbols.add(symbol);
    if (term.op.kind !== 'choice') continue;
    for (const read of term.op.choice.reads ?? []) symbols.add(read);
  }
  return symbols;
}

/** The symbols that an update can change. Properties of new things do not count: nothing read them before. */
export function symbolsWritten(update: Update): string[] {
  switch (update.kind) {
    case 'create': {
      const { sort, labels } = update.site;
      return sort === 'node' ? ['alive', ...labels.map((label) => `label:${label}`)] : [`edge:${labels[0]}`];
    }
    case 'label':
      return [`label:${update.label}`];
    case 'properties':
      return (update.properties.keys ?? ['']).map((key) => `${update.subject.sort}:${key}`);
    case 'deleteNodes':
      return ['alive', 'label:'];
    case 'deleteRelationships':
      return (update.types ?? ['']).map((type) => `edge:${type}`);
  }
}

/** The label or type of an atom. */
export function nameIn({ op }: Term): string | undefined {
  if (op.kind === 'label') return op.label;
  return op.kind === 'edge' ? op.type : undefined;
}
