// Finds values for unknowns. Formulas of one shape are solved once, and obvious values are tried before Z3 is.
import { LIMITS } from '../../../base/limits';
import { isNumber, type Value } from '../../../language/values/value';
import { constant, hasType, literal, valueOf } from '../../../logic/terms/atoms';
import { and, anyOf, truth } from '../../../logic/terms/boolean';
import { replace } from '../../../logic/terms/rewrite';
import { conjuncts, FALSE, subterms, type Term, TRUE } from '../../../logic/terms/term';
import type { Budget } from '../../../prover/solver/budget';
import { type Limits, refute, solveFinite } from '../../../prover/solver/problems';
import type { SmtSolver } from '../../../prover/solver/questions';
import { emptyValue, guessAssignment, isStorable, unknownsIn, valueUnder, withUnknown } from './assignments';
import type { Assignment } from './filling';

/** Undefined if it cannot be told. */
export type Solution = Assignment | 'none' | undefined;

/** A formula with its unknowns numbered. `names` gives each unknown's stand-in. */
interface Shaped {
  shape: Term;
  names: Map<Term, Term>;
}

const BATCH = 100;
const LARGE = 500;

/** All values that equal this one, as 1 and 1.0 do. Undefined if they cannot be listed. */
function valuesEqualTo(value: Value | undefined): Value[] | undefined {
  if (typeof value === 'string' || typeof value === 'boolean') return [value];
  const isSmall = value !== undefined && isNumber(value) && Math.abs(Number(value)) < Number.MAX_SAFE_INTEGER;
  if (!isSmall) return undefined;
  const float = Number(value);
  const values: Value[] = [float];
  if (Number.isInteger(float)) values.push(BigInt(value));
  if (float === 0) values.push(0, -0);
  return values;
}

/** Defined if the formula says that an unknown has one of some values. */
function listedValues(formula: Term): { unknown: Term; values: Value[] } | undefined {
  const options = formula.op.kind === 'or' ? formula.args : [formula];
  const [unknown] = options[0].args;
  if (unknown?.op.kind !== 'constant') return undefined;
  const lists = options.map(({ op, args }) =>
    op.kind === 'equal' && args[0] === unknown ? valuesEqualTo(valueOf(args[1])) : undefined,
  );
  return lists.every((list) => list !== undefined) ? { unknown, values: lists.flat() } : undefined;
}

/** Spells out the cases where an unknown has one of a few values, on which functions and rounding are then exact. */
function byCases(formula: Term, room = LIMITS.partlyKnown.valueCases): Term {
  if (!subterms([formula]).some(({ op }) => op.kind === 'apply')) return formula;
  for (const part of conjuncts(formula)) {
    const listed = listedValues(part);
    if (!listed || listed.values.length > room) continue;
    const values = listed.values.map(literal);
    return anyOf(values.map((value) => byCases(withUnknown(formula, listed.unknown, value), room / values.length)));
  }
  return formula;
}

/** Z3 orders lists and strings as it likes, but numbers as Cypher does. */
function inNumbers(formula: Term): Term {
  const isNumberOrNull = (unknown: Term): Term =>
    anyOf([hasType(unknown, 'NULL'), hasType(unknown, 'INTEGER'), hasType(unknown, 'FLOAT')]);
  const unknowns = unknownsIn(formula).filter(({ sort }) => sort === 'value');
  return and(formula, ...unknowns.map(isNumberOrNull));
}

function shapeOf(formula: Term): Shaped {
  const names = new Map(unknownsIn(formula).map((each, index) => [each, constant(`#${index}`, each.sort)]));
  return { shape: replace(formula, (each) => names.get(each)), names };
}

export class ValueSolver {
  calls = 0;
  private readonly solved = new Map<Term, Solution>();

  constructor(
    private readonly solver: SmtSolver,
    readonly budget: Budget,
  ) {}

  /** Each assignment has a value for every unknown of its formula. */
  async solve(formulas: Term[]): Promise<Solution[]> {
    const shaped = formulas.map(shapeOf);
    const hard: Term[] = [];
    for (const { shape } of shaped) {
      if (this.solved.has(shape)) continue;
      const solution = shape === FALSE ? 'none' : guessAssignment(shape);
      this.solved.set(shape, solution);
      if (!solution) hard.push(shape);
    }
    for (let at = 0; at < hard.length; at += BATCH) await this.askAbout(hard.slice(at, at + BATCH));
    return shaped.map((each) => this.solutionOf(each));
  }

  private solutionOf({ shape, names }: Shaped): Solution {
    const solution = this.solved.get(shape);
    if (!(solution instanceof Map)) return solution;
    return new Map([...names].map(([unknown, name]) => [unknown, solution.get(name) ?? emptyValue(name)]));
  }

  /** What no guess solved has mostly no solution, which one call can show for many. */
  private async askAbout(shapes: Term[]): Promise<void> {
    if (await this.isImpossible(anyOf(shapes.map((shape) => byCases(shape))))) {
      for (const shape of shapes) this.solved.set(shape, 'none');
    } else if (shapes.length > 1) {
      for (const shape of shapes) await this.askAbout([shape]);
    } else {
      const [shape] = shapes;
      const numeric = await this.assignmentFor(inNumbers(shape));
      this.solved.set(shape, numeric ?? (await this.assignmentFor(shape)));
    }
  }

  /** A small formula that Z3 finds hard, as with rounding, must not use up the time of all the others. */
  private limitsFor({ size }: Term): Limits {
    return this.budget.limits(size > LARGE ? 'unlimited' : 'steady');
  }

  private async isImpossible(formula: Term): Promise<boolean> {
    if (formula === FALSE) return true;
    if (this.budget.isSpent) return false;
    this.calls++;
    const { status } = await refute(this.solver, [formula], [], this.limitsFor(formula));
    return status === 'unsat';
  }

  private async assignmentFor(formula: Term): Promise<Assignment | undefined> {
    if (this.budget.isSpent) return undefined;
    this.calls++;
    const answer = await solveFinite(this.solver, [formula], unknownsIn(formula), this.limitsFor(formula));
    if (answer.status !== 'sat' || ![...answer.model.values()].every(isStorable)) return undefined;
    const assignment: Assignment = new Map();
    for (const [unknown, value] of answer.model) {
      assignment.set(unknown, unknown.sort === 'bool' ? truth(value === true) : literal(value));
    }
    // Z3 knows Cypher's functions only in part.
    return valueUnder(formula, assignment) === TRUE ? assignment : undefined;
  }
}
