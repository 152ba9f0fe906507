// Simplifying constructors for atoms and values. Each result means what was asked for, on every graph.
import { Unsupported } from '../../base/errors';
import { atMost, groupingKey, lessThan } from '../../language/values/compare';
import type { PureFunction } from '../../language/values/functions';
import {
  literalKey,
  type ScalarType,
  type TypeName,
  typeOf,
  type Value,
  ValueError,
} from '../../language/values/value';
import { allOf, anyOf, ite, truth } from './boolean';
import type { Column } from './column';
import {
  type Choice,
  type ElementSort,
  FALSE,
  nextId,
  type Ordering,
  ORDERINGS,
  type Site,
  type Sort,
  type StateOp,
  type Term,
  TRUE,
} from './term';
import { make } from './term-table';
import { readUuidSource, writeUuidSource } from './uuid-source';

export const literal = (value: Value): Term => make({ kind: 'literal', value }, 'value');
/** Undefined unless the term is a literal. */
export const valueOf = ({ op }: Term): Value | undefined => (op.kind === 'literal' ? op.value : undefined);
export const constant = (name: string, sort: Sort): Term => make({ kind: 'constant', name }, sort);
export const element = (index: number, sort: ElementSort): Term => make({ kind: 'element', index }, sort);
/** The element that stands for null. */
export const nowhere = (sort: ElementSort): Term => element(-1, sort);
export const isNowhere = ({ op }: Term): boolean => op.kind === 'element' && op.index === -1;
export const uuid = (source: string, row: readonly Term[]): Term => make({ kind: 'uuid', source }, 'value', row);
export const created = (site: Site, row: readonly Term[]): Term => make({ kind: 'created', site }, site.sort, row);

/** One part of the row for which the site created the subject, or null if it did not. */
export function argument(site: Site, index: number, subject: Term): Term {
  const sort = site.parameters[index].sort as ElementSort;
  if (subject.op.kind === 'created' && subject.op.site === site) return subject.args[index];
  const mayBeCreated = subject.op.kind === 'variable' || subject.op.kind === 'argument';
  return mayBeCreated ? make({ kind: 'argument', site, index }, sort, [subject]) : nowhere(sort);
}

export function stateAtom(op: StateOp, args: readonly Term[]): Term {
  if (args.some(isNowhere)) return op.kind === 'property' ? literal(null) : FALSE;
  return make(op, op.kind === 'property' ? 'value' : 'bool', args);
}

export const alive = (node: Term, time: number): Term => stateAtom({ kind: 'alive', time }, [node]);
export const label = (name: string, node: Term, time: number): Term =>
  stateAtom({ kind: 'label', label: name, time }, [node]);
export const property = (key: string, entity: Term, time: number): Term =>
  stateAtom({ kind: 'property', key, time }, [entity]);

export function edge(type: string | undefined, from: Term, to: Term, relationship: Term, time: number): Term {
  return stateAtom({ kind: 'edge', type, time }, [from, to, relationship]);
}

export const newChoice = (sort: Choice['sort'], name: string, more?: Partial<Choice>): Choice => ({
  ...more,
  id: nextId(),
  sort,
  name,
});

export const chosen = (choice: Choice, args: readonly Term[], time = 0): Term =>
  make({ kind: 'choice', choice, time }, choice.sort, args);

/** Whether the term is a field of a list of literals. */
export const isField = ({ op }: Term): boolean => op.kind === 'choice' && op.choice.column !== undefined;

/** The values that the term can have, if it is a field of a list of literals or a function of one. */
export function columnOf({ op, args }: Term): Column | undefined {
  if (op.kind === 'choice') return op.choice.column;
  if (op.kind !== 'apply') return undefined;
  const open = args.filter((arg) => arg.op.kind !== 'literal');
  const inner = open.length === 1 ? columnOf(open[0]) : undefined;
  if (!inner) return undefined;
  const values = args.map(valueOf);
  const valuesWith = (cell: Value): Value[] => values.map((value) => (value === undefined ? cell : value));
  const name = JSON.stringify([op.fn.name, ...values.map((value) => (value === undefined ? null : literalKey(value)))]);
  return inner.image(name, (cell) => resultOf(op.fn, valuesWith(cell)));
}

/** Whether the terms are equal, if a list of literals tells. */
function equalByColumn(a: Term, b: Term): boolean | undefined {
  const own = columnOf(a);
  if (!own) return undefined;
  if (b.op.kind === 'literal') return own.equals(b.op.value);
  const other = columnOf(b);
  return other && !own.sharesValueWith(other) ? false : undefined;
}

/** Whether it is a value on which most tests have a known result. */
const isSettled = ({ op }: Term): boolean => op.kind === 'literal' || op.kind === 'uuid';

/** Moves a test into the branches of an if-then-else, when that settles one of them. */
function throughBranches(term: Term, test: (branch: Term) => Term): Term | undefined {
  if (term.op.kind !== 'ite') return undefined;
  const [condition, then, otherwise] = term.args;
  return isSettled(then) || isSettled(otherwise) ? ite(condition, test(then), test(otherwise)) : undefined;
}

export const sameTuple = (a: readonly Term[], b: readonly Term[]): Term =>
  allOf(a.map((term, index) => same(term, b[index])));

/** Whether it is sure to stand for something that existed before any update. */
const isOld = ({ op }: Term): boolean => op.kind === 'constant' || op.kind === 'element';

/** Identity. If only one side is a constant or an element, it goes on the right. */
export function same(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  const left = a.op;
  const right = b.op;
  if (left.kind === 'literal' && right.kind === 'literal') {
    return truth(literalKey(left.value) === literalKey(right.value));
  }
  if (left.kind === 'element' && right.kind === 'element') return truth(left.index === right.index);
  if (left.kind === 'created' && right.kind === 'created') {
    return left.site === right.site ? sameTuple(a.args, b.args) : FALSE;
  }
  if ((left.kind === 'created' && isOld(b)) || (right.kind === 'created' && isOld(a))) return FALSE;
  return make({ kind: 'same' }, 'bool', isOld(a) && !isOld(b) ? [b, a] : [a, b]);
}

const predatesUuids = ({ op }: Term): boolean =>
  op.kind === 'literal' || op.kind === 'constant' || (op.kind === 'property' && op.time === 0);

const isConcatenation = ({ name }: PureFunction): boolean => name === '+' || name === '||';

/** Whether a replace() or a concatenation gives this text, where its literal arguments tell. */
function givesText({ op, args }: Term, text: string): Term | undefined {
  if (op.kind !== 'apply') return undefined;
  if (isConcatenation(op.fn)) return concatenationGives(args, text);
  return op.fn.name === 'replace' && args.length === 3 ? replacementGives(args, text) : undefined;
}

function concatenationGives(args: readonly Term[], text: string): Term | undefined {
  const [prefix, suffix] = args.map(valueOf);
  if (typeof prefix === 'string' && !text.startsWith(prefix)) return FALSE;
  if (typeof suffix === 'string' && !text.endsWith(suffix)) return FALSE;
  return undefined;
}

function replacementGives(args: readonly Term[], text: string): Term | undefined {
  const sought = valueOf(args[1]);
  const replacement = valueOf(args[2]);
  if (typeof sought !== 'string' || typeof replacement !== 'string') return undefined;
  if (sought === '' || text.includes(replacement)) return undefined;
  // Nothing has been replaced, or the replacement would be in the text.
  return text.includes(sought) ? FALSE : equal(args[0], literal(text));
}

/** Cypher's =, except that null equals null. If only one side is a literal or a UUID, it goes on the right. */
export function equal(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  const left = a.op;
  const right = b.op;
  if (left.kind === 'literal' && right.kind === 'literal') {
    return truth(groupingKey(left.value) === groupingKey(right.value));
  }
  if (left.kind === 'uuid' && right.kind === 'uuid') {
    return left.source === right.source ? sameTuple(a.args, b.args) : FALSE;
  }
  if (isSettled(a) && !isSettled(b)) return equal(b, a);
  if (right.kind === 'literal' && right.value === null) return isNull(a);
  if ((right.kind === 'uuid' && predatesUuids(a)) || (left.kind === 'uuid' && predatesUuids(b))) return FALSE;
  const known = equalByColumn(a, b);
  if (known !== undefined) return truth(known);
  if (right.kind === 'literal' && typeof right.value === 'string') {
    const inverted = givesText(a, right.value);
    if (inverted) return inverted;
  }
  const folded = isSettled(b) ? throughBranches(a, (branch) => equal(branch, b)) : undefined;
  return folded ?? make({ kind: 'equal' }, 'bool', [a, b]);
}

function isOrdered(operator: Ordering, a: Value, b: Value): boolean {
  if (a === null || b === null) return false;
  const { comparison, result } = ORDERINGS[operator];
  const actual = comparison === '<' ? lessThan(a, b) : atMost(a, b);
  return actual === result;
}

/** Whether the terms are in this order, if literals tell. */
function orderByLiterals(operator: Ordering, a: Term, b: Term): boolean | undefined {
  const left = valueOf(a);
  const right = valueOf(b);
  if (left === null || right === null) return false;
  if (left !== undefined && right !== undefined) return isOrdered(operator, left, right);
  if (left !== undefined) {
    return columnOf(b)?.answer(`right of ${operator} ${literalKey(left)}`, (cell) => isOrdered(operator, left, cell));
  }
  if (right === undefined) return undefined;
  return columnOf(a)?.answer(`left of ${operator} ${literalKey(right)}`, (cell) => isOrdered(operator, cell, right));
}

export function compare(operator: Ordering, a: Term, b: Term): Term {
  const known = orderByLiterals(operator, a, b);
  if (known !== undefined) return truth(known);
  let folded: Term | undefined;
  if (b.op.kind === 'literal') folded = throughBranches(a, (branch) => compare(operator, branch, b));
  else if (a.op.kind === 'literal') folded = throughBranches(b, (branch) => compare(operator, a, branch));
  return folded ?? make({ kind: 'compare', operator }, 'bool', [a, b]);
}

/** What makes the term null by being null, each once, however often the term uses it. */
function strictOperands(term: Term): Term[] {
  const seen = new Set<Term>();
  const operands: Term[] = [];
  const pending = [term];
  while (pending.length > 0) {
    const next = pending.pop() as Term;
    if (seen.has(next)) continue;
    seen.add(next);
    if (next.op.kind === 'apply' && next.op.fn.nulls === 'strict') pending.push(...next.args.toReversed());
    else operands.push(next);
  }
  return operands;
}

function valueHasType(value: Value, type: TypeName, items?: ScalarType): boolean {
  if (typeOf(value) !== type) return false;
  return !items || (Array.isArray(value) && value.every((item) => typeOf(item) === items));
}

/** The test on the result of a function, where the function or a list of literals tells. */
function resultHasType(term: Term, fn: PureFunction, type: TypeName, items?: ScalarType): Term | undefined {
  if (type === 'NULL' && fn.nulls === 'strict') return anyOf(strictOperands(term).map(isNull));
  if (type !== 'NULL' && fn.returns && !fn.returns.includes(type)) return FALSE;
  if (items) return undefined;
  const known = columnOf(term)?.answer(`is ${type}`, (cell) => typeOf(cell) === type);
  return known === undefined ? undefined : truth(known);
}

/** With `items`, whether it is a list whose items all have that type. */
export function hasType(term: Term, type: TypeName, items?: ScalarType): Term {
  const { op } = term;
  if (op.kind === 'literal') return truth(valueHasType(op.value, type, items));
  if (op.kind === 'uuid') return truth(type === 'STRING');
  if (op.kind === 'count' || op.kind === 'sum') return truth(type === 'INTEGER');
  // The column of a field itself is not asked: its types are an axiom, which must not simplify away.
  const simplified =
    op.kind === 'apply'
      ? resultHasType(term, op.fn, type, items)
      : throughBranches(term, (branch) => hasType(branch, type, items));
  return simplified ?? make({ kind: 'hasType', type, items }, 'bool', [term]);
}

export const isNull = (term: Term): Term => hasType(term, 'NULL');

/** Undefined where Neo4j would fail, or graphmig cannot tell. */
export function tryEvaluate(fn: PureFunction, args: Value[]): Value | undefined {
  try {
    const result = fn.evaluate(args);
    return typeof result === 'number' && !Number.isFinite(result) ? undefined : result;
  } catch (error) {
    if (error instanceof ValueError || error instanceof Unsupported) return undefined;
    throw error;
  }
}

/** As `tryEvaluate`, for arguments that may be null. */
export const resultOf = (fn: PureFunction, args: Value[]): Value | undefined =>
  fn.nulls !== 'any' && args.includes(null) ? null : tryEvaluate(fn, args);

const IDEMPOTENT = new Set(['toLower', 'toUpper', 'trim', 'ltrim', 'rtrim', 'abs']);

/** What is left of a function that is applied to its own result, if a second time changes nothing. */
function appliedOnce(fn: PureFunction, args: readonly Term[]): Term | undefined {
  if (args.length !== 1 || !IDEMPOTENT.has(fn.name)) return undefined;
  const isResult = (term: Term): boolean => term.op.kind === 'apply' && term.op.fn === fn && term.args.length === 1;
  const [only] = args;
  if (isResult(only)) return only;
  if (only.op.kind !== 'ite' || !only.args.some(isResult)) return undefined;
  const [condition, then, otherwise] = only.args;
  return ite(condition, apply(fn, [then]), apply(fn, [otherwise]));
}

/** A fresh UUID is as fresh with a fixed text joined to it, or without its dashes. */
function derivedUuid(fn: PureFunction, args: readonly Term[]): Term | undefined {
  const generated = args.find(({ op }) => op.kind === 'uuid');
  if (generated?.op.kind !== 'uuid') return undefined;
  const isUnchanged = fn.keeps === 'STRING' || (args.length === 1 && (fn.name === 'toLower' || fn.name === 'trim'));
  if (isUnchanged) return generated;

  const source = readUuidSource(generated.op.source);
  const isFirst = args[0] === generated;
  const dropsDashes = fn.name === 'replace' && isFirst && valueOf(args[1]) === '-' && valueOf(args[2]) === '';
  if (dropsDashes && source.before === '' && source.after === '') {
    // One dash in the origin marks a UUID that has none.
    const origin = `${source.origin.replace('-', '')}-`;
    return uuid(writeUuidSource({ ...source, origin }), generated.args);
  }
  const affix = args.map(valueOf).find((value) => typeof value === 'string');
  if (affix === undefined || !isConcatenation(fn)) return undefined;
  const joined = isFirst ? { ...source, after: source.after + affix } : { ...source, before: affix + source.before };
  return uuid(writeUuidSource(joined), generated.args);
}

export function apply(fn: PureFunction, args: readonly Term[]): Term {
  const values = args.map(valueOf);
  if (fn.nulls !== 'any' && values.includes(null)) return literal(null);
  const result = values.every((value) => value !== undefined) ? tryEvaluate(fn, values) : undefined;
  if (result !== undefined) return literal(result);
  return appliedOnce(fn, args) ?? derivedUuid(fn, args) ?? make({ kind: 'apply', fn }, 'value', args);
}

/** Of terms that count. Their literals are added up, and come last. */
export function sum(terms: readonly Term[]): Term {
  const flat = terms.flatMap((term) => (term.op.kind === 'sum' ? term.args : [term]));
  const fixed = flat.reduce((total, term) => total + ((valueOf(term) as bigint | undefined) ?? 0n), 0n);
  const open = flat.filter((term) => term.op.kind !== 'literal');
  const parts = fixed === 0n && open.length > 0 ? open : [...open, literal(fixed)];
  return parts.length === 1 ? parts[0] : make({ kind: 'sum' }, 'value', parts);
}
