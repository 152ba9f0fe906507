// A formula may depend on choices that no query can make. It then lies between two formulas that do not.
import { LIMITS } from '../../base/limits';
import type { Regression } from '../../logic/regression/regress';
import { literal } from '../../logic/terms/atoms';
import { allOf, and, anyOf, ite, not, truth } from '../../logic/terms/boolean';
import { copyVariables, exists, forall, opened, reach, replace, stepOf, substitute } from '../../logic/terms/rewrite';
import { type Choice, FALSE, subterms, type Term } from '../../logic/terms/term';
import { describeChoice } from './formulas';
import { splitStep } from './paths';

const openChoiceIn = (term: Term): Term | undefined =>
  subterms([term]).find(({ op, args }) =>
    op.kind === 'reach' ? splitStep(args[0]).across !== FALSE : op.kind === 'choice' && op.choice.call === undefined,
  );

export interface Bounds {
  /** Implies the formula, and is implied by it. The same term twice if there is no choice. */
  sure: Term;
  possible: Term;
  /** What the gap between them is due to. */
  cause?: string;
}

const inlined = (formula: Term): Term =>
  replace(
    formula,
    ({ op, args }, rewrite) =>
      op.kind === 'defined' ? rewrite(substitute(op.definition.body, op.definition.parameters, args)) : undefined,
    LIMITS.queries.boundingSteps,
  );

const withResult = (atom: Term, call: Term, result: Term): Term =>
  replace(atom, (term) => (term === call ? result : undefined));

/** A path with at most one new relationship is a path. And any other has a first such relationship, and a last. */
function pathBound({ args: [step, start, end] }: Term, isUpper: boolean): Term {
  const { from, to, relationship, along, across } = splitStep(step);
  const stored = stepOf([from, to], exists([relationship], along));
  const arrives = reach(stored, start, from);
  const goesOn = reach(stored, to, end);
  const crossing = (...parts: Term[]): Term => exists([from, to], and(across, ...parts));
  return anyOf([
    reach(stored, start, end),
    isUpper ? and(crossing(arrives), crossing(goesOn)) : crossing(arrives, goesOn),
  ]);
}

/** Throws TooLarge. */
export function boundsOf(regressed: Term, regression: Regression): Bounds {
  const formula = inlined(regressed);
  const first = openChoiceIn(formula);
  if (!first) return { sure: formula, possible: formula };

  const overOptions = (atom: Term, call: Term, options: NonNullable<Choice['options']>, isUpper: boolean): Term => {
    const variables = copyVariables(options.variables);
    const [guard, value] = [options.guard, options.value].map((each) =>
      substitute(each, [options.subject, ...options.variables], [call.args[0], ...variables]),
    );
    const given = (result: Term): Term => withResult(atom, call, result);
    const chosen = isUpper
      ? exists(variables, and(guard, given(value)))
      : forall(variables, anyOf([not(guard), given(value)]));
    return inlined(regression.regress(ite(exists(variables, guard), chosen, given(literal(null))), 0));
  };
  const bound = (term: Term, isUpper: boolean, depth: number): Term => {
    const { op, args } = term;
    const call = openChoiceIn(term);
    if (!call) return term;
    if (op.kind === 'not') return not(bound(args[0], !isUpper, depth));
    if (op.kind === 'and' || op.kind === 'or') {
      return (op.kind === 'and' ? allOf : anyOf)(args.map((arg) => bound(arg, isUpper, depth)));
    }
    if (op.kind === 'exists') {
      const [variables, body] = opened(term);
      return exists(variables, bound(body, isUpper, depth));
    }
    if (call === term && op.kind === 'reach' && depth < LIMITS.queries.choiceDepth) {
      return bound(pathBound(term, isUpper), isUpper, depth + 1);
    }
    if (call.op.kind !== 'choice') return truth(isUpper);
    const { options, settled } = call.op.choice;
    if (depth >= LIMITS.queries.choiceDepth || call.free.some((each) => !term.free.includes(each))) {
      return truth(isUpper);
    }
    if (options) return bound(overOptions(term, call, options, isUpper), isUpper, depth + 1);
    if (!settled) return truth(isUpper);
    const [when, value] = [settled.when, settled.value].map((each) => substitute(each, settled.parameters, call.args));
    const known = regression.regress(ite(when, withResult(term, call, value), truth(isUpper)), 0);
    return bound(inlined(known), isUpper, depth + 1);
  };
  return {
    sure: bound(formula, false, 0),
    possible: bound(formula, true, 0),
    cause: first.op.kind === 'choice' ? describeChoice(first.op.choice) : 'a path over several new relationships',
  };
}
