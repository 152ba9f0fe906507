// Translates the functions of one node or relationship.
import { memoized } from '../../../base/remembering';
import { chosen, compare, equal, hasType, label, literal, newChoice, same } from '../../terms/atoms';
import { and, anyOf, ite, not, or } from '../../terms/boolean';
import { forall } from '../../terms/rewrite';
import { type Choice, freshVariable, type Term, TRUE } from '../../terms/term';
import { nullIf } from '../symbolic/cases';
import { isOfType } from '../symbolic/labels';
import { computedItemAt, likeStrictResult } from '../symbolic/list-items';
import { likeList, likeName, outlined } from '../symbolic/outlines';
import {
  collection,
  type EntityValue,
  entityValue,
  flat,
  fromValue,
  isAtIndex,
  isNullEntity,
  type Symbolic,
} from '../symbolic/symbolic';
import type { Evaluator } from './evaluator';
import { ANY_OTHER_NAME } from './names';
import { lookUp } from './subscripts';

/** Those that `onEntity` knows. Each gives null for null. */
export const GRAPH_FUNCTIONS = new Set([
  'id',
  'elementid',
  'type',
  'labels',
  'keys',
  'properties',
  'startnode',
  'endnode',
]);

/** Undefined for any other function. */
export function onEntity(name: string, entity: EntityValue, evaluator: Evaluator): Symbolic | undefined {
  const time = entity.seenAt ?? evaluator.reader.time;
  const orNull = (result: Term): Symbolic => flat(ite(isNullEntity(entity), literal(null), result));
  switch (name) {
    case 'id':
    case 'elementid':
      return orNull(identifier(name, entity.term));
    case 'type':
      return orNull(typeName(entity, time, evaluator));
    case 'labels':
      return labelNames(entity, evaluator);
    case 'keys':
      return keyNames(entity, evaluator);
    case 'properties':
      return snapshotOf(entity, isNullEntity(entity), evaluator);
    case 'startnode':
      return endOf(entity, 'from', time, evaluator);
    case 'endnode':
      return endOf(entity, 'to', time, evaluator);
    default:
      return undefined;
  }
}

function keyNames(entity: EntityValue, evaluator: Evaluator): Symbolic {
  const keys = flat(ite(isNullEntity(entity), literal(null), evaluator.unknownList('keys()')));
  return likeStrictResult(keys, [entity], () => {
    const { has, item } = computedItemAt(keys, freshVariable('position'));
    return likeList([{ when: has, value: outlined(item, () => [likeName()]) }]);
  });
}

/** The properties as they are now. Each is translated when it is first asked for. */
export function snapshotOf(entity: Symbolic, isNull: Term, evaluator: Evaluator): Symbolic {
  const read = memoized((key: string) => evaluator.term(lookUp(entity, key, evaluator)));
  return { kind: 'snapshot', isNull, row: evaluator.row, read };
}

/** By function and sort. An id is the same in every statement and rule. */
const identifiers = new Map<string, Choice>();

function identifier(name: 'id' | 'elementid', entity: Term): Term {
  const key = `${name} ${entity.sort}`;
  let choice = identifiers.get(key);
  if (!choice) {
    choice = newChoice('value', name, { approximates: `${name}()`, call: name });
    identifiers.set(key, choice);
    choice.axiom = identifierAxiom(name, choice, entity);
  }
  return chosen(choice, [entity]);
}

/** Ids tell apart the nodes, and the relationships, that one transaction can see. */
function identifierAxiom(name: 'id' | 'elementid', choice: Choice, { sort }: Term): Term {
  const a = freshVariable(sort);
  const b = freshVariable(sort);
  const first = chosen(choice, [a]);
  const isTyped = forall([a], hasType(first, name === 'id' ? 'INTEGER' : 'STRING'));
  const second = chosen(choice, [b]);
  const differ =
    name === 'id' ? not(equal(first, second)) : or(compare('<', first, second), compare('<', second, first));
  return and(isTyped, forall([a, b], or(same(a, b), differ)));
}

/** A text that is none of the `known` names. */
function otherName(known: string[], evaluator: Evaluator): Term {
  const { term } = evaluator.unknown('the name of a label or type', 'flat');
  const isOther = and(hasType(term, 'STRING'), ...['', ...known].map((name) => not(equal(term, literal(name)))));
  return ite(isOther, term, literal(ANY_OTHER_NAME));
}

function typeName(relationship: EntityValue, time: number, evaluator: Evaluator): Term {
  const { types, seenAt } = relationship;
  const among = (names: string[], otherwise: Term): Term =>
    names.reduce((rest, name) => ite(isOfType(relationship, name, time), literal(name), rest), otherwise);
  if (types && (types.length === 1 || seenAt !== undefined)) return among(types.slice(1), literal(types[0]));
  const known = types ?? evaluator.reader.vocabulary?.().types ?? [];
  // One that has been deleted still has its type.
  const isThere = seenAt === undefined ? isOfType(relationship, undefined, time) : TRUE;
  return among(known, ite(isThere, otherName(known, evaluator), otherName([], evaluator)));
}

/** Each known label has a position of its own. Any other position may hold some other name. */
function labelNames(node: EntityValue, evaluator: Evaluator): Symbolic {
  const { reader } = evaluator;
  const known = reader.vocabulary?.().labels;
  if (!known) return evaluator.unknown('labels()', 'flat');
  const position = freshVariable('position');
  const positions = { variables: [position], guard: TRUE, item: fromValue(null), row: evaluator.row };
  const inner = evaluator.within(positions);
  const isAt = known.map((_, index) => isAtIndex(position, index));
  const hasOther = and(not(anyOf(isAt)), inner.test('labels()'));
  const hasKnown = known.map((name, index) => and(isAt[index], label(name, node.term, reader.time)));
  const guard = or(...hasKnown, hasOther);
  const text = known.reduce((rest, name, index) => ite(isAt[index], literal(name), rest), otherName(known, inner));
  return nullIf(isNullEntity(node), collection({ ...positions, guard, item: flat(text) }));
}

function endOf(relationship: EntityValue, side: 'from' | 'to', time: number, evaluator: Evaluator): Symbolic {
  const pick = ([from, to]: [Term, Term]): EntityValue => entityValue(side === 'from' ? from : to);
  if (relationship.ends && !relationship.nullable) return pick(relationship.ends);
  const ends: [Term, Term] = [freshVariable('node'), freshVariable('node')];
  const guard = isOfType({ ...relationship, ends }, undefined, time);
  return { kind: 'only', variables: ends, guard, item: pick(ends), row: evaluator.row };
}
