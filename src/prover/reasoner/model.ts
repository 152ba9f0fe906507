// Builds a finite graph from the types that stay. Each demand gets a neighbour that is nearer the end of its path.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { Graph, type GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { type Bdd, NONE } from './bdd';
import type { Elimination } from './elimination';
import { type Demand, isOfNode } from './types';

/** With three layers that point round in a circle, no two nodes demand different things of one pair. */
const LAYERS = 3;

/** Throws TooLarge. */
export function modelOf(elimination: Elimination, kept: Bdd, needed: Bdd[]): World {
  const { types } = elimination;
  const { sets, atoms, labels, names, edges, demands } = types;
  const world: World = { graph: new Graph(), bindings: new Map() };
  const nodes = new Map<string, { node: GraphNode; type: Bdd; layer: number }>();
  const nodeOf = (truths: Set<number>, layer: number, role: number): GraphNode => {
    const type = sets.point(atoms, truths);
    const own = [...names].filter(([, atom]) => truths.has(atom));
    const key = own.length > 0 || !(types.combinesRoles || types.usesLoops) ? `${type}` : `${type} ${layer} ${role}`;
    if (!nodes.has(key)) {
      if (nodes.size === LIMITS.search.reasonerNodes) throw new TooLarge();
      const node = world.graph.addNode([...labels].flatMap(([label, atom]) => (truths.has(atom) ? [label] : [])));
      for (const [name] of own) world.bindings.set(name, node);
      nodes.set(key, { node, type, layer });
    }
    return nodes.get(key)?.node as GraphNode;
  };
  const join = (type: string, from: GraphNode, to: GraphNode): void => {
    if (![...from.relationships].some((each) => each.type === type && each.start === from && each.end === to)) {
      world.graph.addRelationship(type, from, to);
    }
  };
  const targets = new Map<Demand, Bdd[]>();
  for (const path of new Set(demands.map((each) => each.path))) {
    const rounds = elimination
      .distances(path, kept)
      .map((round) => types.statesOf(path, (demand) => round.get(demand) as Bdd));
    for (const { demand } of path.hops) {
      targets.set(
        demand,
        rounds.map((states) => sets.and(kept, states[demand.target])),
      );
    }
  }
  for (const set of needed) nodeOf(sets.member(sets.and(kept, set)), 0, -1);
  for (const { node, type, layer } of nodes.values()) {
    for (const [index, demand] of demands.entries()) {
      if (sets.and(type, demand.atom) === NONE) continue;
      const options = (targets.get(demand) as Bdd[]).map((set) => sets.and(type, ...elimination.meeting(demand, set)));
      const pair = sets.member(options.find((set) => set !== NONE) as Bdd);
      const truths = new Set([...pair].map((each) => each ^ 1).filter(isOfNode));
      const other = types.usesLoops && pair.has(0) ? node : nodeOf(truths, (layer + 1) % LAYERS, index);
      for (const [name, edge] of edges) {
        if (pair.has(edge)) join(name, node, other);
        if (pair.has(edge + 1)) join(name, other, node);
      }
    }
  }
  return world;
}
