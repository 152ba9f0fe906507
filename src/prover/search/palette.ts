// The solver does not know what toLower() or split() compute, so a free model may rest on results that they never
// give. Restraints confine their arguments to a palette of real values, for which the results are spelt out.
import { LIMITS } from '../../base/limits';
import { distinct, paletteFor } from '../../language/values/palette';
import type { Value } from '../../language/values/value';
import { hasType, isNull, literal, same, tryEvaluate, valueOf } from '../../logic/terms/atoms';
import { and, anyOf, not, or } from '../../logic/terms/boolean';
import type { Term } from '../../logic/terms/term';

/** 'integers' leaves arithmetic to the solver. 'palette' also tries it on text, floats and lists. */
export const RESTRAINTS = ['none', 'integers', 'palette'] as const;
export type Restraint = (typeof RESTRAINTS)[number];

/** Texts that a call which cuts at fixed places cannot tell apart. */
function alikeWhenCut({ op, args }: Term): Value[] {
  if (op.kind !== 'apply' || !/^(substring|left|right)$/.test(op.fn.name)) return [];
  const length = args.reduce((total, arg) => total + (Number(valueOf(arg)) || 0), 0);
  const run = 'a'.repeat(Math.min(Math.max(length, 0), LIMITS.search.cutText));
  return [`a${run}`, `b${run}`, `${run}b`];
}

const isArithmetic = ({ op }: Term): boolean => op.kind === 'apply' && /^[-+*/%]$/.test(op.fn.name);

function keepsToNumbers({ op, args }: Term): Term {
  const isDivision = op.kind === 'apply' && /[/%]/.test(op.fn.name);
  const operands = args.filter((arg) => arg.op.kind !== 'literal');
  const areNumbers = operands.map((arg) => or(isNull(arg), hasType(arg, 'INTEGER'), hasType(arg, 'FLOAT')));
  return and(...areNumbers, ...(isDivision ? [not(same(args[1], literal(0n)))] : []));
}

class Tables {
  readonly formulas: Term[] = [];
  private readonly known = new Map<Term, Value[]>();

  constructor(private readonly palette: Value[]) {}

  /** The values that a term can take within the palette. For a call, this also adds its table. */
  values(term: Term): Value[] {
    const { op, args } = term;
    if (op.kind === 'literal') return [op.value];
    let values = this.known.get(term);
    if (values) return values;
    if (op.kind === 'ite') values = distinct(args.slice(1).flatMap((arg) => this.values(arg)));
    else if (op.kind !== 'apply') values = this.palette;
    else {
      const options = args.map((arg) => this.values(arg));
      const open = options.filter(({ length }) => length > 1).length;
      const widest = Math.max(Math.floor(LIMITS.search.argumentCombinations ** (1 / open)), 2);
      const total = options.reduce((product, { length }) => product * length, 1);
      const tuples = options
        .map((each) => (total > LIMITS.search.argumentCombinations ? each.slice(0, widest) : each))
        .reduce<Value[][]>(
          (made, each) =>
            made
              .slice(0, LIMITS.search.argumentCombinations)
              .flatMap((tuple) => each.map((value) => [...tuple, value])),
          [[]],
        );
      const rows = tuples.flatMap((tuple) => {
        const result = tryEvaluate(op.fn, tuple);
        return result === undefined ? [] : [[...tuple, result]];
      });
      const isFresh = args.some((arg) => arg.op.kind === 'uuid');
      if (!isFresh) {
        this.formulas.push(
          anyOf(rows.map((row) => and(...[...args, term].map((each, index) => same(each, literal(row[index])))))),
        );
      }
      values = distinct(rows.map((row) => row[args.length]));
    }
    this.known.set(term, values);
    return values;
  }
}

/** `terms` are all those of a ground problem, and `stored` its properties. */
export function restraints(restraint: Restraint, terms: Term[], stored: Term[]): Term[] {
  if (restraint === 'none') return [];
  const calls = terms.filter(({ op }) => op.kind === 'apply');
  const joinsText = (call: Term): boolean =>
    call.args.some(({ op }) => op.kind === 'literal' && typeof op.value !== 'bigint' && typeof op.value !== 'number');
  const numeric = restraint === 'integers' ? calls.filter((call) => isArithmetic(call) && !joinsText(call)) : [];
  const named = terms.flatMap(({ op }) => (op.kind === 'literal' ? [op.value] : []));
  const tables = new Tables(distinct([...calls.flatMap(alikeWhenCut), ...paletteFor(named)]));
  for (const call of calls) if (!numeric.includes(call)) tables.values(call);
  // The solver knows little of how lists compare, and takes floats for reals.
  const plain =
    restraint === 'integers'
      ? stored.map((value) => and(not(hasType(value, 'LIST')), not(hasType(value, 'FLOAT'))))
      : [];
  return [...numeric.map(keepsToNumbers), ...tables.formulas, ...plain];
}
