// What holds of every type, and of every pair of types, in any graph.
import { ALL, type Bdd } from './bdd';
import { mirrorOf, type NodeTypes } from './node-types';

export interface Laws {
  ofTypes: Bdd;
  ofPairs: Bdd;
}

/** Laws as they are gathered, each of a pair from one end only. */
interface LawLists {
  ofTypes: Bdd[];
  ofPairs: Bdd[];
}

/** A name has one node, and each node has exactly one pair with it, and one with itself. */
function addNameLaws(laws: LawLists, types: NodeTypes): void {
  const { and, iff, implies, variable } = types.sets;
  const names = types.namedSets();
  for (const name of names) laws.ofPairs.push(implies(and(name, types.flipped(name)), types.loops()));
  const anchors = names.map((name) => types.flipped(name));
  if (types.usesLoops) anchors.push(types.loops());
  const edges = types.edgesBothWays.map(variable);
  for (const anchor of anchors) {
    laws.ofTypes.push(types.some(anchor, ALL));
    if (!types.combinesRoles) continue;
    // Such a pair is one and the same for all that the node demands of it.
    for (const edge of edges) laws.ofPairs.push(implies(anchor, iff(edge, types.some(and(anchor, edge), ALL))));
  }
}

function addCountLaws(laws: LawLists, types: NodeTypes): void {
  const { and, not, implies } = types.sets;
  const wishes = new Set(types.demands.map(({ hop, onward }) => and(hop, types.flipped(onward))));
  for (const { atom, bound, hop } of types.counts) {
    laws.ofTypes.push(implies(atom, types.some(hop, ALL)));
    const toNamed = types.namedSets().map((name) => and(hop, types.flipped(name)));
    if (bound !== 2) continue;
    // With at most one such neighbour, what is demanded of one of them is true of all.
    for (const wish of [...wishes, ...toNamed]) {
      if (!types.sharesEdge(hop, wish)) continue;
      laws.ofPairs.push(implies(and(not(atom), hop, types.some(and(hop, wish), ALL)), wish));
    }
  }
}

/** A pair that meets a demand makes its atom true. */
function addDemandLaws(laws: LawLists, types: NodeTypes): void {
  const { and, or, not } = types.sets;
  for (const { atom, hop, onward } of types.demands) laws.ofPairs.push(or(atom, not(and(hop, types.flipped(onward)))));
}

/** The two ends of a loop are alike. */
function addLoopLaw(laws: LawLists, types: NodeTypes): void {
  const { and, iff, implies, variable } = types.sets;
  const variables = [...types.atoms, ...types.edges.values()].toReversed();
  const alike = variables.map((each) => iff(variable(each), variable(mirrorOf(each))));
  if (types.usesLoops) laws.ofPairs.push(implies(types.loops(), and(...alike)));
}

/** No atom may be added to `types` afterwards. */
export function lawsOf(types: NodeTypes): Laws {
  const { and } = types.sets;
  const laws: LawLists = { ofTypes: [], ofPairs: [] };
  // The first two add demands and atoms, which the last two must see.
  addNameLaws(laws, types);
  addCountLaws(laws, types);
  addDemandLaws(laws, types);
  addLoopLaw(laws, types);
  return {
    ofTypes: and(...laws.ofTypes),
    ofPairs: and(...laws.ofPairs.flatMap((law) => [law, types.flipped(law)])),
  };
}
