// apoc.nodes.link(nodes, type, config), which joins each node of a list to the next, in the caller's transaction.
import type { Expression } from '../../cypher/ast';
import { constantOf } from '../../cypher/walk';
import type { ProcedureModel } from '../model';
import { fromTemplate } from '../templates';

/** APOC throws on a null type even if there is nothing to link, and `avoidDuplicates` reads what the call writes. */
function isUnusual([, type, config, ...more]: Expression[]): boolean {
  const name = constantOf(type);
  const hasOptions = config !== undefined && (config.kind !== 'map' || config.entries.length > 0);
  return typeof name !== 'string' || name === '' || hasOptions || more.length > 0;
}

const template = fromTemplate({
  names: ['apoc.nodes.link'],
  example: `MATCH (a:Step), (b:Goal) CALL apoc.nodes.link([a, b], 'NEXT') RETURN a`,
  changes: ['relationships'],
  // APOC throws on a null list, as CREATE does on a null end.
  cypher: `
    WITH coalesce($0, [null, null]) AS chain UNWIND range(1, size(chain) - 1) AS i
    WITH chain[i - 1] AS a, chain[i] AS b CREATE (a)-[:$($1)]->(b)`,
  refuses: isUnusual,
});

/** The procedure has no columns, so Neo4j refuses a YIELD, even of one of the template's variables. */
export const link: ProcedureModel = {
  ...template,
  expand: (call, surroundings) => (call.yields.length > 0 ? undefined : template.expand(call, surroundings)),
};
