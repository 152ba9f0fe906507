// apoc.create.relationship(from, type, properties, to).
import { mixesNumbers } from '../arguments';
import { fromTemplate, refusesNull } from '../templates';

export const createRelationship = fromTemplate({
  names: ['apoc.create.relationship'],
  example: `MATCH (a:Person), (b:Team) CALL apoc.create.relationship(a, 'IN', {}, b) YIELD rel RETURN rel`,
  changes: ['relationships'],
  namesAt: 1,
  refuses: mixesNumbers,
  failures: [refusesNull(0, 'the start node'), refusesNull(1, 'the type'), refusesNull(3, 'the end node')],
  cypher: 'WITH *, $0 AS a, $3 AS b CREATE (a)-[rel:$($1)]->(b) SET rel += coalesce($2, {})',
});
