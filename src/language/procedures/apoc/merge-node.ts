// apoc.merge.node(labels, identity, onCreate, onMatch).
import { constantOf } from '../../cypher/walk';
import { skippingNulls } from '../arguments';
import { fromTemplate, refusesNull, refusesNullItem } from '../templates';

export const mergeNode = fromTemplate({
  names: ['apoc.merge.node', 'apoc.merge.node.eager'],
  example: `CALL apoc.merge.node(['Person'], {id: 1}, {name: 'Ada'}) YIELD node RETURN node`,
  changes: ['nodes', 'properties'],
  namesAt: 0,
  adapt: skippingNulls(0),
  failures: [refusesNullItem(0, 'the labels'), refusesNull(1, 'the identifying properties')],
  cypher: 'MERGE (node:$($0) $1) ON CREATE SET node += $2 ON MATCH SET node += $3',
  refuses: ([, identity, ...others]) =>
    (identity?.kind === 'map' && identity.entries.length === 0) || others.map(constantOf).includes(null),
});
