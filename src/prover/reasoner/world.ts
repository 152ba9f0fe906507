// Builds a finite graph from the types that stay. Each demand gets a neighbour that is nearer the end of its path.
import { TooLarge } from '../../base/errors';
import { LIMITS } from '../../base/limits';
import { Graph, type GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { type Bdd, NONE } from './bdd';
import type { Elimination } from './elimination';
import { type Demand, IS_LOOP, isOfNode, mirrorOf, type NodeTypes } from './node-types';

/** With three layers that point round in a circle, no two nodes demand different things of one pair. */
const LAYERS = 3;

interface TypedNode {
  node: GraphNode;
  type: Bdd;
  layer: number;
}

/** For each demand, the types that it may lead to: first those that are nearest the end of its path. */
function targetsByDemand(elimination: Elimination, kept: Bdd): Map<Demand, Bdd[]> {
  const { sets, paths } = elimination.types;
  const targets = new Map<Demand, Bdd[]>();
  for (const path of paths) {
    const rounds = elimination.distances(path, kept).map((round) => elimination.statesAfter(path, round));
    for (const { demand } of path.hops) {
      const byDistance = rounds.map((states) => sets.and(kept, states[demand.target]));
      targets.set(demand, byDistance);
    }
  }
  return targets;
}

class WorldBuilder {
  private readonly world: World = { graph: new Graph(), bindings: new Map() };
  private readonly nodes = new Map<string, TypedNode>();
  private readonly types: NodeTypes;
  private readonly targets: Map<Demand, Bdd[]>;

  constructor(
    private readonly elimination: Elimination,
    private readonly kept: Bdd,
  ) {
    this.types = elimination.types;
    this.targets = targetsByDemand(elimination, kept);
  }

  build(needed: Bdd[]): World {
    const { sets, demands } = this.types;
    for (const set of needed) this.nodeOf(sets.member(sets.and(this.kept, set)), 0, undefined);
    // This also comes to the nodes that it adds.
    for (const own of this.nodes.values()) {
      for (const demand of demands) {
        if (sets.and(own.type, demand.atom) !== NONE) this.meet(own, demand);
      }
    }
    return this.world;
  }

  private meet({ node, type, layer }: TypedNode, demand: Demand): void {
    const { types } = this;
    const { sets } = types;
    const targets = this.targets.get(demand) ?? [];
    const options = targets.map((set) => sets.and(type, this.elimination.pairsFor(demand), types.flipped(set)));
    const pair = sets.member(options.find((set) => set !== NONE) as Bdd);
    const truths = new Set([...pair].map(mirrorOf).filter(isOfNode));
    const isLoop = types.usesLoops && pair.has(IS_LOOP);
    const neighbour = isLoop ? node : this.nodeOf(truths, (layer + 1) % LAYERS, demand);
    for (const [name, edge] of types.edges) {
      if (pair.has(edge)) this.join(name, node, neighbour);
      if (pair.has(mirrorOf(edge))) this.join(name, neighbour, node);
    }
  }

  /** A node of which just these atoms hold. One serves for all, unless two demands could clash over a pair. */
  private nodeOf(truths: Set<number>, layer: number, demand: Demand | undefined): GraphNode {
    const { sets, atoms, labels, names, combinesRoles, usesLoops } = this.types;
    const holdingIn = (table: Map<string, number>): string[] =>
      [...table].filter(([, atom]) => truths.has(atom)).map(([name]) => name);
    const type = sets.point(atoms, truths);
    const ownNames = holdingIn(names);
    const needsCopies = ownNames.length === 0 && (combinesRoles || usesLoops);
    const key = needsCopies ? `${type} ${layer} ${demand?.atom}` : `${type}`;
    const known = this.nodes.get(key);
    if (known) return known.node;
    if (this.nodes.size === LIMITS.search.reasonerNodes) throw new TooLarge();
    const node = this.world.graph.addNode(holdingIn(labels));
    for (const name of ownNames) this.world.bindings.set(name, node);
    this.nodes.set(key, { node, type, layer });
    return node;
  }

  private join(type: string, from: GraphNode, to: GraphNode): void {
    const isThere = [...from.relationships].some(
      (each) => each.type === type && each.start === from && each.end === to,
    );
    if (!isThere) this.world.graph.addRelationship(type, from, to);
  }
}

/** It has a node from each of `needed`. Throws TooLarge. */
export const worldOfTypes = (elimination: Elimination, kept: Bdd, needed: Bdd[]): World =>
  new WorldBuilder(elimination, kept).build(needed);
