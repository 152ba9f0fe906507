// apoc.merge.node(labels, identity, onCreate, onMatch).
import { fromTemplate } from '../templates';

export const mergeNode = fromTemplate({
  names: ['apoc.merge.node', 'apoc.merge.node.eager'],
  example: `CALL apoc.merge.node(['Person'], {id: 1}, {name: 'Ada'}) YIELD node RETURN node`,
  changes: ['nodes', 'properties'],
  cypher: 'MERGE (node:$($0) $1) ON CREATE SET node += $2 ON MATCH SET node += $3',
  refuses: ([, identity]) => identity?.kind === 'map' && identity.entries.length === 0,
});
