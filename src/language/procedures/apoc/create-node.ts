// apoc.create.node(labels, properties), and apoc.create.nodes with a list of properties.
import { fromTemplate } from '../templates';

export const createNode = fromTemplate({
  names: ['apoc.create.node'],
  example: `CALL apoc.create.node(['Person'], {name: 'Ada'}) YIELD node RETURN node`,
  changes: ['nodes'],
  cypher: 'CREATE (node:$($0)) SET node += coalesce($1, {})',
});

export const createNodes = fromTemplate({
  names: ['apoc.create.nodes'],
  example: `CALL apoc.create.nodes(['Person'], [{name: 'Ada'}, {name: 'Alan'}]) YIELD node RETURN node`,
  changes: ['nodes'],
  cypher: 'UNWIND $1 AS properties CREATE (node:$($0)) SET node += properties',
});
