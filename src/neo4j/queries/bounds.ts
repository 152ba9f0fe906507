// A formula may depend on choices that no query can make. It then lies between two formulas that do not.
import { LIMITS } from '../../base/limits';
import type { Regression } from '../../logic/regression/regress';
import { literal } from '../../logic/terms/atoms';
import { allOf, and, anyOf, ite, not, truth } from '../../logic/terms/boolean';
import { copyVariables, exists, forall, opened, reach, replace, stepOf, substitute } from '../../logic/terms/rewrite';
import { type Choice, FALSE, subterms, type Term } from '../../logic/terms/term';
import { describeChoice } from './operators';
import { splitStep } from './paths';

/** A choice that no Cypher function makes, or a path that takes other steps than stored relationships. */
function isOpenChoice({ op, args }: Term): boolean {
  if (op.kind === 'reach') return splitStep(args[0]).across !== FALSE;
  return op.kind === 'choice' && op.choice.call === undefined;
}

const openChoiceIn = (term: Term): Term | undefined => subterms([term]).find(isOpenChoice);

/** The same term twice if there is no choice. */
export interface Bounds {
  /** Implies the formula. */
  sure: Term;
  /** Is implied by it. */
  possible: Term;
  /** What the gap between them is due to. */
  cause?: string;
}

const inlined = (formula: Term): Term =>
  replace(
    formula,
    ({ op, args }, rewrite) =>
      op.kind === 'defined'
        ? rewrite(substitute(op.definition.body, op.definition.parameters, args.map(rewrite)))
        : undefined,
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

/** The atom, for some or for all of the values that the call may have. */
function overOptions(atom: Term, call: Term, options: NonNullable<Choice['options']>, isUpper: boolean): Term {
  const variables = copyVariables(options.variables);
  const forCall = (term: Term): Term =>
    substitute(term, [options.subject, ...options.variables], [call.args[0], ...variables]);
  const guard = forCall(options.guard);
  const value = forCall(options.value);
  const chosen = isUpper
    ? exists(variables, and(guard, withResult(atom, call, value)))
    : forall(variables, anyOf([not(guard), withResult(atom, call, value)]));
  return ite(exists(variables, guard), chosen, withResult(atom, call, literal(null)));
}

/** The atom where the call's value is settled, and the trivial bound elsewhere. */
function whereSettled(atom: Term, call: Term, settled: NonNullable<Choice['settled']>, isUpper: boolean): Term {
  const when = substitute(settled.when, settled.parameters, call.args);
  const value = substitute(settled.value, settled.parameters, call.args);
  return ite(when, withResult(atom, call, value), truth(isUpper));
}

/** A bound of the atom that lacks this call, though it may have others. Undefined if nothing is known of the call. */
function withoutCall(atom: Term, call: Term, isUpper: boolean, regression: Regression): Term | undefined {
  const { op } = call;
  if (call === atom && op.kind === 'reach') return pathBound(atom, isUpper);
  const readsInnerVariable = call.free.some((each) => !atom.free.includes(each));
  if (op.kind !== 'choice' || readsInnerVariable) return undefined;
  const { options, settled } = op.choice;
  if (options) return inlined(regression.regress(overOptions(atom, call, options, isUpper), 0));
  if (settled) return inlined(regression.regress(whereSettled(atom, call, settled, isUpper), 0));
  return undefined;
}

/** `depth` counts the calls that have been spelt out on the way here. */
function boundOf(term: Term, isUpper: boolean, regression: Regression, depth = 0): Term {
  const { op, args } = term;
  const call = openChoiceIn(term);
  if (!call) return term;
  const ofPart = (part: Term): Term => boundOf(part, isUpper, regression, depth);
  if (op.kind === 'not') return not(boundOf(args[0], !isUpper, regression, depth));
  if (op.kind === 'and') return allOf(args.map(ofPart));
  if (op.kind === 'or') return anyOf(args.map(ofPart));
  if (op.kind === 'exists') {
    const [variables, body] = opened(term);
    return exists(variables, ofPart(body));
  }
  const closer = depth < LIMITS.queries.choiceDepth ? withoutCall(term, call, isUpper, regression) : undefined;
  return closer ? boundOf(closer, isUpper, regression, depth + 1) : truth(isUpper);
}

/** Throws TooLarge. */
export function boundsOf(regressed: Term, regression: Regression): Bounds {
  const formula = inlined(regressed);
  const first = openChoiceIn(formula);
  if (!first) return { sure: formula, possible: formula };
  return {
    sure: boundOf(formula, false, regression),
    possible: boundOf(formula, true, regression),
    cause: first.op.kind === 'choice' ? describeChoice(first.op.choice) : 'a path over several new relationships',
  };
}
