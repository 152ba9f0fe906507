// Whether a rule holds on a concrete graph, and where it matches.
import { byObject } from '../base/remembering';
import { elementsOf, requiredLabels } from '../language/cypher/walk';
import type { RuleBody } from '../language/model/migration';
import { matchRows } from './cypher/match';
import type { Row } from './cypher/row';
import { DlEvaluator } from './dl';
import { Session } from './session';
import type { Graph } from './store/graph';
import type { World } from './world';

type PatternRule = RuleBody & { kind: 'pattern' };

export function ruleMatches({ match }: PatternRule, world: World): Row[] {
  return matchRows(match, new Map(), new Session(world).context);
}

export const dlEvaluator = (world: World): DlEvaluator => new DlEvaluator(new Session(world).context);

/** The labels and types that every match has. */
const namesNeeded = byObject(({ match }: PatternRule) =>
  match.patterns
    .filter(({ exotic, relationships }) => !exotic && relationships.every(({ length }) => !length))
    .flatMap(elementsOf)
    .flatMap(({ labels }) => requiredLabels(labels)),
);

function hasLabelOrType(graph: Graph, name: string): boolean {
  for (const { labels } of graph.nodes) if (labels.has(name)) return true;
  for (const { type } of graph.relationships) if (type === name) return true;
  return false;
}

function areDisjoint(disjoint: ReadonlySet<string>, graph: Graph): boolean {
  return [...graph.nodes].every(({ labels }) => [...labels].filter((each) => disjoint.has(each)).length <= 1);
}

function hasMatch(body: PatternRule, world: World): boolean {
  // Most rules are about labels that a small graph does not have.
  if (!namesNeeded(body).every((name) => hasLabelOrType(world.graph, name))) return false;
  return ruleMatches(body, world).length > 0;
}

export function ruleHolds(body: RuleBody, world: World): boolean {
  switch (body.kind) {
    case 'dl':
      return dlEvaluator(world).holds(body.formula);
    case 'pattern':
      if (body.disjoint) return areDisjoint(body.disjoint, world.graph);
      return hasMatch(body, world) === body.mustMatch;
  }
}
