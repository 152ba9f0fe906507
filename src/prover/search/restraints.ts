// The solver does not know what toLower() or split() compute, so a free model may rest on results that they never
// give. Restraints confine their arguments to a palette of real values, for which the results are spelt out.
import { LIMITS } from '../../base/limits';
import type { PureFunction } from '../../language/values/functions';
import { distinct, paletteFor } from '../../language/values/palette';
import type { Value } from '../../language/values/value';
import { hasType, isNull, literal, same, tryEvaluate, valueOf } from '../../logic/terms/atoms';
import { and, anyOf, not, or } from '../../logic/terms/boolean';
import type { Term } from '../../logic/terms/term';

/** 'integers' leaves arithmetic to the solver. 'palette' also tries it on text, floats and lists. */
export const RESTRAINTS = ['none', 'integers', 'palette'] as const;
export type Restraint = (typeof RESTRAINTS)[number];

const CUTS = ['substring', 'left', 'right'];
const DIVISIONS = ['/', '%'];
const ARITHMETIC = ['+', '-', '*', ...DIVISIONS];

const isCallOf = (names: string[], { op }: Term): boolean => op.kind === 'apply' && names.includes(op.fn.name);

/** Texts that a call which cuts at fixed places cannot tell apart. */
function alikeWhenCut(call: Term): Value[] {
  if (!isCallOf(CUTS, call)) return [];
  const length = call.args.reduce((total, arg) => total + (Number(valueOf(arg)) || 0), 0);
  const run = 'a'.repeat(Math.min(Math.max(length, 0), LIMITS.search.cutText));
  return [`a${run}`, `b${run}`, `${run}b`];
}

const isOtherLiteralThanNumber = ({ op }: Term): boolean =>
  op.kind === 'literal' && typeof op.value !== 'bigint' && typeof op.value !== 'number';

/** As opposed to a `+` that joins text. */
const isArithmetic = (call: Term): boolean => isCallOf(ARITHMETIC, call) && !call.args.some(isOtherLiteralThanNumber);

function keepsToNumbers(call: Term): Term {
  const operands = call.args.filter((arg) => arg.op.kind !== 'literal');
  const demands = operands.map((arg) => or(isNull(arg), hasType(arg, 'INTEGER'), hasType(arg, 'FLOAT')));
  if (isCallOf(DIVISIONS, call)) demands.push(not(same(call.args[1], literal(0n))));
  return and(...demands);
}

/** The solver knows little of how lists compare, and takes floats for reals. */
const isPlain = (value: Term): Term => and(not(hasType(value, 'LIST')), not(hasType(value, 'FLOAT')));

/** Ways to pick one value for each argument. If there are too many, each argument keeps only its first few. */
function argumentLists(options: Value[][]): Value[][] {
  const most = LIMITS.search.argumentCombinations;
  const total = options.reduce((product, { length }) => product * length, 1);
  const varying = options.filter(({ length }) => length > 1).length;
  const width = total > most ? Math.max(Math.floor(most ** (1 / varying)), 2) : Infinity;
  let lists: Value[][] = [[]];
  for (const values of options) {
    const kept = values.slice(0, width);
    lists = lists.slice(0, most).flatMap((list) => kept.map((value) => [...list, value]));
  }
  return lists;
}

/** For each call, a formula that lists the arguments that it may have, each with the real result. */
class CallTables {
  readonly formulas: Term[] = [];
  private readonly known = new Map<Term, Value[]>();

  constructor(private readonly palette: Value[]) {}

  /** The values that a term can take within the palette. For a call, this also adds its table. */
  tabulate(term: Term): Value[] {
    if (term.op.kind === 'literal') return [term.op.value];
    const values = this.known.get(term) ?? this.tabulateAnew(term);
    this.known.set(term, values);
    return values;
  }

  private tabulateAnew(term: Term): Value[] {
    const { op, args } = term;
    if (op.kind === 'ite') return distinct(args.slice(1).flatMap((branch) => this.tabulate(branch)));
    return op.kind === 'apply' ? this.tabulateCall(term, op.fn) : this.palette;
  }

  private tabulateCall(call: Term, fn: PureFunction): Value[] {
    const rows: { inputs: Value[]; result: Value }[] = [];
    for (const inputs of argumentLists(call.args.map((arg) => this.tabulate(arg)))) {
      const result = tryEvaluate(fn, inputs);
      if (result !== undefined) rows.push({ inputs, result });
    }
    // A fresh UUID is in no palette.
    if (!call.args.some((arg) => arg.op.kind === 'uuid')) {
      const cases = rows.map(({ inputs, result }) => {
        const hasInputs = call.args.map((arg, index) => same(arg, literal(inputs[index])));
        return and(...hasInputs, same(call, literal(result)));
      });
      this.formulas.push(anyOf(cases));
    }
    return distinct(rows.map(({ result }) => result));
  }
}

/** `terms` are all those of a ground problem, and `stored` its properties. */
export function restrainingFormulas(restraint: Restraint, terms: Term[], stored: Term[]): Term[] {
  if (restraint === 'none') return [];
  const calls = terms.filter(({ op }) => op.kind === 'apply');
  const leftToSolver = restraint === 'integers' ? calls.filter(isArithmetic) : [];
  const named = terms.flatMap(({ op }) => (op.kind === 'literal' ? [op.value] : []));
  const tables = new CallTables(distinct([...calls.flatMap(alikeWhenCut), ...paletteFor(named)]));
  for (const call of calls) {
    if (!leftToSolver.includes(call)) tables.tabulate(call);
  }
  const plain = restraint === 'integers' ? stored.map(isPlain) : [];
  return [...leftToSolver.map(keepsToNumbers), ...tables.formulas, ...plain];
}
