// Translates function calls, other than those of aggregates.
import { Unsupported } from '../../../base/errors';
import type { Call, Expression } from '../../../language/cypher/ast';
import { isAggregate } from '../../../language/cypher/walk';
import { ENTITIES } from '../../../language/procedures/templates';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../../../language/values/functions';
import { sampleOf } from '../../../language/values/structured';
import { chosen, compare, hasType, literal, newChoice, uuid } from '../../terms/atoms';
import { allOf, and, ite, not } from '../../terms/boolean';
import { type Term, TRUE } from '../../terms/term';
import { newUuidSource } from '../../terms/uuid-source';
import { firstOf, mapCases, nullIf } from '../symbolic/cases';
import { isMissing } from '../symbolic/coercions';
import { equality } from '../symbolic/predicates';
import { isInRule, type Reader } from '../symbolic/reader';
import { flat, fromValue, isAlwaysNull, type Symbolic } from '../symbolic/symbolic';
import { outlinedCall } from './call-outlines';
import { onCollection, throughOnly } from './collections';
import type { Evaluator } from './evaluator';
import { checkArguments } from './failing-calls';
import { GRAPH_FUNCTIONS, onEntity, snapshotOf } from './graph-functions';

const SORTING_FUNCTIONS = /^apoc\.coll\.sort(nodes|maps|text)?$/;

export function translateCall(call: Call, evaluator: Evaluator): Symbolic {
  const { name } = call;
  if (isAggregate(call)) throw new Unsupported(`${name}() in this place`);
  if (name === 'coalesce') return firstNotNull(call.args, evaluator);
  const args = call.args.map((arg) => evaluator.value(arg));
  checkArguments(name, args, evaluator);
  const [first] = args;
  if (name === ENTITIES) return withoutIds(first);
  if (name === 'nullif' && args.length === 2) return nullIf(equality(first, args[1], evaluator).yes, first);
  if (name === 'rand') return randomFraction(evaluator);
  if (UUID_FUNCTIONS.has(name) && !isInRule(evaluator.reader)) return flat(uuid(newUuidSource(), evaluator.row));
  const clock = clockType(name, args.length);
  if (clock) return flat(clockReading(name, clock, evaluator.reader));
  if (first?.kind === 'collection' && SORTING_FUNCTIONS.test(name)) {
    return onCollection(name, first, evaluator) ?? onTerms(name, args, evaluator);
  }
  return args.length === 1 ? onOneValue(name, first, evaluator) : onTerms(name, args, evaluator);
}

function mayHoldIds(value: Symbolic): boolean {
  switch (value.kind) {
    case 'entity':
      return false;
    case 'list':
      return value.items.some(mayHoldIds);
    case 'cases':
      return value.cases.some((each) => mayHoldIds(each.value));
    case 'collection':
    case 'only':
      return mayHoldIds(value.item);
    case 'value':
      return !isAlwaysNull(value) && value.content !== 'any';
    case 'truth':
    case 'map':
    case 'snapshot':
      return !isAlwaysNull(value);
  }
}

function withoutIds(value: Symbolic): Symbolic {
  if (mayHoldIds(value)) throw new Unsupported('a procedure that is given ids in the place of nodes or relationships');
  return value;
}

function firstNotNull(args: Expression[], evaluator: Evaluator): Symbolic {
  const values: Symbolic[] = [];
  for (const [index, arg] of args.entries()) {
    values.push(evaluator.onlyIf(() => allOf(values.slice(0, index).map(isMissing))).value(arg));
  }
  const last = values.length - 1;
  return firstOf(values.map((value, index) => ({ when: index === last ? TRUE : not(isMissing(value)), value })));
}

function randomFraction(evaluator: Evaluator): Symbolic {
  const { term } = evaluator.unknown('rand()');
  const isFraction = and(hasType(term, 'FLOAT'), compare('<=', literal(0), term), compare('<', term, literal(1)));
  return flat(ite(isFraction, term, literal(0)));
}

/** The same throughout a statement, except that each batch has its own. */
function clockReading(name: string, type: NonNullable<ReturnType<typeof clockType>>, { clocks }: Reader): Term {
  const known = clocks.readings.get(name);
  if (known) return known;
  const call = clocks.row.length === 0 ? name : undefined;
  const time = chosen(newChoice('value', 'now', { approximates: 'the current time', call }), clocks.row);
  const reading = ite(hasType(time, type), time, literal(type === 'INTEGER' ? 0n : sampleOf(type, 0)));
  clocks.readings.set(name, reading);
  return reading;
}

/** The general case, which makes no use of the shapes of the arguments. */
function onTerms(name: string, args: Symbolic[], evaluator: Evaluator): Symbolic {
  const pure = pureFunction(name);
  const result = pure ? evaluator.applied(pure, args) : evaluator.unknown(`the function ${name}()`);
  return outlinedCall(result, name, args, evaluator);
}

function onOneValue(name: string, argument: Symbolic, evaluator: Evaluator): Symbolic {
  return mapCases(argument, (leaf) => byShape(name, leaf, evaluator) ?? onTerms(name, [leaf], evaluator));
}

/** Undefined if the shape of the argument does not tell the result. */
function byShape(name: string, leaf: Symbolic, evaluator: Evaluator): Symbolic | undefined {
  switch (leaf.kind) {
    case 'list':
      return onList(name, leaf.items);
    case 'map':
      return name === 'properties' ? leaf : undefined;
    case 'collection':
      return onCollection(name, leaf, evaluator);
    case 'entity':
      return onEntity(name, leaf, evaluator);
    case 'only':
      if (name === 'properties') return snapshotOf(leaf, isMissing(leaf), evaluator);
      return throughOnly(leaf, evaluator, (item, inner) => onOneValue(name, item, inner));
    case 'value':
    case 'truth':
    case 'snapshot':
    case 'cases':
      return isAlwaysNull(leaf) && GRAPH_FUNCTIONS.has(name) ? leaf : undefined;
  }
}

function onList(name: string, items: Symbolic[]): Symbolic | undefined {
  switch (name) {
    case 'size':
      return fromValue(BigInt(items.length));
    case 'head':
      return items.at(0) ?? fromValue(null);
    case 'last':
      return items.at(-1) ?? fromValue(null);
    case 'tail':
      return { kind: 'list', items: items.slice(1) };
    default:
      return undefined;
  }
}
