// A user's own procedure, as the worst that its declaration allows.
import { printName } from '../values/print';
import { type ProcedureCall, yieldsOf } from './templates';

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

export function templateFor(writes: ProcedureWrites, call: ProcedureCall): string {
  const each = (names: string[] | undefined, ...effects: ((name: string) => string)[]): string[] =>
    effects.flatMap((effect) => (names ?? []).map((name) => `CALL (*) { ${effect(printName(name))} }`));
  return [
    ...each(writes.nodes, (label) => `UNWIND ${ANY} AS i CREATE (n:${label}) SET n += ${ANY}`),
    ...each(
      writes.types,
      (type) => `MATCH (a), (b) UNWIND ${ANY} AS i CREATE (a)-[r:${type}]->(b) SET r += ${ANY}`,
      (type) => `MATCH ()-[r:${type}]->() WHERE ${ANY} DELETE r`,
    ),
    ...each(writes.nodes, (label) => `MATCH (n:${label}) WHERE ${ANY} DETACH DELETE n`),
    ...each(
      writes.labels,
      (label) => `MATCH (n) WHERE ${ANY} SET n:${label}`,
      (label) => `MATCH (n) WHERE ${ANY} REMOVE n:${label}`,
    ),
    ...each(
      writes.properties,
      (key) => `MATCH (n) WHERE ${ANY} SET n.${key} = ${ANY}`,
      (key) => `MATCH ()-[r]->() WHERE ${ANY} SET r.${key} = ${ANY}`,
    ),
    `UNWIND ${ANY} AS i WITH ${['i', ...yieldsOf(call).map(({ column }) => `${ANY} AS ${printName(column)}`)].join()}`,
  ].join(' ');
}
