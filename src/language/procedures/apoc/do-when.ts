// apoc.do.when(condition, ifText, elseText, parameters).
import type { Expression } from '../../cypher/ast';
import { type Branch, runBranches } from '../branches';
import type { ProcedureModel } from '../model';

export const doWhen: ProcedureModel = {
  names: ['apoc.do.when'],
  example: `MATCH (n:Person) CALL apoc.do.when(n.age < 0, 'DELETE n', '', {n: n}) YIELD value RETURN value`,
  endsStatement: true,
  expand(call, { source }) {
    if (call.args.length < 2) return undefined;
    const [condition, ifText, elseText, parameters] = call.args;
    const holds: Expression = {
      kind: 'call',
      name: 'coalesce',
      args: [condition, { kind: 'literal', value: false }],
      distinct: false,
      at: call.at,
    };
    const branches: Branch[] = [
      { condition: holds, text: ifText },
      { condition: { kind: 'not', operand: holds }, text: elseText },
    ];
    return runBranches(branches, parameters, call, source);
  },
};
