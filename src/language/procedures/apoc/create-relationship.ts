// apoc.create.relationship(from, type, properties, to).
import { fromTemplate } from '../templates';

export const createRelationship = fromTemplate({
  names: ['apoc.create.relationship'],
  example: `MATCH (a:Person), (b:Team) CALL apoc.create.relationship(a, 'IN', {}, b) YIELD rel RETURN rel`,
  changes: ['relationships'],
  cypher: 'WITH $0 AS a, $3 AS b CREATE (a)-[rel:$($1)]->(b) SET rel += coalesce($2, {})',
});
