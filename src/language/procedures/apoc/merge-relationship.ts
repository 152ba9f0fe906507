// apoc.merge.relationship(from, type, identity, onCreate, to, onMatch).
import type { Expression } from '../../cypher/ast';
import { constantOf } from '../../cypher/walk';
import { fromTemplate, refusesNull } from '../templates';

const MAP_POSITIONS = [2, 3, 5];
const EMPTY_MAP: Expression = { kind: 'map', entries: [] };

export const mergeRelationship = fromTemplate({
  names: ['apoc.merge.relationship', 'apoc.merge.relationship.eager'],
  example: `MATCH (a:Person), (b:Team) CALL apoc.merge.relationship(a, 'IN', {}, {}, b) YIELD rel RETURN rel`,
  changes: ['relationships', 'properties'],
  namesAt: 1,
  adapt: (args) => args.map((each, at) => (MAP_POSITIONS.includes(at) && constantOf(each) === null ? EMPTY_MAP : each)),
  failures: [refusesNull(1, 'the type')],
  cypher: 'WITH *, $0 AS a, $4 AS b MERGE (a)-[rel:$($1) $2]->(b) ON CREATE SET rel += $3 ON MATCH SET rel += $5',
});
