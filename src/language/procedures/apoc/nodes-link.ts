// apoc.nodes.link(nodes, type, config), which joins each node of a list to the next, in the caller's transaction.
import type { Expression } from '../../cypher/ast';
import { constantOf } from '../../cypher/walk';
import { fromTemplate, refusesNull } from '../templates';

/** APOC throws on a null type even if there is nothing to link, and `avoidDuplicates` reads what the call writes. */
function isUnusual([, type, config, ...more]: Expression[]): boolean {
  const name = constantOf(type);
  const hasOptions = config !== undefined && (config.kind !== 'map' || config.entries.length > 0);
  return typeof name !== 'string' || name === '' || hasOptions || more.length > 0;
}

export const link = fromTemplate({
  names: ['apoc.nodes.link'],
  example: `MATCH (a:Step), (b:Goal) CALL apoc.nodes.link([a, b], 'NEXT') RETURN a`,
  changes: ['relationships'],
  refuses: isUnusual,
  failures: [
    refusesNull(0, 'the nodes'),
    {
      cypher: 'UNWIND $0 AS item WITH * WHERE item IS NULL AND size($0) > 1',
      reason: 'is given a null among the nodes',
    },
  ],
  cypher: 'UNWIND range(1, size($0) - 1) AS i WITH *, $0[i - 1] AS a, $0[i] AS b CREATE (a)-[:$($1)]->(b)',
});
