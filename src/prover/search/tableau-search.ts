// Looks for the smallest database that fits a goal with the tableau, one number of nodes after another.
import { LIMITS } from '../../base/limits';
import { Graph } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import { symbolsIn } from '../../logic/terms/action';
import type { Term } from '../../logic/terms/term';
import type { Attempt } from '../problem/attempt';
import type { Problem } from '../problem/problem';
import { theoryOf, withAxioms } from '../proofs/tableau-proof';
import type { Model } from '../tableau/model';
import { decideByTableau } from '../tableau/tableau';
import { spareType } from './finite-model';

function worldOf({ nodes, relationships, values, names }: Model, { bindings }: Problem, spare: () => string): World {
  const graph = new Graph();
  const made = nodes.map(({ labels, properties }) => graph.addNode(labels, new Map(properties)));
  for (const { type, from, to, properties } of relationships) {
    graph.addRelationship(type ?? spare(), made[from], made[to], new Map(properties));
  }
  const valueOf = (name: string) => (names.has(name) ? made[names.get(name) as number] : (values.get(name) ?? null));
  return { graph, bindings: new Map([...bindings.keys()].map((name) => [name, valueOf(name)])) };
}

/** No database of fewer nodes than `least` fits. That may be Infinity. */
export interface Smallest<Found> {
  found?: Found;
  least: number;
}

export interface Quest<Found> extends Pick<Attempt, 'window' | 'conditions'> {
  /** Regressed. */
  goal: Term;
  mostNodes: number;
  /** A graph to try first. */
  known?: Model;
  takesAnySize?: boolean;
  /** Has the last word on each database that the tableau builds. */
  confirm(world: World): Found | undefined;
  /** For a second try, if the first database will not do. */
  narrowing?(): Term[];
}

/** Stops at the first size that the tableau can neither rule out nor fill. */
export function smallestByTableau<Found>(problem: Problem, quest: Quest<Found>): Smallest<Found> {
  const { window, goal, mostNodes, known, takesAnySize } = quest;
  const theory = theoryOf(problem, quest);
  const spare = (): string =>
    spareType([...symbolsIn([goal]), ...window.premises.flatMap(({ symbols }) => [...symbols])]);
  const confirm = (model: Model): Found | undefined => quest.confirm(worldOf(model, problem, spare));
  const formulas = withAxioms(window, [goal], LIMITS.search.detailLayers);
  // The first graph that the tableau builds is often the smallest, and one question then shows that.
  const first = known && known.nodes.length <= mostNodes ? confirm(known) : undefined;
  const size = known?.nodes.length ?? 0;
  if (first && (takesAnySize || size === 0 || decideByTableau(formulas, theory, size - 1).status === 'refuted')) {
    return { found: first, least: takesAnySize ? 0 : size };
  }

  for (let least = 0; least <= mostNodes; least++) {
    const answer = decideByTableau(formulas, theory, least);
    if (answer.status === 'refuted' && answer.isForAllSizes) return { least: Infinity };
    if (answer.status === 'refuted') continue;
    if (answer.status === 'undecided') return { least };
    const found = confirm(answer.model);
    const narrowing = found ? [] : (quest.narrowing?.() ?? []);
    if (narrowing.length === 0) return { found, least };
    const second = decideByTableau(withAxioms(window, [goal, ...narrowing], LIMITS.search.detailLayers), theory, least);
    return { found: second.status === 'satisfied' ? confirm(second.model) : undefined, least };
  }
  return { least: mostNodes + 1 };
}
