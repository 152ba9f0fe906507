// The terms of graphmig's logic: first-order formulas with counting and paths, over nodes, relationships and values.
// Terms are hash-consed, and bound variables are named by their binder's height, so equal terms are one object.
import type { PureFunction } from '../values/functions';
import type { ScalarType, TypeName, Value } from '../values/value';
import type { Site } from './action';

/** A position tells apart rows that differ in no node or relationship, such as those of UNWIND. */
export type ElementSort = 'node' | 'relationship' | 'position';
export type Sort = 'bool' | 'value' | ElementSort;

/** Atoms say when they are read: after that many updates, or NOW, which regression fills in. */
export const NOW = -1;

/** A function that is only partly known. A proof holds for every function that satisfies `axiom`. */
export interface Choice {
  id: number;
  sort: 'bool' | 'value';
  name: string;
  /** Set when it stands for a construct that has no exact model; names the construct. */
  approximates?: string;
  axiom?: Term;
  /** Say more and more exactly what it is. A proof is first tried with `axiom` alone, which is often enough and far easier. */
  details?: Term[];
  /** Set if it picks from a list of literals. */
  values?: Value[];
  /** No two of its arguments give equal values. */
  isInjective?: boolean;
  /** The Cypher function that it stands for, on things that existed before. */
  call?: string;
  /** For a function of `subject`: it is the `value` of some tuple of `variables` that satisfies `guard`, if there is one. */
  options?: { subject: Term; variables: readonly Term[]; guard: Term; value: Term };
  /** For a function of `parameters`: it is `value` wherever `when` holds. */
  settled?: { parameters: readonly Term[]; when: Term; value: Term };
  /** Consequences of finiteness that help a proof. */
  hints?: Term;
  /** It depends on the graph, and changes when one of these symbols is written. */
  reads?: ReadonlySet<string>;
}

/** A name for a large term, which keeps long migrations from growing exponentially. */
export interface Definition {
  id: number;
  name: string;
  parameters: Term[];
  body: Term;
}

/** `!<` holds when `a < b` is false, as opposed to true or null. */
export type Ordering = '<' | '<=' | '!<' | '!<=';

export type StateOp =
  | { kind: 'alive'; time: number }
  | { kind: 'label'; label: string; time: number }
  /** On (from, to, relationship). Without a type, it is of any type. */
  | { kind: 'edge'; type?: string; time: number }
  | { kind: 'property'; key: string; time: number };

export type Op =
  | StateOp
  | { kind: 'true' | 'false' | 'not' | 'and' | 'or' | 'ite' | 'sum' }
  /** `same` is identity. `equal` is Cypher's =, under which 1 equals 1.0, except that null equals null. */
  | { kind: 'same' | 'equal' }
  /** A `step` is a relation between its two variables, and stands only in a `reach`. */
  | { kind: 'exists' | 'count' | 'step'; variables: Term[] }
  /** On (step, from, to): zero or more steps lead from the one to the other. */
  | { kind: 'reach' }
  | { kind: 'variable'; name: string }
  /** A parameter or a DL name. */
  | { kind: 'constant'; name: string }
  /** Distinct for distinct indexes. Index -1 is the element that never exists, and stands for null. */
  | { kind: 'element'; index: number }
  | { kind: 'literal'; value: Value }
  | { kind: 'compare'; operator: Ordering }
  /** With `items`, a list whose items all have that type. */
  | { kind: 'hasType'; type: TypeName; items?: ScalarType }
  | { kind: 'apply'; fn: PureFunction }
  /** What a site creates for the row given by the arguments, and the way back to one of those. */
  | { kind: 'created'; site: Site }
  | { kind: 'argument'; site: Site; index: number }
  /** A string that differs for each source and row, and from everything that was stored before. */
  | { kind: 'uuid'; source: string }
  | { kind: 'choice'; choice: Choice; time: number }
  | { kind: 'defined'; definition: Definition };

export interface Term {
  readonly id: number;
  readonly op: Op;
  readonly sort: Sort;
  readonly args: readonly Term[];
  /** In order of first occurrence. */
  readonly free: readonly Term[];
  /** The number of binders on the deepest path. */
  readonly height: number;
  /** As a tree, without sharing. */
  readonly size: number;
  /** The latest time that it reads, or Infinity if it reads NOW. */
  readonly latest: number;
  negation?: Term;
}

/** A term or a traversal outgrew its budget. */
export class TooLarge extends Error {
  override readonly name = 'TooLarge';
}

let lastId = 0;
export const nextId = (): number => ++lastId;

/** Sharing only saves work, so the table can be dropped when it is full. */
const TABLE_LIMIT = 1_500_000;
const table = new Map<string, Term>();

/** For the start of a new problem, so that memory does not grow with the number of problems. */
export function forgetOldTerms(): void {
  if (table.size > TABLE_LIMIT / 20) table.clear();
}

function keyOf(op: Op): string {
  switch (op.kind) {
    case 'exists':
    case 'count':
    case 'step':
      return op.variables.map(({ id }) => id).join();
    case 'literal':
      return literalKey(op.value);
    case 'apply':
      return op.fn.name;
    case 'created':
      return String(op.site.id);
    case 'argument':
      return `${op.site.id}.${op.index}`;
    case 'choice':
      return `${op.choice.id}@${op.time}`;
    case 'defined':
      return String(op.definition.id);
    case 'label':
      return `${op.time} ${op.label}`;
    case 'property':
      return `${op.time} ${op.key}`;
    case 'edge':
      return op.type === undefined ? `${op.time}` : `${op.time} ${op.type}`;
    case 'and':
    case 'or':
    case 'not':
    case 'same':
    case 'equal':
    case 'ite':
      return '';
    default:
      return JSON.stringify(op);
  }
}

/** Unlike Cypher's =, this tells 1 from 1.0. */
export const literalKey = (value: Value): string =>
  JSON.stringify([value], (_, part: unknown) => {
    if (typeof part === 'bigint' || typeof part === 'number')
      return { [typeof part]: Object.is(part, -0) ? '-0' : String(part) };
    return part instanceof Map ? { map: [...part] } : part;
  });

function ownTime(op: Op): number {
  if ('time' in op) return op.time === NOW ? Infinity : op.time;
  return op.kind === 'created' ? op.site.time + 1 : 0;
}

/** Builds a term exactly as given. The constructors in atoms.ts, boolean.ts and rewrite.ts simplify. */
export function make(op: Op, sort: Sort, args: readonly Term[] = []): Term {
  let key = `${op.kind} ${sort}`;
  for (const arg of args) key += ` ${arg.id}`;
  key += `|${keyOf(op)}`;
  const known = table.get(key);
  if (known) return known;
  const bound = 'variables' in op ? op.variables : [];
  const free: Term[] = [];
  let [height, size, latest] = [0, 1, ownTime(op)];
  for (const arg of args) {
    for (const variable of arg.free) if (!free.includes(variable) && !bound.includes(variable)) free.push(variable);
    height = Math.max(height, arg.height);
    latest = Math.max(latest, arg.latest);
    size += arg.size;
  }
  const term = { id: nextId(), op, sort, args, free, height: height + bound.length, size, latest, negation: undefined };
  if (table.size >= TABLE_LIMIT) table.clear();
  table.set(key, term);
  return term;
}

function leaf(op: Op, sort: Sort): Term {
  const free: Term[] = [];
  const term = { id: nextId(), op, sort, args: [], free, height: 0, size: 1, latest: 0, negation: undefined };
  if (op.kind === 'variable') free.push(term);
  return term;
}

export const TRUE = leaf({ kind: 'true' }, 'bool');
export const FALSE = leaf({ kind: 'false' }, 'bool');

/** Distinct from every other variable. */
export const freshVariable = (sort: Sort, name = 'x'): Term => leaf({ kind: 'variable', name }, sort);

const numbered = new Map<string, Term>();

/** The same variable for the same arguments. Each family of names has one use, so they never capture each other. */
export function numberedVariable(family: 'bound' | 'open' | 'parameter', index: number, sort: Sort): Term {
  const name = `${family[0]}${sort[0]}${index}`;
  let variable = numbered.get(name);
  if (!variable) numbered.set(name, (variable = freshVariable(sort, name)));
  return variable;
}

/** Each distinct subterm once, including the bodies of definitions. */
export function subterms(roots: readonly Term[]): Term[] {
  const seen = new Set(roots);
  for (const term of seen) {
    for (const arg of term.args) seen.add(arg);
    if (term.op.kind === 'defined') seen.add(term.op.definition.body);
  }
  return [...seen];
}

export const conjuncts = (term: Term): readonly Term[] =>
  term.op.kind === 'and' ? term.args : term === TRUE ? [] : [term];
