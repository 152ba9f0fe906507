// The type that a term has by the way it is made, as opposed to one that stored values give it.
import { spend } from '../../../base/work';
import type { PureFunction } from '../../../language/values/functions';
import { type TypeName, typeOf } from '../../../language/values/value';
import { columnOf, hasType, isNull, valueOf } from '../../terms/atoms';
import { and, anyOf, not } from '../../terms/boolean';
import { FALSE, type Term, TRUE } from '../../terms/term';

export interface KnownType {
  type: TypeName;
  when: Term;
}

const surely = (type: TypeName): KnownType[] => [{ type, when: TRUE }];

/** Those that the cells of a list of literals have. */
function typesOfCells(term: Term): KnownType[] | undefined {
  const column = columnOf(term);
  if (!column) return undefined;
  const first = typeOf(column.cells[0]);
  if (column.answer(`is ${first}`, (cell) => typeOf(cell) === first)) return surely(first);
  spend(column.cells.length);
  return [...new Set(column.cells.map(typeOf))].map((type) => ({ type, when: hasType(term, type) }));
}

const isTestOfType = ({ op, args }: Term, term: Term): boolean => op.kind === 'hasType' && args[0] === term;

/** Each type once, with all the conditions for it. */
function mergedTypes(types: KnownType[]): KnownType[] {
  const conditionFor = (wanted: TypeName): Term =>
    anyOf(types.flatMap(({ type, when }) => (type === wanted ? when : [])));
  return [...new Set(types.map(({ type }) => type))].map((type) => ({ type, when: conditionFor(type) }));
}

function typesOfResult(term: Term, { name, returns }: PureFunction): KnownType[] {
  const isText = name === '+' && term.args.some((arg) => typeof valueOf(arg) === 'string');
  if (isText) return [{ type: 'STRING', when: hasType(term, 'STRING') }];
  return returns?.length === 1 ? [{ type: returns[0], when: not(isNull(term)) }] : [];
}

function typesOfBranches([condition, then, otherwise]: readonly Term[], seen: Map<Term, KnownType[]>): KnownType[] {
  const { op } = condition;
  // This is how an arbitrary value is given a type.
  const isTyped = op.kind === 'hasType' && isTestOfType(condition, then) && then.op.kind === 'choice';
  const under = (branch: Term, types: KnownType[]): KnownType[] =>
    types.map(({ type, when }) => ({ type, when: and(branch, when) }));
  return mergedTypes([
    ...under(condition, isTyped ? surely(op.type) : knownTypes(then, seen)),
    ...under(not(condition), knownTypes(otherwise, seen)),
  ]);
}

/** Empty where only the data tells. */
export function knownTypes(term: Term, seen = new Map<Term, KnownType[]>()): KnownType[] {
  const { op } = term;
  const known = seen.get(term) ?? typesOfCells(term);
  if (known) return known;
  if (op.kind === 'literal') return surely(typeOf(op.value));
  if (op.kind === 'uuid') return surely('STRING');
  if (op.kind === 'count' || op.kind === 'sum') return surely('INTEGER');
  if (op.kind === 'apply') return typesOfResult(term, op.fn);
  if (op.kind !== 'ite') return [];
  spend();
  const types = typesOfBranches(term.args, seen);
  seen.set(term, types);
  return types;
}

const isKnownAs = (term: Term, wanted: TypeName): Term =>
  anyOf(knownTypes(term).map(({ type, when }) => (type === wanted ? when : FALSE)));

/** As `isNull`, but false at once for a clock and for a field of literals without nulls. */
export function isNullTerm(term: Term): Term {
  const { op, args } = term;
  if (columnOf(term)) return isKnownAs(term, 'NULL');
  const isTyped = op.kind === 'ite' && isTestOfType(args[0], args[1]) && args[0] !== isNull(args[1]);
  return isTyped ? and(not(args[0]), isNull(args[2])) : isNull(term);
}
