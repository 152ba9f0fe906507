// The static types that Cypher's operators take and give.
import type { Expression } from '../cypher/ast';
import type { ValueOperator } from '../values/operators';
import type { Faults } from './faults';
import {
  ANY,
  BOOLEAN,
  describeType,
  DURATION,
  either,
  FLOAT,
  INSTANT,
  INTEGER,
  isSurely,
  itemsOf,
  LIST,
  listOf,
  mayBe,
  merged,
  NUMBER,
  type StaticType,
  STRING,
} from './static-types';

type Overload = [left: StaticType, right: StaticType, result: StaticType];

const ON_NUMBERS: Overload[] = [
  [INTEGER, INTEGER, INTEGER],
  [FLOAT, NUMBER, FLOAT],
  [NUMBER, FLOAT, FLOAT],
];

const ON_TIMES: Overload[] = [
  [DURATION, DURATION, DURATION],
  [INSTANT, DURATION, INSTANT],
];

const OVERLOADS: Record<ValueOperator, Overload[]> = {
  '+': [
    ...ON_NUMBERS,
    ...ON_TIMES,
    [DURATION, INSTANT, INSTANT],
    [STRING, either(STRING, NUMBER), STRING],
    [NUMBER, STRING, STRING],
    [LIST, ANY, LIST],
    [ANY, LIST, LIST],
  ],
  '-': [...ON_NUMBERS, ...ON_TIMES],
  '*': [...ON_NUMBERS, [DURATION, NUMBER, DURATION], [NUMBER, DURATION, DURATION]],
  '/': [...ON_NUMBERS, [DURATION, NUMBER, DURATION]],
  '%': ON_NUMBERS,
  '^': [[NUMBER, NUMBER, FLOAT]],
  '||': [
    [STRING, STRING, STRING],
    [LIST, LIST, LIST],
  ],
  IN: [[ANY, LIST, BOOLEAN]],
  '=~': [[STRING, STRING, BOOLEAN]],
  CONTAINS: [[ANY, ANY, BOOLEAN]],
  'STARTS WITH': [[ANY, ANY, BOOLEAN]],
  'ENDS WITH': [[ANY, ANY, BOOLEAN]],
};

type Operation = Expression & { kind: 'operator' };

export function checkOperator(operation: Operation, left: StaticType, right: StaticType, faults: Faults): StaticType {
  const { operator } = operation;
  const fitting = OVERLOADS[operator].filter(([first, second]) => mayBe(left, first) && mayBe(right, second));
  if (fitting.length === 0) {
    faults.reject(`${operator} cannot join ${describeType(left)} and ${describeType(right)}`, operation);
    return ANY;
  }
  if (operator !== 'IN' && isSurely(left, LIST) && isSurely(right, LIST) && fitting[0][2] === LIST) {
    return listOf(merged([itemsOf(left), itemsOf(right)]));
  }
  return either(...fitting.map(([, , result]) => result));
}
