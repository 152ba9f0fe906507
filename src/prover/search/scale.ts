// A failure at a bound such as 1000 is found at a bound of 2 or 3, and then grown by copying one part of the database.
import { type Entity, type Graph, GraphNode, type Relationship } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { demandsUniqueness } from '../../language/model/constraint';
import type { Value } from '../../language/values/value';
import { literal, valueOf } from '../../logic/terms/atoms';
import { rebuild, replace } from '../../logic/terms/rewrite';
import { subterms, type Term } from '../../logic/terms/term';
import type { Budget } from '../solver/budget';
import { SCHEDULES, type Trial, type Witness } from '../trial/trial';
import { isBoundOn } from './finite-model';
import { vocabularyOf } from './mutate';
import { Polisher } from './polish';

/** Smaller bounds are searched as they are, and a database past the larger is too slow to run. */
const LEAST_SCALED = 24;
const MOST_SCALED = 10_000;

const isBound = (term: Term): boolean => isBoundOn(term, 'node') || isBoundOn(term, 'relationship');

export interface Scaled {
  formulas: Term[];
  /** By how much the bounds were lowered. */
  surpluses: number[];
}

/** Bounds that are next to each other stay so. Undefined if none is large. */
export function scaledDown(formulas: Term[]): Scaled | undefined {
  const bounds = subterms(formulas)
    .filter(isBound)
    .flatMap(({ args }) => args.map(valueOf))
    .flatMap((value) => (typeof value === 'bigint' && value >= LEAST_SCALED ? Number(value) : []));
  if (bounds.length === 0 || bounds.some((bound) => bound > MOST_SCALED)) return undefined;
  const lowered = new Map<number, number>();
  let last = 0;
  let small = 0;
  for (const bound of bounds.sort((a, b) => a - b)) {
    small += Math.min(bound - last, 2);
    lowered.set((last = bound), small);
  }
  const lower = (arg: Term): Term | undefined => {
    const own = typeof valueOf(arg) === 'bigint' ? lowered.get(Number(valueOf(arg))) : undefined;
    return own === undefined ? undefined : literal(BigInt(own));
  };
  const scale = (formula: Term): Term =>
    replace(formula, (term, rewrite) =>
      isBound(term)
        ? rebuild(
            term,
            term.args.map((arg) => lower(arg) ?? rewrite(arg)),
          )
        : undefined,
    );
  return { formulas: formulas.map(scale), surpluses: [...new Set([...lowered].map(([bound, own]) => bound - own))] };
}

const varied = (value: Value, number: number): Value =>
  typeof value === 'string' ? `${value}-${number}` : typeof value === 'bigint' ? value + 1000n * BigInt(number) : value;

function addCopy(graph: Graph, original: Entity, number: number, keys: ReadonlySet<string>): void {
  const copied = ({ properties }: Entity): Map<string, Value> =>
    new Map([...properties].map(([key, value]) => [key, keys.has(key) ? varied(value, number) : value]));
  const twin = original instanceof GraphNode ? graph.addNode(original.labels, copied(original)) : undefined;
  const moved = (end: GraphNode): GraphNode => (twin && end === original ? twin : end);
  for (const each of original instanceof GraphNode ? [...original.relationships] : [original as Relationship]) {
    graph.addRelationship(each.type, moved(each.start), moved(each.end), copied(each));
  }
}

/** With more copies of the relationship, or of the node and its relationships, that has this id. */
function grown({ graph, bindings }: World, id: number, copies: number, uniqueKeys: ReadonlySet<string>): World {
  const world = graph.clone(bindings);
  const original = world.graph.entities.find((each) => each.id === id);
  for (let number = 1; original && number <= copies; number++) addCopy(world.graph, original, number, uniqueKeys);
  return world;
}

/** A failure on a larger form of the database. `missed` sees the others. The small form is what gets polished. */
export function growToFailure(
  small: World,
  { surpluses }: Scaled,
  trial: Trial,
  budget: Budget,
  missed: (world: World) => void,
): Witness | undefined {
  const keys = new Set(trial.stage.schema.constraints.filter(demandsUniqueness).flatMap((each) => each.keys));
  for (const copies of surpluses) {
    for (const { id } of [...small.graph.relationships, ...small.graph.nodes]) {
      const confirm = (before: World): { before: World; witness: Witness } | undefined => {
        const witness = budget.isSpent
          ? undefined
          : trial.confirm(grown(before, id, copies, keys), SCHEDULES.slice(0, 2));
        return witness && { before, witness };
      };
      const found = confirm(small);
      if (found) {
        const polisher = new Polisher(found, confirm);
        polisher.shrink();
        polisher.beautify(vocabularyOf(trial.stage).literals);
        return polisher.witness.witness;
      }
      if (!budget.isSpent) missed(grown(small, id, copies, keys));
    }
  }
  return undefined;
}
