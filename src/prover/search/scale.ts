// A failure at a bound such as 1000 is found at a bound of 2 or 3, and then grown by copying one part of the database.
import { LIMITS } from '../../base/limits';
import { type Entity, type Graph, GraphNode, Relationship } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { demandsUniqueness } from '../../language/model/constraint';
import type { Value } from '../../language/values/value';
import { literal, valueOf } from '../../logic/terms/atoms';
import { rebuild, replace } from '../../logic/terms/rewrite';
import { subterms, type Term } from '../../logic/terms/term';
import type { Budget } from '../solver/budget';
import { SCHEDULES, type Trial, type Witness } from '../trial/trial';
import { integersIn, isBoundOn } from './count-bounds';
import { Polisher } from './polish';
import { vocabularyOf } from './vocabulary';

const isBound = (term: Term): boolean => isBoundOn(term, 'node') || isBoundOn(term, 'relationship');

export interface ScaledDown {
  formulas: Term[];
  /** By how much the bounds were lowered. */
  surpluses: number[];
}

/** A small number for each bound. Bounds that are next to each other stay so, and others keep one number between them. */
function lowerBounds(bounds: number[]): Map<number, number> {
  const lowered = new Map<number, number>();
  let previous = 0;
  let small = 0;
  for (const bound of bounds.toSorted((a, b) => a - b)) {
    small += Math.min(bound - previous, 2);
    lowered.set(bound, small);
    previous = bound;
  }
  return lowered;
}

function withBounds(lowered: Map<number, number>, formula: Term): Term {
  const lower = (arg: Term): Term | undefined => {
    const value = valueOf(arg);
    const small = typeof value === 'bigint' ? lowered.get(Number(value)) : undefined;
    return small === undefined ? undefined : literal(BigInt(small));
  };
  return replace(formula, (term, rewrite) => {
    if (!isBound(term)) return undefined;
    const args = term.args.map((arg) => lower(arg) ?? rewrite(arg));
    return rebuild(term, args);
  });
}

/** Undefined if no bound is large, or one is too large. */
export function scaledDown(formulas: Term[]): ScaledDown | undefined {
  const bounds = integersIn(subterms(formulas).filter(isBound)).filter(
    (bound) => bound >= LIMITS.search.leastScaledBound,
  );
  if (bounds.length === 0 || bounds.some((bound) => bound > LIMITS.search.scaledBound)) return undefined;
  const lowered = lowerBounds(bounds);
  const surpluses = new Set([...lowered].map(([bound, small]) => bound - small));
  return { formulas: formulas.map((formula) => withBounds(lowered, formula)), surpluses: [...surpluses] };
}

/** A value of its own for each copy. */
function varied(value: Value, copy: number): Value {
  if (typeof value === 'string') return `${value}-${copy}`;
  if (typeof value === 'bigint') return value + 1000n * BigInt(copy);
  return value;
}

function addCopy(graph: Graph, original: Entity, copy: number, uniqueKeys: ReadonlySet<string>): void {
  const propertiesOf = ({ properties }: Entity): Map<string, Value> =>
    new Map([...properties].map(([key, value]) => [key, uniqueKeys.has(key) ? varied(value, copy) : value]));
  if (original instanceof Relationship) {
    graph.addRelationship(original.type, original.start, original.end, propertiesOf(original));
  } else if (original instanceof GraphNode) {
    const twin = graph.addNode(original.labels, propertiesOf(original));
    const moved = (end: GraphNode): GraphNode => (end === original ? twin : end);
    for (const each of [...original.relationships]) {
      graph.addRelationship(each.type, moved(each.start), moved(each.end), propertiesOf(each));
    }
  }
}

/** With more copies of the relationship, or of the node and its relationships, that has this id. */
function grown({ graph, bindings }: World, id: number, copies: number, uniqueKeys: ReadonlySet<string>): World {
  const world = graph.clone(bindings);
  const original = world.graph.entities.find((each) => each.id === id);
  if (!original) return world;
  for (let copy = 1; copy <= copies; copy++) addCopy(world.graph, original, copy, uniqueKeys);
  return world;
}

/** The failure on the grown database, if there is one. The small form is what gets polished. */
function failureWhenGrown(
  small: World,
  grow: (world: World) => World,
  trial: Trial,
  budget: Budget,
): Witness | undefined {
  const confirm = (before: World): { before: World; whenGrown: Witness } | undefined => {
    if (budget.isSpent) return undefined;
    const whenGrown = trial.confirm(grow(before), SCHEDULES.slice(0, 2));
    return whenGrown && { before, whenGrown };
  };
  const found = confirm(small);
  if (!found) return undefined;
  const polisher = new Polisher(found, confirm);
  polisher.shrink();
  polisher.beautify(vocabularyOf(trial.stage).literals);
  return polisher.witness.whenGrown;
}

/** A failure on a larger form of the database. `onMiss` sees the larger forms that do not fail. */
export function growToFailure(
  small: World,
  { surpluses }: ScaledDown,
  trial: Trial,
  budget: Budget,
  onMiss: (world: World) => void,
): Witness | undefined {
  const uniqueKeys = new Set(trial.stage.schema.constraints.filter(demandsUniqueness).flatMap(({ keys }) => keys));
  for (const copies of surpluses) {
    for (const { id } of [...small.graph.relationships, ...small.graph.nodes]) {
      const grow = (world: World): World => grown(world, id, copies, uniqueKeys);
      const witness = failureWhenGrown(small, grow, trial, budget);
      if (witness) return witness;
      if (!budget.isSpent) onMiss(grow(small));
    }
  }
  return undefined;
}
