// The terms of graphmig's logic: first-order formulas with counting and paths, over nodes, relationships and values.
// Terms are hash-consed, and bound variables are named by their binder's height, so equal terms are one object.
import type { PureFunction } from '../../language/values/functions';
import type { ScalarType, TypeName, Value } from '../../language/values/value';
import type { Column } from './column';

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
  /** Say more and more exactly what it is. A proof first tries `axiom` alone, which is often enough and far easier. */
  details?: Term[];
  /** Set if it is a field of a list of literals, and its argument a position in that. */
  column?: Column;
  /** No two of its arguments give equal values. */
  isInjective?: boolean;
  /** The Cypher function that it stands for, on things that existed before. */
  call?: string;
  /** For a function of `subject`: it is the `value` of some `variables` that satisfy `guard`, if any do. */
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

/** Each ordering as the comparison that it tests, and the result that it asks of that. */
export const ORDERINGS: Record<Ordering, { comparison: '<' | '<='; result: boolean }> = {
  '<': { comparison: '<', result: true },
  '<=': { comparison: '<=', result: true },
  '!<': { comparison: '<', result: false },
  '!<=': { comparison: '<=', result: false },
};

/** The atoms that read the graph. */
export type StateOp =
  | { kind: 'alive'; time: number }
  | { kind: 'label'; label: string; time: number }
  /** On (from, to, relationship). Without a type, it is of any type. */
  | { kind: 'edge'; type?: string; time: number }
  | { kind: 'property'; key: string; time: number };

/** On (body). A `step` is a relation between its two variables, and stands only in a `reach`. */
export type BinderOp = { kind: 'exists' | 'count' | 'step'; variables: Term[] };

export type Op =
  | StateOp
  | BinderOp
  | { kind: 'true' | 'false' | 'not' | 'and' | 'or' | 'ite' | 'sum' }
  /** `same` is identity. `equal` is Cypher's =, under which 1 equals 1.0, except that null equals null. */
  | { kind: 'same' | 'equal' }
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
  /** Its free variables, in order of first occurrence. */
  readonly free: readonly Term[];
  /** The number of binders on the deepest path. */
  readonly height: number;
  /** As a tree, without sharing. */
  readonly size: number;
  /** The latest time that it reads, or Infinity if it reads NOW. */
  readonly latest: number;
  /** Where `not` keeps its result. */
  negation?: Term;
}

export const isStateOp = (op: Op): op is StateOp =>
  op.kind === 'alive' || op.kind === 'label' || op.kind === 'edge' || op.kind === 'property';

export const isBinder = (op: Op): op is BinderOp => op.kind === 'exists' || op.kind === 'count' || op.kind === 'step';

export const NO_TERMS: readonly Term[] = [];

/** The variables that the operator binds. */
export const boundVariables = (op: Op): readonly Term[] => (isBinder(op) ? op.variables : NO_TERMS);

let lastId = 0;
/** Terms, choices, definitions and sites take their ids from this one counter. */
export const nextId = (): number => ++lastId;

/** A term that is not in the table, and so is equal only to itself. */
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

/**
 * `bound`: under a binder. `open`: for a bound variable while its body is rewritten. `parameter`: in a term that is
 * worked out once for many arguments. `witness`: for an element that the tableau supposes.
 */
type Family = 'bound' | 'open' | 'parameter' | 'witness';

const bySort = (): Record<Sort, Term[]> => ({ bool: [], value: [], node: [], relationship: [], position: [] });
const numbered: Record<Family, Record<Sort, Term[]>> = {
  bound: bySort(),
  open: bySort(),
  parameter: bySort(),
  witness: bySort(),
};
const boundNames = new Set<Term>();

/** The same variable for the same arguments. Each family of names has one use, so they never capture each other. */
export function numberedVariable(family: Family, index: number, sort: Sort): Term {
  const known = numbered[family][sort];
  while (known.length <= index) {
    const variable = freshVariable(sort, `${family[0]}${sort[0]}${known.length}`);
    known.push(variable);
    if (family === 'bound') boundNames.add(variable);
  }
  return known[index];
}

/** Whether quantifiers use this variable, so that one of them could capture it. */
export const isBoundName = (variable: Term): boolean => boundNames.has(variable);

/** Each distinct subterm once, including the bodies of definitions. */
export function subterms(roots: readonly Term[]): Term[] {
  const seen = new Set(roots);
  for (const term of seen) {
    for (const arg of term.args) seen.add(arg);
    if (term.op.kind === 'defined') seen.add(term.op.definition.body);
  }
  return [...seen];
}

export function conjuncts(term: Term): readonly Term[] {
  if (term.op.kind === 'and') return term.args;
  return term === TRUE ? [] : [term];
}

/** A place that creates one node or relationship for each tuple of `parameters` that satisfies `when`. */
export interface Site {
  id: number;
  time: number;
  sort: 'node' | 'relationship';
  parameters: readonly Term[];
  when: Term;
  /** A relationship has one: its type. */
  labels: string[];
  /** The start and the end of a relationship. */
  ends?: [Term, Term];
  properties: PropertyWrites;
}

export interface PropertyWrites {
  /** Undefined when any key may be written. */
  keys?: string[];
  /** Undefined for a key that is not written. */
  valueOf(key: string): Term | undefined;
}
