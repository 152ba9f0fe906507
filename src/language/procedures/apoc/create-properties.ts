// The procedures of apoc.create that set and remove properties, on nodes and on relationships.
import { mixesNumbers, skippingNulls } from '../arguments';
import type { ProcedureModel } from '../model';
import { ENTITIES, type Failure, forEachEntity, fromTemplate, refusesNull, refusesNulls } from '../templates';

/** What a procedure works on. */
interface Entity {
  /** The column that is yielded. */
  column: 'node' | 'rel';
  plural: string;
  pattern: string;
}

const NODE: Entity = { column: 'node', plural: 'the nodes', pattern: '(x:Person)' };
const RELATIONSHIP: Entity = { column: 'rel', plural: 'the relationships', pattern: '()-[x:IN]->()' };

const UNEQUAL_LISTS: Failure = {
  cypher: 'WITH * WHERE $1 IS NULL OR $2 IS NULL OR size($1) <> size($2)',
  reason: 'is not given one value for each key',
};

/** With a null for its value too, there is nothing to do. */
const NULL_KEY: Failure = { cypher: 'WITH * WHERE $1 IS NULL AND $2 IS NOT NULL', reason: 'is given null for the key' };

const NULL_AMONG_KEYS: Failure = {
  cypher: 'UNWIND range(0, size($1) - 1) AS i WITH * WHERE $1[i] IS NULL AND $2[i] IS NOT NULL',
  reason: 'is given a null among the keys',
};

function procedure(
  name: string,
  { column, plural, pattern }: Entity,
  args: string,
  write: string,
  failures: Failure[],
) {
  return {
    names: [`apoc.create.${name}`],
    example: `MATCH ${pattern} CALL apoc.create.${name}(x, ${args}) YIELD ${column} RETURN ${column}`,
    changes: ['properties' as const],
    namesAt: 1,
    failures: [...refusesNulls(0, plural), ...failures.map(forEachEntity)],
    cypher: `UNWIND ${ENTITIES}($0) AS ${column} ${write}`,
  };
}

function setOne(name: string, entity: Entity): ProcedureModel {
  const write = `SET ${entity.column}[$1] = $2`;
  return fromTemplate({
    ...procedure(name, entity, `'age', 1`, write, [NULL_KEY]),
    refuses: mixesNumbers,
  });
}

function setSeveral(name: string, entity: Entity): ProcedureModel {
  const write = `FOREACH (i IN range(0, size($1) - 1) | SET ${entity.column}[$1[i]] = $2[i])`;
  return fromTemplate({
    ...procedure(name, entity, `['age'], [1]`, write, [UNEQUAL_LISTS, NULL_AMONG_KEYS]),
    refuses: ([, , values]) => values?.kind === 'list' && mixesNumbers(values.items),
  });
}

function removeSeveral(name: string, entity: Entity): ProcedureModel {
  const write = `FOREACH (key IN $1 | REMOVE ${entity.column}[key])`;
  return fromTemplate({
    ...procedure(name, entity, `['age']`, write, [refusesNull(1, 'the keys')]),
    adapt: skippingNulls(1),
  });
}

export const setProperty = setOne('setProperty', NODE);
export const setRelProperty = setOne('setRelProperty', RELATIONSHIP);
export const setProperties = setSeveral('setProperties', NODE);
export const setRelProperties = setSeveral('setRelProperties', RELATIONSHIP);
export const removeProperties = removeSeveral('removeProperties', NODE);
export const removeRelProperties = removeSeveral('removeRelProperties', RELATIONSHIP);
