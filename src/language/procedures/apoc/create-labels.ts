// apoc.create.addLabels, removeLabels and setLabels, each of (nodes, labels).
import { skippingNulls } from '../arguments';
import { ENTITIES, forEachEntity, fromTemplate, refusesNull, refusesNulls } from '../templates';

const NULL_NODES = refusesNulls(0, 'the nodes');

export const addLabels = fromTemplate({
  names: ['apoc.create.addLabels'],
  example: `MATCH (n:Person) CALL apoc.create.addLabels(n, ['Customer']) YIELD node RETURN node`,
  changes: ['labels'],
  adapt: skippingNulls(1),
  namesAt: 1,
  failures: NULL_NODES,
  cypher: `UNWIND ${ENTITIES}($0) AS node SET node:$($1)`,
});

export const removeLabels = fromTemplate({
  names: ['apoc.create.removeLabels'],
  example: `MATCH (n:Person) CALL apoc.create.removeLabels(n, ['Customer']) YIELD node RETURN node`,
  changes: ['labels'],
  adapt: skippingNulls(1),
  namesAt: 1,
  failures: NULL_NODES,
  cypher: `UNWIND ${ENTITIES}($0) AS node REMOVE node:$($1)`,
});

export const setLabels = fromTemplate({
  names: ['apoc.create.setLabels'],
  example: `MATCH (n:Person) CALL apoc.create.setLabels(n, ['Customer']) YIELD node RETURN node`,
  changes: ['labels'],
  adapt: skippingNulls(1),
  namesAt: 1,
  failures: [...NULL_NODES, forEachEntity(refusesNull(1, 'the labels'))],
  cypher: `UNWIND ${ENTITIES}($0) AS node WITH *, [x IN labels(node) WHERE NOT x IN $1] AS old REMOVE node:$(old) SET node:$($1)`,
});
