// Looks for the smallest database that fits a goal with the tableau, one number of nodes after another.
import { Graph } from '../graph/graph';
import type { World } from '../graph/run';
import { symbolsIn } from '../logic/action';
import type { Term } from '../logic/term';
import type { Model } from '../tableau/model';
import { decideByTableau } from '../tableau/tableau';
import type { Attempt } from './attempt';
import { spareType } from './finite-model';
import type { Problem } from './problem';
import { theoryOf, withAxioms } from './tableau-proof';

/** Further layers of details are too long to expand, and the interpreter makes up for them. */
export const DETAIL = 1;

function worldOf({ nodes, relationships, values, names }: Model, { bindings }: Problem, spare: () => string): World {
  const graph = new Graph();
  const made = nodes.map(({ labels, properties }) => graph.addNode(labels, properties));
  for (const { type, from, to, properties } of relationships)
    graph.addRelationship(type ?? spare(), made[from], made[to], properties);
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
  /** Has the last word on each database that the tableau builds. */
  confirm(world: World): Found | undefined;
  /** For a second try, if the first database will not do. */
  narrowing?(): Term[];
}

/** Stops at the first size that the tableau can neither rule out nor fill. */
export function smallestByTableau<Found>(problem: Problem, quest: Quest<Found>): Smallest<Found> {
  const { window, goal, mostNodes } = quest;
  const theory = theoryOf(problem, quest);
  const spare = (): string => spareType([...symbolsIn([goal]), ...window.premises.flatMap(({ symbols }) => [...symbols])]);
  const formulas = withAxioms(window, [goal], DETAIL);
  for (let least = 0; least <= mostNodes; least++) {
    const answer = decideByTableau(formulas, theory, least);
    if (answer.status === 'refuted' && answer.isForAllSizes) return { least: Infinity };
    if (answer.status === 'refuted') continue;
    const found = answer.status === 'satisfied' ? quest.confirm(worldOf(answer.model, problem, spare)) : undefined;
    const narrowing = found || answer.status !== 'satisfied' ? [] : (quest.narrowing?.() ?? []);
    if (narrowing.length === 0) return { found, least };
    const second = decideByTableau(withAxioms(window, [goal, ...narrowing], DETAIL), theory, least);
    return { found: second.status === 'satisfied' ? quest.confirm(worldOf(second.model, problem, spare)) : undefined, least };
  }
  return { least: mostNodes + 1 };
}
