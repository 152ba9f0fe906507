// Cypher's functions in a run. Those that need no graph, clock or chance are in language/values/functions.ts.
import { Unsupported } from '../../base/errors';
import { ENTITIES } from '../../language/procedures/templates';
import { equals } from '../../language/values/compare';
import { clockType, pureFunction, UUID_FUNCTIONS } from '../../language/values/functions';
import { atInstant } from '../../language/values/structured';
import { asList, isScalar, type Value } from '../../language/values/value';
import type { RunContext } from './context';
import { abortIfDeleted, expectEntity, expectNode, expectPath, expectRelationship, propertiesOf } from './entities';

function labelsOf(value: Value): Value {
  const node = expectNode(value);
  abortIfDeleted(node, 'reads the labels of');
  return [...node.labels];
}

/** Each takes one argument, and gives null for null. */
const GRAPH_FUNCTIONS = new Map<string, (value: Value) => Value>([
  ['id', (value) => BigInt(expectEntity(value).id)],
  ['elementid', (value) => `4:00000000-0000-4000-8000-000000000000:${expectEntity(value).id}`],
  ['labels', labelsOf],
  ['type', (value) => expectRelationship(value).type],
  ['startnode', (value) => expectRelationship(value).start],
  ['endnode', (value) => expectRelationship(value).end],
  ['properties', propertiesOf],
  ['keys', (value) => [...propertiesOf(value).keys()]],
  ['nodes', (value) => expectPath(value).nodes],
  ['relationships', (value) => expectPath(value).relationships],
  ['length', (value) => BigInt(expectPath(value).relationships.length)],
]);

/** A UUID, a random number or the time. Undefined if the call asks for none of them. */
export function generatedValue(name: string, argumentCount: number, context: RunContext): Value | undefined {
  if (UUID_FUNCTIONS.has(name)) return context.newUuid();
  if (name === 'rand') return context.random();
  const clock = clockType(name, argumentCount);
  if (!clock) return undefined;
  return clock === 'INTEGER' ? BigInt(context.now) : atInstant(clock, context.now);
}

export function applyFunction(name: string, args: Value[]): Value {
  const first = args[0];
  if (name === ENTITIES) {
    if (asList(first).some(isScalar)) throw new Unsupported('a procedure that is given ids');
    return first;
  }
  if (name === 'nullif' && args.length === 2) return equals(first, args[1]) ? null : first;
  const onGraph = GRAPH_FUNCTIONS.get(name);
  if (onGraph && args.length === 1) return first === null ? null : onGraph(first);
  const pure = pureFunction(name);
  if (!pure) throw new Unsupported(`the function ${name}()`);
  return pure.evaluate(args);
}
