// The nodes of a failed run that its rule or abort is about.
import { nodesIn } from '../../interpreter/breaches';
import { ruleMatches } from '../../interpreter/run';
import { breachBy, coveredBy, findCollision } from '../../interpreter/store/constraints';
import { GraphNode } from '../../interpreter/store/graph';
import { ifConclusive } from '../../language/values/conclusive';
import type { Stage } from '../../project/history/stages';
import type { Witness } from './trial';

function named(witness: Witness, { schema, timeline }: Stage): GraphNode[] {
  const { world } = witness.outcome;
  if (witness.kind === 'violation') {
    const { body } = witness.broken;
    return body.kind === 'pattern' ? nodesIn(ifConclusive(() => ruleMatches(body, world))?.[0]?.values() ?? []) : [];
  }
  const constraint = [...schema.constraints, ...timeline.schemaAfter.constraints].find(
    ({ name }) => name === witness.rule,
  );
  if (!constraint) return nodesIn(world.graph.relationships).filter(({ deleted }) => deleted);
  return nodesIn(
    coveredBy(constraint, world.graph).filter(
      (each) => findCollision(constraint, each, world.graph) ?? breachBy(constraint, each),
    ),
  );
}

/** Where the rule names none, they all are: the database is the smallest that fails. */
export function offendersOf(witness: Witness, stage: Stage): GraphNode[] {
  const nodes = named(witness, stage);
  return nodes.length > 0 ? nodes : [...witness.before.graph.nodes];
}
