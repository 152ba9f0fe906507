// Looks for the smallest database that fits a goal with the tableau, one number of nodes after another.
import { LIMITS } from '../../base/limits';
import { Graph } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import type { Value } from '../../language/values/value';
import { symbolsIn } from '../../logic/terms/action';
import type { Term } from '../../logic/terms/term';
import type { Attempt } from '../problem/attempt';
import { type Problem, withAxioms } from '../problem/problem';
import { theoryOf } from '../proofs/tableau-proof';
import type { Model } from '../tableau/model';
import { decideByTableau } from '../tableau/tableau';
import { spareType } from './universe';

export interface Smallest<Found> {
  found?: Found;
  /** No database of fewer nodes fits. It may be Infinity. */
  least: number;
}

export interface TableauRequest<Found> extends Pick<Attempt, 'window' | 'conditions'> {
  /** Regressed. */
  goal: Term;
  mostNodes: number;
  /** A graph to try first. */
  known?: Model;
  /** The known graph will do even if it is not the smallest. */
  takesAnySize?: boolean;
  /** Has the last word on each database that the tableau builds. */
  confirm(world: World): Found | undefined;
  /** More formulas for a second try, if the first database will not do. */
  narrowing?(): Term[];
}

function spareTypeFor({ goal, window }: TableauRequest<unknown>): string {
  return spareType([...symbolsIn([goal]), ...window.premises.flatMap(({ symbols }) => [...symbols])]);
}

function worldOf(model: Model, problem: Problem, request: TableauRequest<unknown>): World {
  const graph = new Graph();
  const nodes = model.nodes.map(({ labels, properties }) => graph.addNode(labels, new Map(properties)));
  for (const { type, from, to, properties } of model.relationships) {
    graph.addRelationship(type ?? spareTypeFor(request), nodes[from], nodes[to], new Map(properties));
  }
  const bindings = new Map<string, Value>();
  for (const name of problem.bindings.keys()) {
    const node = model.names.get(name);
    const value = node === undefined ? model.values.get(name) : nodes[node];
    bindings.set(name, value ?? null);
  }
  return { graph, bindings };
}

/** Stops at the first size that the tableau can neither rule out nor fill. */
export function smallestByTableau<Found>(problem: Problem, request: TableauRequest<Found>): Smallest<Found> {
  const { window, goal, mostNodes, known, takesAnySize } = request;
  const theory = theoryOf(problem, request);
  const formulas = withAxioms(window, [goal], LIMITS.search.detailLayers);
  const confirm = (model: Model): Found | undefined => request.confirm(worldOf(model, problem, request));
  const tryNarrower = (nodes: number): Found | undefined => {
    const narrowing = request.narrowing?.() ?? [];
    if (narrowing.length === 0) return undefined;
    const narrower = withAxioms(window, [goal, ...narrowing], LIMITS.search.detailLayers);
    const answer = decideByTableau(narrower, theory, nodes);
    return answer.status === 'satisfied' ? confirm(answer.model) : undefined;
  };

  // The first graph that the tableau builds is often the smallest, and one question then shows that.
  if (known && known.nodes.length <= mostNodes) {
    const found = confirm(known);
    const size = known.nodes.length;
    if (found && (takesAnySize || size === 0)) return { found, least: 0 };
    if (found && decideByTableau(formulas, theory, size - 1).status === 'refuted') return { found, least: size };
  }

  for (let least = 0; least <= mostNodes; least++) {
    const answer = decideByTableau(formulas, theory, least);
    if (answer.status === 'undecided') return { least };
    if (answer.status === 'satisfied') return { found: confirm(answer.model) ?? tryNarrower(least), least };
    if (answer.isForAllSizes) return { least: Infinity };
  }
  return { least: mostNodes + 1 };
}
