// Translates function calls.
import type { Call } from '../cypher/ast';
import { isAggregate } from '../cypher/walk';
import { Unsupported } from '../errors';
import { chosen, equal, hasType, literal, newChoice, newUuidSource, same, uuid } from '../logic/atoms';
import { and, implies, ite, not } from '../logic/boolean';
import { forall } from '../logic/rewrite';
import { type Choice, freshVariable, type Term, TRUE } from '../logic/term';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../values/functions';
import { sampleOf } from '../values/structured';
import type { Evaluator } from './expression';
import { equality, isOfType } from './predicates';
import { memoized } from './row-writes';
import {
  type EntityValue,
  firstOf,
  flat,
  fromValue,
  isMissing,
  isNullEntity,
  mapCases,
  type Symbolic,
} from './symbolic';

const identifiers = new Map<string, Choice>();

/** Ids tell apart the nodes, and the relationships, that one transaction can see. */
function identifier(name: 'id' | 'elementid', entity: Term): Term {
  const key = `${name} ${entity.sort}`;
  let choice = identifiers.get(key);
  if (!choice) {
    identifiers.set(key, (choice = newChoice('value', name, { approximates: `${name}()` })));
    const [a, b] = [freshVariable(entity.sort), freshVariable(entity.sort)];
    const typed = forall([a], hasType(chosen(choice, [a]), name === 'id' ? 'INTEGER' : 'STRING'));
    choice.axiom = and(typed, forall([a, b], implies(equal(chosen(choice, [a]), chosen(choice, [b])), same(a, b))));
  }
  return chosen(choice, [entity]);
}

function onEntity(name: string, entity: EntityValue, evaluator: Evaluator): Symbolic | undefined {
  const { term, types, ends, nullable } = entity;
  const orNull = (value: Term): Symbolic => flat(ite(isNullEntity(entity), literal(null), value));
  if (name === 'id' || name === 'elementid') return orNull(identifier(name, term));
  if (name === 'properties') {
    const read = (key: string): Term => evaluator.term(evaluator.lookUp(entity, key));
    return { kind: 'snapshot', entity, row: evaluator.rows.variables, read: memoized(read) };
  }
  if (name === 'type' && types) {
    const [first, ...others] = types;
    return orNull(
      others.reduce(
        (rest, type) => ite(isOfType(entity, type, evaluator.reader.time), literal(type), rest),
        literal(first),
      ),
    );
  }
  if ((name === 'startnode' || name === 'endnode') && ends && !nullable) {
    return { kind: 'entity', term: ends[name === 'startnode' ? 0 : 1], nullable };
  }
  return /^(type|labels|keys)$/.test(name) ? evaluator.unknown(`${name}()`, 'flat') : undefined;
}

function clockReading(type: NonNullable<ReturnType<typeof clockType>>, { reader }: Evaluator): Term {
  let reading = reader.clocks.get(type);
  if (!reading) {
    const time = chosen(newChoice('value', 'now', { approximates: 'the current time' }), []);
    reading = ite(hasType(time, type), time, literal(type === 'INTEGER' ? 0n : sampleOf(type, 0)));
    reader.clocks.set(type, reading);
  }
  return reading;
}

export function translateCall(call: Call, evaluator: Evaluator): Symbolic {
  const { name } = call;
  const { reader, rows } = evaluator;
  if (isAggregate(call)) throw new Unsupported(`${name}() in this place`);
  const args = call.args.map((arg) => evaluator.value(arg));
  if (name === 'coalesce') {
    return firstOf(
      args.map((value, index) => ({ when: index === args.length - 1 ? TRUE : not(isMissing(value)), value })),
    );
  }
  if (name === 'nullif' && args.length === 2) {
    return firstOf([
      { when: equality(args[0], args[1], evaluator).yes, value: fromValue(null) },
      { when: TRUE, value: args[0] },
    ]);
  }
  if (UUID_FUNCTIONS.has(name) && !reader.reads)
    return flat(uuid(newUuidSource(), [...reader.outer, ...rows.variables]));
  const clock = clockType(name, args.length);
  if (clock) return flat(clockReading(clock, evaluator));
  if (name === 'rand') return evaluator.unknown('rand()', 'flat');
  const pure = pureFunction(name);
  const general = (values: Symbolic[]): Symbolic =>
    pure ? evaluator.applied(pure, values) : evaluator.unknown(`the function ${name}()`);
  if (args.length !== 1) return general(args);
  return mapCases(args[0], (only) => {
    if (only.kind === 'list' && name === 'size') return fromValue(BigInt(only.items.length));
    if (only.kind === 'map' && name === 'properties') return only;
    return (only.kind === 'entity' ? onEntity(name, only, evaluator) : undefined) ?? general([only]);
  });
}
