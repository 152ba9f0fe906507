// Simplifying constructors for atoms and values.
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
  type Site,
  type Sort,
  type StateOp,
  type Term,
  TRUE,
} from './term';
import { make } from './term-table';

export const literal = (value: Value): Term => make({ kind: 'literal', value }, 'value');
export const valueOf = ({ op }: Term): Value | undefined => (op.kind === 'literal' ? op.value : undefined);
export const constant = (name: string, sort: Sort): Term => make({ kind: 'constant', name }, sort);
export const element = (index: number, sort: ElementSort): Term => make({ kind: 'element', index }, sort);
export const nowhere = (sort: ElementSort): Term => element(-1, sort);
export const isNowhere = ({ op }: Term): boolean => op.kind === 'element' && op.index === -1;
export const uuid = (source: string, row: readonly Term[]): Term => make({ kind: 'uuid', source }, 'value', row);
export const created = (site: Site, row: readonly Term[]): Term => make({ kind: 'created', site }, site.sort, row);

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

/** The values that the term can have, if it is a field of a list of literals or a function of one. */
export function columnOf({ op, args }: Term): Column | undefined {
  if (op.kind === 'choice') return op.choice.column;
  const open = op.kind === 'apply' ? args.filter((arg) => arg.op.kind !== 'literal') : [];
  const inner = open.length === 1 ? columnOf(open[0]) : undefined;
  if (!inner || op.kind !== 'apply') return undefined;
  const values = args.map(valueOf);
  const name = JSON.stringify([op.fn.name, ...values.map((value) => value !== undefined && literalKey(value))]);
  return inner.image(name, (cell) =>
    resultOf(
      op.fn,
      values.map((value) => (value === undefined ? cell : value)),
    ),
  );
}

/** Whether the terms are equal, if a list of literals tells. */
function equalByColumn(a: Term, b: Term): boolean | undefined {
  const own = columnOf(a);
  if (own && b.op.kind === 'literal') return own.equals(b.op.value);
  const other = own && columnOf(b);
  return own && other && !own.sharesValueWith(other) ? false : undefined;
}

const isSettled = ({ op }: Term): boolean => op.kind === 'literal' || op.kind === 'uuid';

/** Moves a test into the branches of an if-then-else, when that settles one of them. */
function throughBranches(term: Term, test: (branch: Term) => Term): Term | undefined {
  if (term.op.kind !== 'ite') return undefined;
  const [condition, then, otherwise] = term.args;
  return isSettled(then) || isSettled(otherwise) ? ite(condition, test(then), test(otherwise)) : undefined;
}

export const sameTuple = (a: readonly Term[], b: readonly Term[]): Term =>
  allOf(a.map((term, index) => same(term, b[index])));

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
  const isOld = ({ op }: Term): boolean => op.kind === 'constant' || op.kind === 'element';
  if ((left.kind === 'created' && isOld(b)) || (right.kind === 'created' && isOld(a))) return FALSE;
  return make({ kind: 'same' }, 'bool', isOld(a) && !isOld(b) ? [b, a] : [a, b]);
}

const predatesUuids = ({ op }: Term): boolean =>
  op.kind === 'literal' || op.kind === 'constant' || (op.kind === 'property' && op.time === 0);

/** Whether a replace() or a concatenation gives this text, where its literal arguments tell. */
function givesText({ op, args }: Term, text: string): Term | undefined {
  if (op.kind !== 'apply') return undefined;
  const [first, second, third] = args.map(valueOf);
  if (op.fn.name === '+' || op.fn.name === '||') {
    const lacksAffix =
      (typeof first === 'string' && !text.startsWith(first)) || (typeof second === 'string' && !text.endsWith(second));
    return lacksAffix ? FALSE : undefined;
  }
  const isReplace =
    op.fn.name === 'replace' && args.length === 3 && typeof second === 'string' && typeof third === 'string';
  if (!isReplace || second === '' || text.includes(third)) return undefined;
  // Nothing has been replaced, or the replacement would be in the text.
  return text.includes(second) ? FALSE : equal(args[0], literal(text));
}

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
  const inverted = right.kind === 'literal' && typeof right.value === 'string' ? givesText(a, right.value) : undefined;
  if (inverted) return inverted;
  const folded = isSettled(b) ? throughBranches(a, (branch) => equal(branch, b)) : undefined;
  return folded ?? make({ kind: 'equal' }, 'bool', [a, b]);
}

const isOrdered = (operator: Ordering, a: Value, b: Value): boolean =>
  a !== null && b !== null && (operator.endsWith('=') ? atMost : lessThan)(a, b) === !operator.startsWith('!');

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
  const left = valueOf(a);
  const right = valueOf(b);
  const folded =
    (right !== undefined ? throughBranches(a, (branch) => compare(operator, branch, b)) : undefined) ??
    (left !== undefined ? throughBranches(b, (branch) => compare(operator, a, branch)) : undefined);
  return folded ?? make({ kind: 'compare', operator }, 'bool', [a, b]);
}

/** What makes the term null by being null, each once, however often the term uses it. */
function strictOperands(term: Term): Term[] {
  const seen = new Set<Term>();
  const operands: Term[] = [];
  const pending = [term];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (seen.has(next)) continue;
    seen.add(next);
    if (next.op.kind === 'apply' && next.op.fn.nulls === 'strict') pending.push(...next.args.toReversed());
    else operands.push(next);
  }
  return operands;
}

export function hasType(term: Term, type: TypeName, items?: ScalarType): Term {
  const { op } = term;
  if (op.kind === 'literal') {
    const fits = !items || (Array.isArray(op.value) && op.value.every((item) => typeOf(item) === items));
    return truth(typeOf(op.value) === type && fits);
  }
  if (op.kind === 'uuid') return truth(type === 'STRING');
  if (op.kind === 'count' || op.kind === 'sum') return truth(type === 'INTEGER');
  if (op.kind === 'apply' && type === 'NULL' && op.fn.nulls === 'strict') {
    return anyOf(strictOperands(term).map(isNull));
  }
  if (op.kind === 'apply' && type !== 'NULL' && op.fn.returns?.includes(type) === false) return FALSE;
  // The types of a field itself are an axiom, which must not simplify away.
  const column = op.kind === 'apply' && !items ? columnOf(term) : undefined;
  const known = column?.answer(`is ${type}`, (cell) => typeOf(cell) === type);
  if (known !== undefined) return truth(known);
  return (
    throughBranches(term, (branch) => hasType(branch, type, items)) ??
    make({ kind: 'hasType', type, items }, 'bool', [term])
  );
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

/** A fixed text joined to a fresh UUID is as fresh. */
function affixedUuid(fn: PureFunction, args: readonly Term[]): Term | undefined {
  const generated = args.find(({ op }) => op.kind === 'uuid');
  if (generated?.op.kind !== 'uuid') return undefined;
  if (fn.keeps === 'STRING' || (args.length === 1 && /^(toLower|trim)$/.test(fn.name))) return generated;
  const [before, origin, after] = JSON.parse(generated.op.source) as string[];
  const dropsDashes =
    fn.name === 'replace' && args[0] === generated && valueOf(args[1]) === '-' && valueOf(args[2]) === '';
  if (dropsDashes && before + after === '') {
    return uuid(JSON.stringify(['', `${origin.replace('-', '')}-`, '']), generated.args);
  }
  const affix = args.map(valueOf).find((value) => typeof value === 'string');
  if (affix === undefined || (fn.name !== '+' && fn.name !== '||')) return undefined;
  // The source spells out the text around the UUID, so that two ways to build one string agree.
  const parts = args[0] === generated ? [before, origin, after + affix] : [affix + before, origin, after];
  return uuid(JSON.stringify(parts), generated.args);
}

export const newUuidSource = (): string => JSON.stringify(['', String(nextId()), '']);

export function apply(fn: PureFunction, args: readonly Term[]): Term {
  const values = args.map(valueOf);
  if (fn.nulls !== 'any' && values.includes(null)) return literal(null);
  const result = values.every((value) => value !== undefined) ? tryEvaluate(fn, values) : undefined;
  if (result !== undefined) return literal(result);
  if (args.length === 1 && IDEMPOTENT.has(fn.name)) {
    const isResult = ({ op, args: inner }: Term): boolean => op.kind === 'apply' && op.fn === fn && inner.length === 1;
    const [only] = args;
    if (isResult(only)) return only;
    if (only.op.kind === 'ite' && only.args.some(isResult)) {
      return ite(only.args[0], apply(fn, [only.args[1]]), apply(fn, [only.args[2]]));
    }
  }
  return affixedUuid(fn, args) ?? make({ kind: 'apply', fn }, 'value', args);
}

/** Of terms that count. */
export function sum(terms: readonly Term[]): Term {
  const flat = terms.flatMap((term) => (term.op.kind === 'sum' ? term.args : [term]));
  const fixed = flat.reduce((total, term) => total + ((valueOf(term) as bigint | undefined) ?? 0n), 0n);
  const open = flat.filter((term) => valueOf(term) === undefined);
  const parts = fixed === 0n && open.length > 0 ? open : [...open, literal(fixed)];
  return parts.length === 1 ? parts[0] : make({ kind: 'sum' }, 'value', parts);
}
