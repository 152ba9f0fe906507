// The procedures of apoc.create that set and remove properties, on nodes and on relationships.
import type { Expression } from '../../cypher/ast';
import { ENTITIES, fromTemplate } from '../templates';

/** The column that is yielded. */
type Entity = 'node' | 'rel';

const onEach = (entity: Entity): string => `UNWIND ${ENTITIES}($0) AS ${entity}`;
const setOne = (entity: Entity): string => `${onEach(entity)} SET ${entity}[$1] = $2`;
const setSeveral = (entity: Entity): string =>
  `${onEach(entity)} FOREACH (i IN range(0, size($1) - 1) | SET ${entity}[$1[i]] = $2[i])`;
const removeSeveral = (entity: Entity): string => `${onEach(entity)} FOREACH (key IN $1 | REMOVE ${entity}[key])`;

const differInLength = ([, keys, values]: Expression[]): boolean =>
  keys?.kind === 'list' && values?.kind === 'list' && keys.items.length !== values.items.length;

export const setProperty = fromTemplate({
  names: ['apoc.create.setProperty'],
  example: `MATCH (n:Person) CALL apoc.create.setProperty(n, 'age', 1) YIELD node RETURN node`,
  changes: ['properties'],
  cypher: setOne('node'),
});

export const setRelProperty = fromTemplate({
  names: ['apoc.create.setRelProperty'],
  example: `MATCH ()-[r:IN]->() CALL apoc.create.setRelProperty(r, 'age', 1) YIELD rel RETURN rel`,
  changes: ['properties'],
  cypher: setOne('rel'),
});

export const setProperties = fromTemplate({
  names: ['apoc.create.setProperties'],
  example: `MATCH (n:Person) CALL apoc.create.setProperties(n, ['age'], [1]) YIELD node RETURN node`,
  changes: ['properties'],
  cypher: setSeveral('node'),
  refuses: differInLength,
});

export const setRelProperties = fromTemplate({
  names: ['apoc.create.setRelProperties'],
  example: `MATCH ()-[r:IN]->() CALL apoc.create.setRelProperties(r, ['age'], [1]) YIELD rel RETURN rel`,
  changes: ['properties'],
  cypher: setSeveral('rel'),
  refuses: differInLength,
});

export const removeProperties = fromTemplate({
  names: ['apoc.create.removeProperties'],
  example: `MATCH (n:Person) CALL apoc.create.removeProperties(n, ['age']) YIELD node RETURN node`,
  changes: ['properties'],
  cypher: removeSeveral('node'),
});

export const removeRelProperties = fromTemplate({
  names: ['apoc.create.removeRelProperties'],
  example: `MATCH ()-[r:IN]->() CALL apoc.create.removeRelProperties(r, ['age']) YIELD rel RETURN rel`,
  changes: ['properties'],
  cypher: removeSeveral('rel'),
});
