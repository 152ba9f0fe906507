// A user's own procedure, as the worst that its declaration allows.
import type { Clause } from '../cypher/ast';
import { printName } from '../values/print';
import { type ProcedureCall, yieldsOf } from './model';
import { instantiate } from './templates';

/** What a procedure may write. With nothing listed, it only reads. */
export interface ProcedureWrites {
  /** It may create and delete nodes with these labels. */
  nodes?: string[];
  /** It may put these labels on any node, and take them off. */
  labels?: string[];
  /** It may create and delete relationships of these types. */
  types?: string[];
  /** It may set and remove these keys anywhere. */
  properties?: string[];
}

/** A function that nothing is known about. */
const ANY = 'graphmig.any()';

/** A user may also declare one of APOC's refactorings, which report a failure in their result. */
const HIDES_ERRORS = /^apoc\.refactor\./i;

function possibleWrites(writes: ProcedureWrites): string[] {
  const printed = (names: string[] | undefined): string[] => (names ?? []).map(printName);
  const nodes = printed(writes.nodes);
  const types = printed(writes.types);
  const labels = printed(writes.labels);
  const keys = printed(writes.properties);
  return [
    ...nodes.map((label) => `UNWIND ${ANY} AS i CREATE (n:${label}) SET n += ${ANY}`),
    ...types.map((type) => `MATCH (a), (b) UNWIND ${ANY} AS i CREATE (a)-[r:${type}]->(b) SET r += ${ANY}`),
    ...types.map((type) => `MATCH ()-[r:${type}]->() WHERE ${ANY} DELETE r`),
    ...nodes.map((label) => `MATCH (n:${label}) WHERE ${ANY} DETACH DELETE n`),
    ...labels.map((label) => `MATCH (n) WHERE ${ANY} SET n:${label}`),
    ...labels.map((label) => `MATCH (n) WHERE ${ANY} REMOVE n:${label}`),
    ...keys.map((key) => `MATCH (n) WHERE ${ANY} SET n.${key} = ${ANY}`),
    ...keys.map((key) => `MATCH ()-[r]->() WHERE ${ANY} SET r.${key} = ${ANY}`),
  ];
}

export function expandDeclared(call: ProcedureCall, writes: ProcedureWrites): Clause[] {
  const subqueries = possibleWrites(writes).map((write) => `CALL (*) { ${write} }`);
  const columns = yieldsOf(call).map(({ column }) => `${ANY} AS ${printName(column)}`);
  const anyRows = `UNWIND ${ANY} AS i WITH ${['i', ...columns].join()}`;
  return instantiate({ cypher: [...subqueries, anyRows].join(' '), hidesErrors: HIDES_ERRORS.test(call.name) }, call);
}
