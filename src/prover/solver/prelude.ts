// Cypher's values in SMT-LIB. Every real database has an image under this encoding, which is what makes a proof sound:
//  - A string is its place in the order of all strings. `origin` is 0 unless it was generated as a UUID.
//  - A list is its class under Cypher's =, and a code for the type of its items.
//  - Any other value is its type and its rank within that type.
//  - A float is a real, and rounding is any function that respects the order of the problem's own numbers.
import {
  SCALAR_TYPES,
  type ScalarType,
  STRUCTURED_TYPES,
  TEMPORAL_TYPES,
  type TypeName,
} from '../../language/values/value';

export const OTHER_TYPES: TypeName[] = [...STRUCTURED_TYPES, 'MAP', 'NODE', 'RELATIONSHIP', 'PATH', 'VECTOR'];
export const EMPTY_LIST = 0;
/** The code of a list whose items all have this type. */
export const itemsCode = (type: ScalarType): number => SCALAR_TYPES.indexOf(type) + 1;

export const VALUE_SORT = `(declare-datatypes ((Value 0)) (((null) (bool (truth Bool)) (int (whole Int)) (float (real Real))
  (text (place Real) (origin Int)) (list (class Int) (items Int)) (other (kind Int) (rank Real)))))`;

/** A function that the script defines, if it is called. */
interface Macro {
  name: string;
  text: string;
}

const isOrderedOther = `(and (is-other a) (is-other b) (= (kind a) (kind b)) (<= 0 (kind a) ${TEMPORAL_TYPES.length - 1}))`;

/** `booleans` says when it holds of two of those, and `rest` adds cases. Of two lists, nothing is known. */
const comparison = (name: string, relation: string, booleans: string, rest = ''): Macro => ({
  name,
  text: `(declare-fun ${name}_lists (Value Value) Bool)
(define-fun ${name} ((a Value) (b Value)) Bool
  (or (and (is_number a) (is_number b) (${relation} (number a) (number b)))
      (and (is-text a) (is-text b) (${relation} (place a) (place b)))
      (and (is-bool a) (is-bool b) ${booleans})
      (and ${isOrderedOther} (${relation} (rank a) (rank b)))
      (and (is-list a) (is-list b) (${name}_lists a b))${rest}))`,
});

/** From its results on two integers, on any other two numbers, and on the `rest`. */
const arithmetic = (
  name: string,
  integers: string,
  floats: string,
  rest = `(other (${name}_kind a b) (${name}_rank a b))`,
): Macro => ({
  name,
  text: `(declare-fun ${name}_kind (Value Value) Int) (declare-fun ${name}_rank (Value Value) Real)
(define-fun ${name} ((a Value) (b Value)) Value
  (ite (or (is-null a) (is-null b)) null
  (ite (and (is-int a) (is-int b)) (int ${integers})
  (ite (and (is_number a) (is_number b)) (float ${floats})
  ${rest}))))`,
});

const STRINGS = itemsCode('STRING');
const INTEGERS = itemsCode('INTEGER');

/** Its text is supplied for each problem. */
const ROUNDED: Macro = { name: 'rounded', text: '' };

/** Each comes after those that it uses. */
const MACROS: Macro[] = [
  { name: 'is_number', text: '(define-fun is_number ((a Value)) Bool (or (is-int a) (is-float a)))' },
  { name: 'number', text: '(define-fun number ((a Value)) Real (ite (is-int a) (to_real (whole a)) (real a)))' },
  {
    name: 'key',
    text: '(define-fun key ((a Value)) Value (ite (is-int a) (float (to_real (whole a))) (ite (is-list a) (list (class a) 0) a)))',
  },
  comparison('less', '<', '(not (truth a)) (truth b)'),
  comparison('at_most', '<=', '(=> (truth a) (truth b))', ' (and (is-other a) (= a b))'),
  comparison('not_less', '>=', '(=> (truth b) (truth a))'),
  comparison('not_at_most', '>', '(truth a) (not (truth b))'),
  ROUNDED,
  {
    name: 'as_float',
    text: '(define-fun as_float ((a Value)) Real (ite (is-int a) (rounded (to_real (whole a))) (real a)))',
  },
  {
    name: 'float_sum',
    text: `(define-fun float_sum ((x Real) (y Real)) Real (let ((z (rounded (+ x y))))
  (ite (or (and (>= y 0.0) (< z x)) (and (<= y 0.0) (> z x))) x (ite (or (and (>= x 0.0) (< z y)) (and (<= x 0.0) (> z y))) y z))))`,
  },
  { name: 'quotient', text: '(define-fun quotient ((x Int) (y Int)) Int (ite (>= x 0) (div x y) (- (div (- x) y))))' },
  {
    name: 'joined',
    text: `(declare-fun joined_class (Value Value) Int) (declare-fun joined_items (Value Value) Int)
(declare-fun joined_place (Value Value) Real) (declare-fun joined_origin (Value Value) Int)
(declare-fun joined_kind (Value Value) Int) (declare-fun joined_rank (Value Value) Real)
(define-fun item_code ((a Value)) Int (ite (is-list a) (items a) (ite (is-text a) ${STRINGS} (ite (is-int a) ${INTEGERS} (- 1)))))
(define-fun joined ((a Value) (b Value)) Value
  (ite (or (is-null a) (is-null b)) null
  (ite (or (is-list a) (is-list b))
    (list (joined_class a b) (ite (and (<= 1 (item_code b) ${SCALAR_TYPES.length}) (or (= (item_code a) ${EMPTY_LIST}) (= (item_code a) (item_code b)))) (item_code b) (joined_items a b)))
  (ite (or (is-text a) (is-text b)) (text (joined_place a b) (joined_origin a b))
  (other (joined_kind a b) (joined_rank a b))))))`,
  },
  arithmetic('plus', '(+ (whole a) (whole b))', '(float_sum (as_float a) (as_float b))', '(joined a b)'),
  arithmetic('minus', '(- (whole a) (whole b))', '(float_sum (as_float a) (- (as_float b)))'),
  arithmetic('times', '(* (whole a) (whole b))', '(rounded (* (as_float a) (as_float b)))'),
  arithmetic('divided', '(quotient (whole a) (whole b))', '(rounded (/ (as_float a) (as_float b)))'),
  arithmetic('remainder', '(- (whole a) (* (whole b) (quotient (whole a) (whole b))))', '(remainder_rank a b)'),
];

export const ORDERING_MACROS = { '<': 'less', '<=': 'at_most', '!<': 'not_less', '!<=': 'not_at_most' };
export const OPERATOR_MACROS = new Map([
  ['+', 'plus'],
  ['||', 'joined'],
  ['-', 'minus'],
  ['*', 'times'],
  ['/', 'divided'],
  ['%', 'remainder'],
]);

/** Rounding leaves each of `points`, which are floats in ascending order, where it is, and never crosses one. */
export function roundingMacro(points: string[] | undefined): string {
  if (!points) return '(define-fun rounded ((x Real)) Real x)';
  const clamp = (inner: string, point: string): string =>
    `(let ((y ${inner})) (ite (or (and (>= x ${point}) (< y ${point})) (and (<= x ${point}) (> y ${point}))) ${point} y))`;
  const rounded = points.reduce(clamp, '(any_rounding x)');
  return `(declare-fun any_rounding (Real) Real)\n(define-fun rounded ((x Real)) Real ${rounded})`;
}

/** The macros that `text` needs, in order. */
export function macrosFor(text: string, rounding: string): string[] {
  const needed: string[] = [];
  for (const macro of MACROS.toReversed()) {
    const call = `(${macro.name} `;
    const isCalled = text.includes(call) || needed.some((each) => each.includes(call));
    if (isCalled) needed.unshift(macro === ROUNDED ? rounding : macro.text);
  }
  return needed;
}

const CONSTRUCTORS: Partial<Record<TypeName, string>> = {
  NULL: 'null',
  BOOLEAN: 'bool',
  INTEGER: 'int',
  FLOAT: 'float',
  STRING: 'text',
  LIST: 'list',
};

export function typeTest(type: TypeName, value: string): string {
  const constructor = CONSTRUCTORS[type];
  if (constructor) return `(is-${constructor} ${value})`;
  return `(let ((v ${value})) (and (is-other v) (= (kind v) ${OTHER_TYPES.indexOf(type)})))`;
}

/** That the value is a list whose items all have this type. */
export const listTest = (items: ScalarType, value: string): string =>
  `(let ((v ${value})) (and (is-list v) (or (= (items v) ${EMPTY_LIST}) (= (items v) ${itemsCode(items)}))))`;
