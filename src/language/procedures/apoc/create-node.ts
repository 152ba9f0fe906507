// apoc.create.node(labels, properties), and apoc.create.nodes with a list of properties.
import { mixesNumbers, skippingNulls } from '../arguments';
import { fromTemplate, refusesNull } from '../templates';

export const createNode = fromTemplate({
  names: ['apoc.create.node'],
  example: `CALL apoc.create.node(['Person'], {name: 'Ada'}) YIELD node RETURN node`,
  changes: ['nodes'],
  namesAt: 0,
  adapt: skippingNulls(0),
  refuses: mixesNumbers,
  cypher: 'CREATE (node:$($0)) SET node += coalesce($1, {})',
});

export const createNodes = fromTemplate({
  names: ['apoc.create.nodes'],
  example: `CALL apoc.create.nodes(['Person'], [{name: 'Ada'}, {name: 'Alan'}]) YIELD node RETURN node`,
  changes: ['nodes'],
  namesAt: 0,
  adapt: skippingNulls(0),
  refuses: mixesNumbers,
  failures: [refusesNull(1, 'the list of properties')],
  cypher: 'UNWIND $1 AS properties CREATE (node:$($0)) SET node += coalesce(properties, {})',
});
