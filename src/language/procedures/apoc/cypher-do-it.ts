// apoc.cypher.doIt and runWrite, each of (text, parameters).
import { runBranches } from '../branches';
import type { ProcedureModel } from '../model';

export const doIt: ProcedureModel = {
  names: ['apoc.cypher.doIt', 'apoc.cypher.runWrite'],
  example: `MATCH (n:Person) CALL apoc.cypher.doIt('SET n.age = 1', {n: n}) YIELD value RETURN value`,
  endsStatement: true,
  expand(call, { source }) {
    const [text, parameters] = call.args;
    return runBranches([{ condition: { kind: 'literal', value: true }, text }], parameters, call, source);
  },
};
