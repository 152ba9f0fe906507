// apoc.refactor.setType, invert, from and to. Each copies a relationship with one change, and deletes the old one.
import { fromTemplate } from '../templates';

/** Cypher in which `old` is the first argument and `given` the second. */
interface Copy {
  /** Names the copy's ends `a` and `b`. */
  ends: string;
  type?: string;
  /** Unless this holds, the call does nothing. */
  needs?: string;
}

const replacedBy = ({ ends, type = 'type(old)', needs = 'old IS NOT NULL' }: Copy): string => `
  WITH *, $0 AS old, $1 AS given WHERE ${needs} WITH *, ${ends}
  CREATE (a)-[output:$(${type})]->(b) SET output += properties(old) DELETE old
  WITH output, id(old) AS input, null AS error`;

const BOTH_ARGUMENTS = 'old IS NOT NULL AND given IS NOT NULL';

export const setType = fromTemplate({
  names: ['apoc.refactor.setType'],
  example: `MATCH ()-[r:IN]->() CALL apoc.refactor.setType(r, 'MEMBER_OF') YIELD output RETURN output`,
  changes: ['relationships'],
  hidesErrors: true,
  namesAt: 1,
  failures: [{ cypher: 'WITH * WHERE $0 IS NOT NULL AND $1 IS NULL', reason: 'is given null for the type' }],
  cypher: replacedBy({ ends: 'startNode(old) AS a, endNode(old) AS b', type: '$1' }),
});

export const invert = fromTemplate({
  names: ['apoc.refactor.invert'],
  example: 'MATCH ()-[r:IN]->() CALL apoc.refactor.invert(r) YIELD output RETURN output',
  changes: ['relationships'],
  hidesErrors: true,
  cypher: replacedBy({ ends: 'endNode(old) AS a, startNode(old) AS b' }),
});

export const redirectFrom = fromTemplate({
  names: ['apoc.refactor.from'],
  example: 'MATCH ()-[r:IN]->(), (n:Person) CALL apoc.refactor.from(r, n) YIELD output RETURN output',
  changes: ['relationships'],
  hidesErrors: true,
  cypher: replacedBy({ ends: 'given AS a, endNode(old) AS b', needs: BOTH_ARGUMENTS }),
});

export const redirectTo = fromTemplate({
  names: ['apoc.refactor.to'],
  example: 'MATCH ()-[r:IN]->(), (n:Team) CALL apoc.refactor.to(r, n) YIELD output RETURN output',
  changes: ['relationships'],
  hidesErrors: true,
  cypher: replacedBy({ ends: 'startNode(old) AS a, given AS b', needs: BOTH_ARGUMENTS }),
});
