// Finds the nodes that names stand for on a live database, so that queries can refer to them by element id.
import { notOneNode } from '../../language/model/node-names';
import { printName } from '../../language/values/print';
import type { Query, Row } from '../driver/connection';
import type { NodeLookup } from '../queries/rules';

/** The parameter that maps each name to the element id of its node. */
export const NODES = 'graphmigNodes';

export const byElementId: NodeLookup = (name, variable) => `elementId(${variable}) = $${NODES}.${printName(name)}`;

/** `names` are DL names and NODE `$parameters`. Returns `values` with the parameter that `byElementId` needs. */
export async function withNodes(values: Row, names: string[], key: string, query: Query): Promise<Row> {
  const ids: Row = {};
  for (const name of new Set(names)) {
    const value = name.startsWith('$') ? values[name.slice(1)] : name;
    const rows = await query(`MATCH (n) WHERE n.${printName(key)} = $value RETURN elementId(n) AS id LIMIT 2`, {
      value,
    });
    if (rows.length !== 1) throw notOneNode(name, key, rows.length);
    ids[name] = rows[0].id;
  }
  return { ...values, [NODES]: ids };
}
