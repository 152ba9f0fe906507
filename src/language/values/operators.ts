// Cypher's operators on values, other than comparisons and Boolean connectives.
import { Unsupported } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { spend } from '../../base/work';
import { anyOf, equals } from './compare';
import { printFloat } from './print';
import { componentOf, shifted } from './structured';
import { asList, checkedInteger, isNumber, Structured, type Value, ValueError, wrongType } from './value';

type Operator = (a: Value, b: Value) => Value;

function numeric(
  onIntegers: ((a: bigint, b: bigint) => bigint) | undefined,
  onFloats: (a: number, b: number) => number,
): Operator {
  return (a, b) => {
    if (a === null || b === null) return null;
    if (a instanceof Structured || b instanceof Structured) throw new Unsupported('arithmetic on dates and times');
    if (!isNumber(a) || !isNumber(b)) return wrongType(isNumber(a) ? b : a, 'a number');
    const exact = onIntegers && typeof a === 'bigint' && typeof b === 'bigint';
    return exact ? checkedInteger(onIntegers(a, b)) : onFloats(Number(a), Number(b));
  };
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new ValueError('division by zero');
  return value;
}

const addNumbers = numeric(
  (a, b) => a + b,
  (a, b) => a + b,
);

/** A list or a text can double with each step of a statement. */
function stepsToCopy(value: Value): number {
  if (Array.isArray(value)) return value.length;
  return typeof value === 'string' ? Math.floor(value.length / 4) : 0;
}

/** What a value contributes when it is added to a string. */
function asAddedText(value: Value): string {
  if (value instanceof Structured) throw new Unsupported('arithmetic on dates and times');
  if (typeof value === 'number') return printFloat(value);
  if (typeof value === 'string' || typeof value === 'bigint') return String(value);
  throw new Unsupported('adding a string to a value that is neither a string nor a number');
}

function add(a: Value, b: Value): Value {
  if (a === null || b === null) return null;
  spend(stepsToCopy(a) + stepsToCopy(b));
  if (Array.isArray(a) || Array.isArray(b)) return [...asList(a), ...asList(b)];
  if (a instanceof Structured && b instanceof Structured) return shifted(a, b);
  if (typeof a === 'string' || typeof b === 'string') return asAddedText(a) + asAddedText(b);
  return addNumbers(a, b);
}

function concatenate(a: Value, b: Value): Value {
  if (a === null || b === null) return null;
  const areAlike = (typeof a === 'string' && typeof b === 'string') || (Array.isArray(a) && Array.isArray(b));
  return areAlike ? add(a, b) : wrongType(a, 'two strings or two lists');
}

function onStrings(test: (a: string, b: string) => boolean): Operator {
  return (a, b) => (typeof a === 'string' && typeof b === 'string' ? test(a, b) : null);
}

const UNSHARED_SYNTAX = [
  // Flags, look-arounds and named groups.
  /\(\?[^:]/,
  // Escapes other than \d, \w, \s and those of punctuation.
  /\\[^dwsDWS\W]/,
  // Possessive quantifiers.
  /[*+?}]\+/,
  // Intersections and unions of classes.
  /&&|\[[^\]]*\[/,
  // A repeated group.
  /\)[*+{]/,
];
const PRINTABLE_ASCII = /^[ -~]*$/;

/** Only the syntax on which Java and JavaScript agree, and no repeated group, which can take for ever. */
export function sharedPattern(pattern: string, text: string, wrap: (body: string) => string, flags = ''): RegExp {
  const body = pattern.replace(/^\(\?i\)/, '');
  const ignoresCase = body !== pattern;
  const isShared = !UNSHARED_SYNTAX.some((syntax) => syntax.test(body));
  if (isShared && PRINTABLE_ASCII.test(text + body) && text.length <= LIMITS.values.matchedText) {
    try {
      return new RegExp(wrap(body), ignoresCase ? `${flags}i` : flags);
    } catch {
      // Java may accept it; reported below.
    }
  }
  throw new Unsupported(`the regular expression '${pattern}'`);
}

export const OPERATORS = {
  '+': add,
  '||': concatenate,
  '-': numeric(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  '*': numeric(
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  '/': numeric(
    (a, b) => a / divisor(b),
    (a, b) => a / b,
  ),
  '%': numeric(
    (a, b) => a % divisor(b),
    (a, b) => a % b,
  ),
  '^': numeric(undefined, (a, b) => a ** b),
  IN: (a, b) => (b === null ? null : anyOf(asList(b).map((item) => equals(a, item)))),
  'STARTS WITH': onStrings((a, b) => a.startsWith(b)),
  'ENDS WITH': onStrings((a, b) => a.endsWith(b)),
  CONTAINS: onStrings((a, b) => a.includes(b)),
  '=~': onStrings((text, pattern) => sharedPattern(pattern, text, (body) => `^(?:${body})$`).test(text)),
} satisfies Record<string, Operator>;

export type ValueOperator = keyof typeof OPERATORS;

/** `subject[index]` on a list or a map. */
export function subscript(subject: Value, index: Value): Value {
  if (subject === null || index === null) return null;
  if (subject instanceof Structured) return componentOf(subject, index);
  if (subject instanceof Map) {
    return typeof index === 'string' ? (subject.get(index) ?? null) : wrongType(index, 'a key');
  }
  if (!Array.isArray(subject)) return wrongType(subject, 'a list or a map');
  return typeof index === 'bigint' ? (subject.at(Number(index)) ?? null) : wrongType(index, 'an integer');
}

/** `subject[from..to]`; an open end is undefined. */
export function slice(subject: Value, from: Value = 0n, to?: Value): Value {
  if (subject === null || from === null || to === null) return null;
  const position = (bound: Value): number =>
    typeof bound === 'bigint' ? Number(bound) : wrongType(bound, 'an integer');
  return asList(subject).slice(position(from), to === undefined ? undefined : position(to));
}
