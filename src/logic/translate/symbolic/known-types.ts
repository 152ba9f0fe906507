// The type that a term has by the way it is made, as opposed to one that stored values give it.
import { spend } from '../../../base/work';
import { type TypeName, typeOf } from '../../../language/values/value';
import { columnOf, hasType, isNull } from '../../terms/atoms';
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

/** Empty where only the data tells. */
export function knownTypes(term: Term): KnownType[] {
  spend();
  const { op, args } = term;
  const ofCells = typesOfCells(term);
  if (ofCells) return ofCells;
  if (op.kind === 'literal') return surely(typeOf(op.value));
  if (op.kind === 'uuid') return surely('STRING');
  if (op.kind === 'count' || op.kind === 'sum') return surely('INTEGER');
  if (op.kind === 'apply') {
    const isText = op.fn.name === '+' && args.some((arg) => arg.op.kind === 'literal' && hasType(arg, 'STRING') === TRUE);
    if (isText) return [{ type: 'STRING', when: hasType(term, 'STRING') }];
    return op.fn.returns?.length === 1 ? [{ type: op.fn.returns[0], when: not(isNull(term)) }] : [];
  }
  if (op.kind !== 'ite') return [];
  const [condition, then, otherwise] = args;
  // This is how an arbitrary value is given a type.
  const isTyped = condition.op.kind === 'hasType' && isTestOfType(condition, then) && then.op.kind === 'choice';
  const ofThen = isTyped && condition.op.kind === 'hasType' ? surely(condition.op.type) : knownTypes(then);
  return [
    ...ofThen.map(({ type, when }) => ({ type, when: and(condition, when) })),
    ...knownTypes(otherwise).map(({ type, when }) => ({ type, when: and(not(condition), when) })),
  ];
}

export const isKnownAs = (term: Term, wanted: TypeName): Term =>
  anyOf(knownTypes(term).map(({ type, when }) => (type === wanted ? when : FALSE)));

/** As `isNull`, but false at once for a clock and for a field of literals without nulls. */
export function isNullTerm(term: Term): Term {
  const { op, args } = term;
  if (columnOf(term)) return isKnownAs(term, 'NULL');
  const isTyped = op.kind === 'ite' && isTestOfType(args[0], args[1]) && args[0] !== isNull(args[1]);
  return isTyped ? and(not(args[0]), isNull(args[2])) : isNull(term);
}
