// Finds values for unknowns. Problems of one shape are solved once, and obvious values are tried before Z3 is.
import { ifConclusive } from '../../../language/values/conclusive';
import { checkedInteger, isNumber, isScalar, toStored, type Value } from '../../../language/values/value';
import { constant, hasType, literal, valueOf } from '../../../logic/terms/atoms';
import { and, anyOf, truth } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { conjuncts, FALSE, subterms, type Term, TRUE } from '../../../logic/terms/term';
import type { Budget } from '../../../prover/solver/budget';
import { type Limits, refute, solveFinite } from '../../../prover/solver/problems';
import type { SmtSolver } from '../../../prover/solver/questions';
import type { Model } from './filling';

/** Undefined if it cannot be told. */
export type Solution = Model | 'none' | undefined;

const MOST_GUESSED = 8;
const MOST_GUESSES = 150;
const MOST_CASES = 200;
const BATCH = 100;
const LARGE = 500;

export const unknownsIn = (...terms: Term[]): Term[] => subterms(terms).filter(({ op }) => op.kind === 'constant');

const emptyValue = ({ sort }: Term): Term => (sort === 'bool' ? FALSE : literal(null));

/** The first model that has a value for an unknown gives it. */
export const valueUnder = (term: Term, ...models: Model[]): Term =>
  replace(term, (each) =>
    each.op.kind === 'constant' ? (models.find((model) => model.has(each))?.get(each) ?? emptyValue(each)) : undefined,
  );

/** The model, with the first value that `wishes` offers for each unknown and the formula allows. */
export function preferring(model: Model, formula: Term, wishes: (unknown: Term, value: Term) => Term[]): Model {
  for (const [unknown, value] of model.size > MOST_GUESSES ? [] : model) {
    const fits = (wished: Term): boolean =>
      wished === value || valueUnder(formula, model.set(unknown, wished)) === TRUE;
    model.set(unknown, wishes(unknown, value).find(fits) ?? value);
  }
  return model;
}

const isStorable = (value: Value): boolean =>
  ifConclusive(() => (typeof value === 'bigint' ? checkedInteger(value) : toStored(value))) !== undefined;

function candidatesFor(formula: Term): Term[] {
  const named = subterms([formula]).flatMap((term): Value[] => (term.op.kind === 'literal' ? [term.op.value] : []));
  const near = named
    .filter(isNumber)
    .flatMap((value): Value[] => (typeof value === 'bigint' ? [value - 1n, value + 1n] : [value - 1, value + 1]));
  return [...new Set([null, ...named.filter(isScalar), ...near, 'x', 0n, 0.5, true].filter(isStorable).map(literal))];
}

function guess(formula: Term): Model | undefined {
  if (valueUnder(formula) === TRUE) return new Map();
  const candidates = candidatesFor(formula);
  const model = new Map<Term, Term>();
  let guesses = unknownsIn(formula).length > MOST_GUESSED ? 0 : MOST_GUESSES;
  const settles = (rest: Term): boolean => {
    const [unknown] = unknownsIn(rest);
    if (!unknown) return rest === TRUE;
    return (unknown.sort === 'bool' ? [FALSE, TRUE] : candidates).some((value) => {
      model.set(unknown, value);
      return guesses-- > 0 && settles(replace(rest, (each) => (each === unknown ? value : undefined)));
    });
  };
  return settles(formula) ? model : undefined;
}

/** Spells out the cases where an unknown has one of a few values, on which functions and rounding are then exact. */
function byCases(formula: Term, room = MOST_CASES): Term {
  const valuesLike = (value?: Value): Value[] | undefined => {
    if (typeof value === 'string' || typeof value === 'boolean') return [value];
    const isSmall = value !== undefined && isNumber(value) && Math.abs(Number(value)) < Number.MAX_SAFE_INTEGER;
    if (!isSmall) return undefined;
    return [
      Number(value),
      ...(Number.isInteger(Number(value)) ? [BigInt(value)] : []),
      ...(Number(value) ? [] : [0, -0]),
    ];
  };
  for (const part of subterms([formula]).some(({ op }) => op.kind === 'apply') ? conjuncts(formula) : []) {
    const options = part.op.kind === 'or' ? part.args : [part];
    const [unknown] = options[0].args;
    const lists = options.map(({ op, args }) =>
      op.kind === 'equal' && args[0] === unknown ? valuesLike(valueOf(args[1])) : undefined,
    );
    if (unknown?.op.kind !== 'constant' || !lists.every((list) => list !== undefined) || lists.flat().length > room) {
      continue;
    }
    const values = lists.flat().map(literal);
    return anyOf(
      values.map((value) =>
        byCases(
          replace(formula, (each) => (each === unknown ? value : undefined)),
          room / values.length,
        ),
      ),
    );
  }
  return formula;
}

/** Z3 orders lists and strings as it likes, but numbers as Cypher does. */
function inNumbers(formula: Term): Term {
  const isPlain = (unknown: Term): Term =>
    anyOf((['NULL', 'INTEGER', 'FLOAT'] as const).map((type) => hasType(unknown, type)));
  return and(formula, ...unknownsIn(formula).flatMap((each) => (each.sort === 'value' ? isPlain(each) : [])));
}

export class ValueSolver {
  calls = 0;
  private readonly solved = new Map<Term, Solution>();

  constructor(
    private readonly solver: SmtSolver,
    readonly budget: Budget,
  ) {}

  /** A small problem that Z3 finds hard, as with rounding, must not use up the time of all the others. */
  private limitsFor({ size }: Term): Limits {
    return this.budget.limits(size > LARGE ? 'unlimited' : 'steady');
  }

  private async isImpossible(formula: Term): Promise<boolean> {
    if (formula === FALSE || this.budget.isSpent) return formula === FALSE;
    this.calls++;
    return (await refute(this.solver, [formula], [], this.limitsFor(formula))).status === 'unsat';
  }

  private async modelOf(formula: Term): Promise<Model | undefined> {
    if (this.budget.isSpent) return undefined;
    this.calls++;
    const answer = await solveFinite(this.solver, [formula], unknownsIn(formula), this.limitsFor(formula));
    if (answer.status !== 'sat' || [...answer.model.values()].some((value) => !isStorable(value))) return undefined;
    const model = new Map(
      [...answer.model].map(([unknown, value]) => [
        unknown,
        unknown.sort === 'bool' ? truth(value === true) : literal(value),
      ]),
    );
    // Z3 knows Cypher's functions only in part.
    return valueUnder(formula, model) === TRUE ? model : undefined;
  }

  /** What no guess solved has mostly no solution, which one call can show for many. */
  private async askAbout(shapes: Term[]): Promise<void> {
    if (await this.isImpossible(anyOf(shapes.map((shape) => byCases(shape))))) {
      for (const shape of shapes) this.solved.set(shape, 'none');
    } else if (shapes.length === 1) {
      this.solved.set(shapes[0], (await this.modelOf(inNumbers(shapes[0]))) ?? (await this.modelOf(shapes[0])));
    } else for (const shape of shapes) await this.askAbout([shape]);
  }

  /** Each model has a value for every unknown of its problem. */
  async solve(problems: Term[]): Promise<Solution[]> {
    const hard: Term[] = [];
    const shaped = problems.map((problem) => {
      const names = new Map(unknownsIn(problem).map((each, index) => [each, constant(`#${index}`, each.sort)]));
      const shape = replace(problem, (each) => names.get(each));
      if (!this.solved.has(shape) && !this.solved.set(shape, shape === FALSE ? 'none' : guess(shape)).get(shape)) {
        hard.push(shape);
      }
      return { names, shape };
    });
    for (let at = 0; at < hard.length; at += BATCH) await this.askAbout(hard.slice(at, at + BATCH));
    return shaped.map(({ names, shape }) => {
      const solution = this.solved.get(shape);
      if (!(solution instanceof Map)) return solution;
      return new Map([...names].map(([unknown, name]) => [unknown, solution.get(name) ?? emptyValue(name)]));
    });
  }
}
