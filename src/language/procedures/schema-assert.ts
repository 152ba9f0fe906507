// apoc.schema.assert, which amounts to a schema command and not to clauses.
import type { Query } from '../cypher/ast';
import { constantOf, writesData } from '../cypher/walk';
import type { Value } from '../values/value';

const keepsNothing = (kept: Value | undefined): boolean => kept === null || (kept instanceof Map && kept.size === 0);

/** Whether the whole statement is a call that keeps no index and no constraint. */
export function dropsSchema({ branches }: Query): boolean {
  const [call, ...rest] = branches.flat();
  if (call?.kind !== 'callProcedure' || call.name.toLowerCase() !== 'apoc.schema.assert') return false;
  if (writesData(rest)) return false;
  const [indexes, constraints, dropExisting] = call.args.map(constantOf);
  const dropsExisting = call.args.length === 2 || dropExisting === true;
  return dropsExisting && keepsNothing(indexes) && keepsNothing(constraints);
}
