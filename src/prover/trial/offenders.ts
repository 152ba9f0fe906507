// The nodes of a failed run that its rule or abort is about.
import { nodesIn } from '../../interpreter/breaches';
import { ruleMatches } from '../../interpreter/rules';
import { breachBy, coveredBy, findCollision } from '../../interpreter/store/constraints';
import { GraphNode } from '../../interpreter/store/graph';
import type { World } from '../../interpreter/world';
import type { Rule } from '../../language/model/migration';
import { ifConclusive } from '../../language/values/conclusive';
import type { Stage } from '../../project/history/stages';
import type { Witness } from './trial';

function offendersAgainst({ body }: Rule, world: World): GraphNode[] {
  if (body.kind !== 'pattern') return [];
  const firstMatch = ifConclusive(() => ruleMatches(body, world))?.[0];
  return nodesIn(firstMatch?.values() ?? []);
}

function offendersInAbort(rule: string, { graph }: World, { schema, timeline }: Stage): GraphNode[] {
  const constraints = [...schema.constraints, ...timeline.schemaAfter.constraints];
  const constraint = constraints.find(({ name }) => name === rule);
  // Without a constraint, the only offenders that show are deleted nodes that still have relationships.
  if (!constraint) return nodesIn(graph.relationships).filter(({ deleted }) => deleted);
  const covered = coveredBy(constraint, graph);
  return nodesIn(covered.filter((each) => findCollision(constraint, each, graph) ?? breachBy(constraint, each)));
}

/** Where the rule names none, they all are: the database is the smallest that fails. */
export function offendersOf(witness: Witness, stage: Stage): GraphNode[] {
  const { world } = witness.outcome;
  const named =
    witness.kind === 'violation'
      ? offendersAgainst(witness.broken, world)
      : offendersInAbort(witness.rule, world, stage);
  return named.length > 0 ? named : [...witness.before.graph.nodes];
}
