// What a procedure makes of the expressions that it is called with.
import type { Entry, Expression } from '../cypher/ast';
import { hiddenName } from '../cypher/own-names';
import { constantOf, findAll } from '../cypher/walk';
import { variable } from './generated';
import type { ProcedureCall } from './model';

/**
 * Neo4j computes each argument once, before the procedure writes. So whatever could come out differently a second time
 * gives way to a variable, which `computed` defines. Lists and maps keep their shape, which tells labels and keys.
 */
export function computedOnce(given: Expression[], call: ProcedureCall): { args: Expression[]; computed: Entry[] } {
  const computed: Entry[] = [];
  const settled = (part: Expression): Expression => {
    if (part.kind === 'literal' || part.kind === 'variable' || part.kind === 'parameter') return part;
    if (part.kind === 'list') return { ...part, items: part.items.map(settled) };
    if (part.kind === 'map') {
      return { ...part, entries: part.entries.map(({ key, value }) => ({ key, value: settled(value) })) };
    }
    const key = hiddenName(`argument ${computed.length}`);
    computed.push({ key, value: part });
    return variable(key, call);
  };
  return { args: given.map(settled), computed };
}

export const hasEmptyName = (names: Expression | undefined): boolean =>
  (names?.kind === 'list' ? names.items.map(constantOf) : [constantOf(names)].flat()).includes('');

/** Cypher stores [1, 2.5] as floats, and APOC may throw. */
export function mixesNumbers(values: unknown): boolean {
  return findAll(values, 'list').some(({ items }) => {
    const types = items.map((item) => typeof constantOf(item));
    return types.includes('bigint') && types.includes('number');
  });
}

/** APOC passes over a null in a list of labels or keys, and takes null for an empty list. */
function withoutNulls(list: Expression, call: ProcedureCall): Expression {
  const constant = constantOf(list);
  if (constant !== undefined) {
    const names = [constant].flat().filter((name) => name !== null);
    return { kind: 'list', items: names.map((value) => ({ kind: 'literal', value })) };
  }
  const name = hiddenName('name');
  return {
    kind: 'iteration',
    mode: 'list',
    variable: name,
    list: { kind: 'call', name: 'coalesce', args: [list, { kind: 'list', items: [] }], distinct: false, at: call.at },
    where: { kind: 'not', operand: { kind: 'isNull', operand: variable(name, call) } },
  };
}

/** The same for the argument at this position. */
export function skippingNulls(position: number): (args: Expression[], call: ProcedureCall) => Expression[] {
  return (args, call) => args.map((each, index) => (index === position ? withoutNulls(each, call) : each));
}
