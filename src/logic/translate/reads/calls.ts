// Translates function calls.
import { Unsupported } from '../../../base/errors';
import { memoized } from '../../../base/remembering';
import type { Call } from '../../../language/cypher/ast';
import { isAggregate } from '../../../language/cypher/walk';
import { ENTITIES } from '../../../language/procedures/templates';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../../../language/values/functions';
import { sampleOf } from '../../../language/values/structured';
import { chosen, compare, element, equal, hasType, label, literal, newChoice, same, uuid } from '../../terms/atoms';
import { and, anyOf, ite, not, or } from '../../terms/boolean';
import { forall } from '../../terms/rewrite';
import { type Choice, freshVariable, type Term, TRUE } from '../../terms/term';
import { newUuidSource } from '../../terms/uuid-source';
import { equality, isOfType } from '../symbolic/predicates';
import {
  constantValue,
  type EntityValue,
  firstOf,
  flat,
  fromValue,
  isMissing,
  isNullEntity,
  mapCases,
  type Symbolic,
} from '../symbolic/symbolic';
import { collection, onCollection, throughOnly } from './collections';
import type { Evaluator } from './expression';
import { ANY_OTHER_NAME } from './names';

const GRAPH_FUNCTIONS = /^(id|elementid|type|labels|keys|properties|startnode|endnode)$/;

const identifiers = new Map<string, Choice>();

/** Ids tell apart the nodes, and the relationships, that one transaction can see. */
function identifier(name: 'id' | 'elementid', entity: Term): Term {
  const key = `${name} ${entity.sort}`;
  let choice = identifiers.get(key);
  if (!choice) {
    identifiers.set(key, (choice = newChoice('value', name, { approximates: `${name}()`, call: name })));
    const a = freshVariable(entity.sort);
    const b = freshVariable(entity.sort);
    const typed = forall([a], hasType(chosen(choice, [a]), name === 'id' ? 'INTEGER' : 'STRING'));
    const first = chosen(choice, [a]);
    const second = chosen(choice, [b]);
    const areOrdered =
      name === 'id' ? not(equal(first, second)) : or(compare('<', first, second), compare('<', second, first));
    choice.axiom = and(typed, forall([a, b], or(same(a, b), areOrdered)));
  }
  return chosen(choice, [entity]);
}

/** A text that is none of the `known` names. */
function otherName(known: string[], evaluator: Evaluator): Term {
  const { term } = evaluator.unknown('the name of a label or type', 'flat');
  const isOther = and(hasType(term, 'STRING'), ...known.map((name) => not(equal(term, literal(name)))));
  return ite(isOther, term, literal(ANY_OTHER_NAME));
}

function typeOf(entity: EntityValue, time: number, evaluator: Evaluator): Term {
  const known = entity.types ?? evaluator.reader.vocabulary?.().types ?? [];
  const pick = (types: string[], rest: Term): Term =>
    types.reduce((other, type) => ite(isOfType(entity, type, time), literal(type), other), rest);
  if (entity.types && (known.length === 1 || entity.seenAt !== undefined)) {
    return pick(known.slice(1), literal(known[0]));
  }
  // One that has been deleted still has its type.
  const isThere = entity.seenAt === undefined ? isOfType(entity, undefined, time) : TRUE;
  return pick(known, ite(isThere, otherName(known, evaluator), otherName([], evaluator)));
}

function labelsOf(node: EntityValue, evaluator: Evaluator): Symbolic {
  const known = evaluator.reader.vocabulary?.().labels;
  if (!known) return evaluator.unknown('labels()', 'flat');
  const position = freshVariable('position');
  const members = { variables: [position], guard: TRUE, item: fromValue(null), row: evaluator.row };
  const inner = evaluator.within(members);
  const isAt = known.map((_, index) => same(position, element(index, 'position')));
  const isOther = and(not(anyOf(isAt)), inner.test('labels()'));
  const guard = or(
    ...known.map((name, index) => and(isAt[index], label(name, node.term, evaluator.reader.time))),
    isOther,
  );
  const item = flat(
    known.reduce((rest, name, index) => ite(isAt[index], literal(name), rest), otherName(known, inner)),
  );
  return firstOf([
    { when: isNullEntity(node), value: fromValue(null) },
    { when: TRUE, value: collection({ ...members, guard, item }) },
  ]);
}

function onEntity(name: string, entity: EntityValue, evaluator: Evaluator): Symbolic | undefined {
  const { term, ends, nullable } = entity;
  const orNull = (value: Term): Symbolic => flat(ite(isNullEntity(entity), literal(null), value));
  if (name === 'id' || name === 'elementid') return orNull(identifier(name, term));
  if (name === 'properties') {
    const read = (key: string): Term => evaluator.term(evaluator.lookUp(entity, key));
    return { kind: 'snapshot', isNull: isNullEntity(entity), row: evaluator.row, read: memoized(read) };
  }
  const time = entity.seenAt ?? evaluator.reader.time;
  if (name === 'type') return orNull(typeOf(entity, time, evaluator));
  if (name === 'labels') return labelsOf(entity, evaluator);
  if (name !== 'startnode' && name !== 'endnode') {
    return name === 'keys' ? evaluator.unknown('keys()', 'flat') : undefined;
  }
  const side = name === 'startnode' ? 0 : 1;
  if (ends && !nullable) return { kind: 'entity', term: ends[side], nullable };
  const variables: [Term, Term] = [freshVariable('node'), freshVariable('node')];
  const guard = isOfType({ ...entity, ends: variables }, undefined, time);
  return {
    kind: 'only',
    variables,
    guard,
    item: { kind: 'entity', term: variables[side], nullable: false },
    row: evaluator.row,
  };
}

function clockReading(name: string, type: NonNullable<ReturnType<typeof clockType>>, { reader }: Evaluator): Term {
  let reading = reader.clocks.get(name);
  if (!reading) {
    const time = chosen(newChoice('value', 'now', { approximates: 'the current time', call: name }), []);
    reading = ite(hasType(time, type), time, literal(type === 'INTEGER' ? 0n : sampleOf(type, 0)));
    reader.clocks.set(name, reading);
  }
  return reading;
}

function general(name: string, args: Symbolic[], evaluator: Evaluator): Symbolic {
  const pure = pureFunction(name);
  return pure ? evaluator.applied(pure, args) : evaluator.unknown(`the function ${name}()`);
}

function onList(name: string, items: Symbolic[]): Symbolic | undefined {
  if (name === 'size') return fromValue(BigInt(items.length));
  if (name === 'head' || name === 'last') return items.at(name === 'head' ? 0 : -1) ?? fromValue(null);
  return name === 'tail' ? { kind: 'list', items: items.slice(1) } : undefined;
}

function onOneValue(name: string, argument: Symbolic, evaluator: Evaluator): Symbolic {
  const special = (value: Symbolic): Symbolic | undefined => {
    switch (value.kind) {
      case 'list':
        return onList(name, value.items);
      case 'map':
        return name === 'properties' ? value : undefined;
      case 'collection':
        return onCollection(name, value, evaluator);
      case 'entity':
        return onEntity(name, value, evaluator);
      case 'only': {
        if (name !== 'properties') return throughOnly(value, evaluator, (item, inner) => onOneValue(name, item, inner));
        const read = memoized((key: string) => evaluator.term(evaluator.lookUp(value, key)));
        return { kind: 'snapshot', isNull: isMissing(value), row: evaluator.row, read };
      }
      default:
        return constantValue(value) === null && GRAPH_FUNCTIONS.test(name) ? value : undefined;
    }
  };
  return mapCases(argument, (value) => special(value) ?? general(name, [value], evaluator));
}

function mayHoldIds(value: Symbolic): boolean {
  if (value.kind === 'list') return value.items.some(mayHoldIds);
  if (value.kind === 'cases') return value.cases.some((each) => mayHoldIds(each.value));
  if (value.kind === 'collection' || value.kind === 'only') return mayHoldIds(value.item);
  return (
    value.kind !== 'entity' && constantValue(value) !== null && (value.kind !== 'value' || value.content !== 'any')
  );
}

export function translateCall(call: Call, evaluator: Evaluator): Symbolic {
  const { name } = call;
  const { reader, rows } = evaluator;
  if (isAggregate(call)) throw new Unsupported(`${name}() in this place`);
  const args = call.args.map((arg) => evaluator.value(arg));
  if (name === ENTITIES) {
    if (mayHoldIds(args[0])) {
      throw new Unsupported('a procedure that is given ids in the place of nodes or relationships');
    }
    return args[0];
  }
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
  if (UUID_FUNCTIONS.has(name) && !reader.reads) {
    return flat(uuid(newUuidSource(), [...reader.outer, ...rows.variables]));
  }
  const clock = clockType(name, args.length);
  if (clock) return flat(clockReading(name, clock, evaluator));
  if (name === 'rand') {
    const { term } = evaluator.unknown('rand()');
    const isFraction = and(hasType(term, 'FLOAT'), compare('<=', literal(0), term), compare('<', term, literal(1)));
    return flat(ite(isFraction, term, literal(0)));
  }
  if (args[0]?.kind === 'collection' && /^apoc\.coll\.sort(nodes|maps|text)?$/.test(name)) {
    return onCollection(name, args[0], evaluator) ?? general(name, args, evaluator);
  }
  return args.length === 1 ? onOneValue(name, args[0], evaluator) : general(name, args, evaluator);
}
