// The functions that fail on some arguments of the right type, or on null.
import type { Call, Expression } from '../../../language/cypher/ast';
import { descendants } from '../../../language/cypher/walk';
import { refusalsOf } from '../../../language/values/argument-types';
import { type PureFunction, pureFunction } from '../../../language/values/functions';
import { compare, equal, literal } from '../../terms/atoms';
import { and, anyOf, not, or } from '../../terms/boolean';
import { FALSE, type Term } from '../../terms/term';
import { isMissing } from '../symbolic/coercions';
import { someForm } from '../symbolic/outlines';
import { hasKnownType, isNullValue } from '../symbolic/refusals';
import type { Symbolic } from '../symbolic/symbolic';
import type { Evaluator } from './evaluator';

interface Hazard {
  names: RegExp;
  /** The arguments that matter. It never fails if they are all harmless literals. */
  suspects(args: Expression[]): Expression[];
  fails(args: Symbolic[], evaluator: Evaluator): Term;
}

/** Among the arguments after the first. */
function hasNegative(args: Symbolic[], evaluator: Evaluator): Term {
  const isNegative = anyOf(args.slice(1).map((arg) => compare('<', evaluator.term(arg), literal(0n))));
  return isNegative === FALSE ? FALSE : and(isNegative, not(anyOf(args.map(isMissing))));
}

function hasNullField(map: Symbolic | undefined, keys: RegExp): Term {
  if (!map) return FALSE;
  return someForm(map, (form) => {
    const entries = form.kind === 'map' ? [...form.entries] : [];
    return anyOf(entries.map(([key, value]) => (keys.test(key) ? isNullValue(value) : FALSE)));
  });
}

/** A text is read whatever it holds, or is an unreadable date. */
const fieldsOf = (args: Expression[]): Expression[] =>
  args.flatMap((arg) => {
    if (arg.kind === 'map') return arg.entries.map(({ value }) => value);
    return arg.kind === 'variable' ? [arg] : [];
  });

const HAZARDS: Hazard[] = [
  { names: /^(right|round)$/, suspects: (args) => args.slice(1), fails: hasNegative },
  {
    names: /^(substring|left)$/,
    suspects: (args) => args.slice(1),
    fails(args, evaluator) {
      const isNegative = hasNegative(args, evaluator);
      if (isNegative === FALSE) return FALSE;
      // Neo4j does not look at the numbers if the text is empty.
      const size = evaluator.term(evaluator.applied(pureFunction('size') as PureFunction, args.slice(0, 1)));
      return and(isNegative, compare('<', literal(0n), size));
    },
  },
  {
    names: /^range$/,
    suspects: (args) => (args.length > 2 ? [{ kind: 'list', items: args }] : args),
    fails: (args, evaluator) =>
      or(...args.map(isNullValue), args.length > 2 ? equal(evaluator.term(args[2]), literal(0n)) : FALSE),
  },
  {
    names: /^(date|(local)?(date)?time)$/,
    suspects: fieldsOf,
    fails: ([map]) => hasNullField(map, /^(epoch(millis|seconds)|date|time|datetime|timezone)$/i),
  },
  { names: /^duration$/, suspects: fieldsOf, fails: ([map]) => hasNullField(map, /^/) },
  {
    names: /^(datetime\.fromepoch(millis)?|(date|(local)?(date)?time)\.truncate)$/,
    suspects: (args) => args,
    fails: (args) => anyOf(args.slice(0, 2).map(isNullValue)),
  },
];

const hazardOf = (name: string): Hazard | undefined => HAZARDS.find(({ names }) => names.test(name));

function isHarmless(argument: Expression): boolean {
  if (argument.kind !== 'literal') return false;
  return typeof argument.value === 'bigint' ? argument.value >= 0n : argument.value !== null;
}

const callMayFail = ({ name, args }: Call): boolean =>
  hazardOf(name)
    ?.suspects(args)
    .some((each) => !isHarmless(each)) ?? false;

/** Whether an expression in the tree may fail, as far as the syntax tells. */
export const mayFail = (tree: unknown): boolean =>
  descendants(tree).some((node) => node.kind === 'dynamicLabel' || (node.kind === 'call' && callMayFail(node)));

function hasRefusedType(name: string, args: Symbolic[]): Term {
  const refusals = refusalsOf(name).slice(0, args.length);
  const isRefused = anyOf(refusals.map((refuses, index) => hasKnownType(args[index], refuses)));
  return isRefused === FALSE ? FALSE : and(isRefused, not(anyOf(args.map(isMissing))));
}

/** `name` is that of a function or an operator. */
export function checkArguments(name: string, args: Symbolic[], evaluator: Evaluator): void {
  evaluator.failsIf(() => hasRefusedType(name, args));
  const hazard = hazardOf(name);
  if (hazard) evaluator.failsIf(() => hazard.fails(args, evaluator));
}

/** For a part of a statement that is not translated. */
export function checkUntranslated(tree: unknown, what: string, evaluator: Evaluator): void {
  evaluator.failsIf(() => (mayFail(tree) ? evaluator.test(what) : FALSE));
}
