// apoc.merge.relationship(from, type, identity, onCreate, to, onMatch).
import { fromTemplate } from '../templates';

export const mergeRelationship = fromTemplate({
  names: ['apoc.merge.relationship', 'apoc.merge.relationship.eager'],
  example: `MATCH (a:Person), (b:Team) CALL apoc.merge.relationship(a, 'IN', {}, {}, b) YIELD rel RETURN rel`,
  changes: ['relationships', 'properties'],
  cypher: 'WITH $0 AS a, $4 AS b MERGE (a)-[rel:$($1) $2]->(b) ON CREATE SET rel += $3 ON MATCH SET rel += $5',
});
